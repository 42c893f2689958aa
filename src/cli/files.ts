import { readFileSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "../formats/decode";

/** A failure that is already worded for the user. */
export class CommandError extends Error {}

export const STANDARD_STREAM = "-";

export function fileError(name: string, action: "read" | "write", error: unknown): CommandError {
  const { errno, message } = error as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return new CommandError(`${name}: cannot ${action} it: ${cause}`);
}

export function readText(path: string): string {
  try {
    return decodeText(readFileSync(path === STANDARD_STREAM ? 0 : path));
  } catch (error) {
    throw fileError(path, "read", error);
  }
}
