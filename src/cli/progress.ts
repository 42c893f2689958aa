import { isatty } from "node:tty";

/** Quick commands stay quiet. */
const DELAY_MS = 1000;
const INTERVAL_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

const isOnTerminal = isatty(2);
let shownAt = 0;

/** Shows what a long command is doing, on one line, if standard error is a terminal. */
export function showProgress(describe: () => string): void {
  if (!isOnTerminal) return;
  const now = performance.now();
  if (now < DELAY_MS || now - shownAt < INTERVAL_MS) return;
  shownAt = now;
  process.stderr.write(
    CLEAR_LINE +
      describe()
        .replace(/\p{Cc}/gu, " ")
        .slice(0, (process.stderr.columns || 80) - 1),
  );
}

/** Call before anything else is written. */
export function endProgress(): void {
  if (shownAt > 0) process.stderr.write(CLEAR_LINE);
  shownAt = 0;
}
