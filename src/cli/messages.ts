import type { ErrorPosition } from "../errors";
import { STANDARD_STREAM } from "./files";

const LINE_SHOWN = 160;

/** Control characters in the user's text must not reach the terminal. */
export function printable(message: string): string {
  return message.replace(/[^\P{Cc}\n]/gu, " ");
}

/** A message behind the name of its file, and above the line that it is about, if that is known. */
export function pointInto(
  path: string,
  lines: readonly string[],
  { message, position }: { readonly message: string; readonly position: ErrorPosition },
): string {
  const { line, column } = position;
  const name = path === STANDARD_STREAM ? "<stdin>" : path;
  if (line === undefined) return `${name}: ${message}`;
  const start = Math.max(0, (column ?? 0) - LINE_SHOWN / 2);
  const shown = (lines[line - 1] ?? "")
    .slice(start, start + LINE_SHOWN)
    .replace(/\t/g, " ")
    .replace(/\p{Cc}/gu, "\uFFFD");
  const at = column ?? shown.search(/\S|$/) + 1;
  return `${name}:${line}:${at}: ${message}\n${shown}\n${" ".repeat(at - 1 - start)}^`;
}
