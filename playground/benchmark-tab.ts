// The benchmark has a worker of its own, so it goes on while another tab is in front.

import { elements } from "./elements";
import { WorkerClient } from "./worker-client";

const SIZES = [1000, 10_000, 100_000];
const TIME_MS = 150;

const runner = new WorkerClient();
let isRunning = false;
let hasSubjects = false;

function showRunning(running: boolean, message: string): void {
  isRunning = running;
  elements.run.textContent = running ? "Stop" : "Run";
  elements.progress.textContent = message;
}

function start(): void {
  const sizes = SIZES.filter((size) => size <= Number(elements.largest.value));
  const subjects = elements.subject.value === "" ? undefined : [elements.subject.value];
  let ending = "Finished.";
  showRunning(true, "Measuring. Keep the machine otherwise idle.");
  elements.measurements.replaceChildren();
  runner.ask({ kind: "benchmark", sizes, subjects, timeMs: TIME_MS }, (reply) => {
    if (reply.kind === "view") elements.measurements.innerHTML = reply.html;
    if (reply.kind === "failure") ending = reply.message;
    if (reply.kind === "done") showRunning(false, ending);
  });
}

function stop(): void {
  runner.cancel();
  showRunning(false, "Stopped.");
}

/** Its worker starts only once the tab is opened. */
export function openBenchmark(): void {
  if (hasSubjects) return;
  hasSubjects = true;
  elements.run.addEventListener("click", () => (isRunning ? stop() : start()));
  runner.ask({ kind: "subjects" }, (reply) => {
    if (reply.kind === "subjects")
      elements.subject.append(...reply.names.map((name) => new Option(name)));
    if (reply.kind === "failure") elements.progress.textContent = reply.message;
    if (reply.kind === "done") elements.run.disabled = false;
  });
}
