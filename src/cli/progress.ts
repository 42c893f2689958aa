import { isatty } from "node:tty";

/** Quick commands stay quiet. */
const DELAY_MS = 1000;
const INTERVAL_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

const isOnTerminal = isatty(2);
let shownAt = 0;

function show(text: string): void {
  shownAt = performance.now();
  const line = text.replace(/\p{Cc}/gu, " ").slice(0, (process.stderr.columns || 80) - 1);
  process.stderr.write(CLEAR_LINE + line);
}

/** Shows what a long command is doing, on one line, if standard error is a terminal. */
export function showProgress(describe: () => string, isLongStep = false): void {
  if (!isOnTerminal) return;
  const now = performance.now();
  // Nothing can be shown during a step, so a long one is announced however early or soon it comes.
  if (isLongStep || (now >= DELAY_MS && now - shownAt >= INTERVAL_MS)) show(describe());
}

/** Call before anything else is written. */
export function endProgress(): void {
  if (shownAt > 0) process.stderr.write(CLEAR_LINE);
  shownAt = 0;
}
