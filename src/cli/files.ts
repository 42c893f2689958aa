import {
  appendFileSync,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "../formats/decode";

/** A failure that is already worded for the user. */
export class CommandError extends Error {}

export const STANDARD_STREAM = "-";
const DEVICE = /^\/dev\/(?:std|fd\/)/;

function explain(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

export function readText(path: string): string {
  try {
    return decodeText(readFileSync(path === STANDARD_STREAM ? 0 : path));
  } catch (error) {
    throw new CommandError(`${path}: cannot read it: ${explain(error)}`);
  }
}

/** Writes all the files or none: each is completed beside its place, and only then moved there. */
export function writeAll(outputs: readonly { path: string; text: string }[]): void {
  const staged: { path: string; temporary: string }[] = [];
  const streams = [];
  let current = "";
  try {
    for (const { path: given, text } of outputs) {
      current = given;
      const existing = given !== STANDARD_STREAM && existsSync(given) ? statSync(given) : undefined;
      // /dev/stdout may lead to an ordinary file, which must be written and not replaced.
      const isDevice =
        DEVICE.test(given) || (existing && !existing.isFile() && !existing.isDirectory());
      if (given === STANDARD_STREAM || isDevice) {
        streams.push({ path: given, text });
        continue;
      }
      if (existing?.isDirectory()) throw new Error("it is a directory");
      const path = existing ? realpathSync(given) : given;
      const temporary = `${path}.${process.pid}.${staged.length}.tmp`;
      staged.push({ path, temporary });
      writeFileSync(temporary, text, { mode: existing?.mode });
    }
    for (const { path, text } of streams) {
      current = path;
      if (path === STANDARD_STREAM) process.stdout.write(text);
      else appendFileSync(path, text);
    }
    for (const { path, temporary } of staged) renameSync(temporary, (current = path));
  } catch (error) {
    for (const { temporary } of staged) if (existsSync(temporary)) rmSync(temporary);
    throw new CommandError(`${current}: cannot write it: ${explain(error)}`);
  }
}
