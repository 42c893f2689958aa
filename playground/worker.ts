import { BENCHMARK_SUBJECTS, benchmarkBackends, type BenchmarkRow } from "../src/benchmark";
import { TreeallocError } from "../src/errors";
import { answer } from "./answers";
import { drawBenchmark } from "./benchmark-plot";
import type { Reply, Request } from "./protocol";

function send(reply: Reply): void {
  postMessage(reply);
}

async function serve(request: Request): Promise<void> {
  if (request.kind === "subjects") return send({ kind: "subjects", names: BENCHMARK_SUBJECTS });
  if (request.kind !== "benchmark") return answer(request, send);
  const { sizes, subjects, timeMs } = request;
  const rows: BenchmarkRow[] = [];
  const onRow = (row: BenchmarkRow): void => {
    rows.push(row);
    send({ kind: "view", html: drawBenchmark(rows).text });
  };
  await benchmarkBackends({ sizes, subjects, timeMs, onRow });
}

addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
  try {
    await serve(request);
  } catch (error) {
    if (error instanceof TreeallocError) {
      send({ kind: "failure", message: error.message, ...error.position });
    } else {
      send({ kind: "failure", message: `Internal error: ${String(error)}` });
    }
  }
  send({ kind: "done" });
});
