import { TreeallocError } from "../src/errors";
import { answer } from "./answers";
import type { Reply, Request } from "./protocol";

function send(reply: Reply): void {
  postMessage(reply);
}

addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
  try {
    if (request.kind !== "benchmark") answer(request, send);
  } catch (error) {
    if (error instanceof TreeallocError) {
      send({ kind: "failure", message: error.message, ...error.position });
    } else {
      send({ kind: "failure", message: `Internal error: ${String(error)}` });
    }
  }
  send({ kind: "done" });
});
