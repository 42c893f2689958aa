import type { Reply, Request } from "./protocol";

interface Question {
  readonly request: Request;
  readonly onReply: (reply: Reply) => void;
}

/** How long a superseded request may go on. A new worker has to load and warm up again. */
const PATIENCE_MS = 1000;

/** Runs one request at a time in a worker. A newer request silences and replaces an older one. */
export class WorkerClient {
  private worker?: Worker;
  private running?: Question;
  private next?: Question;
  private deadline?: ReturnType<typeof setTimeout>;

  ask(request: Request, onReply: Question["onReply"]): void {
    this.next = { request, onReply };
    if (!this.running) this.startNext();
    else this.deadline ??= setTimeout(() => this.restart(), PATIENCE_MS);
  }

  /** Drops all requests, with no further reply to any. */
  cancel(): void {
    this.next = undefined;
    if (this.running) this.restart();
  }

  /** A worker that is computing reads no message, so the only way to stop it is to end it. */
  private restart(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.startNext();
  }

  private startNext(): void {
    clearTimeout(this.deadline);
    this.deadline = undefined;
    this.running = this.next;
    this.next = undefined;
    if (this.running) (this.worker ??= this.createWorker()).postMessage(this.running.request);
  }

  private receive(reply: Reply): void {
    const question = this.next ? undefined : this.running;
    if (reply.kind === "done") this.startNext();
    question?.onReply(reply);
  }

  private createWorker(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (worker === this.worker) this.receive(data);
    });
    worker.addEventListener("error", ({ message }) => {
      if (worker !== this.worker) return;
      worker.terminate();
      this.worker = undefined;
      this.receive({
        kind: "failure",
        message: `The worker stopped: ${message ?? "it did not load"}`,
      });
      this.receive({ kind: "done" });
    });
    return worker;
  }
}
