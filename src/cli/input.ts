// Reading a file for a command: its functions, their machine, and errors that point into it.

import { existsSync } from "node:fs";
import { TreeallocError } from "../errors";
import { chooseMachine, type MachineFlags } from "../formats/choose-machine";
import { detectFormat, type FormatName, parseAs } from "../formats/detect";
import type { Document } from "../formats/document";
import { splitLines } from "../formats/lines";
import type { BackendName } from "../ir/allocation";
import { parseMachine } from "../formats/machine";
import type { Machine } from "../targets/machine";
import { machineNamed } from "../targets/names";
import { loadBackendEarly } from "./backend";
import { CommandError, readText, STANDARD_STREAM } from "./files";
import { endProgress, showProgress } from "./progress";
import { chosenTransforms, transformDocument, type TransformFlags } from "./transform-flags";

export type { MachineFlags };

export interface InputFlags extends MachineFlags, TransformFlags {
  readonly backend?: BackendName;
}

export interface Input {
  readonly format: FormatName;
  readonly document: Document;
  readonly machine: Machine;
}

const LINE_SHOWN = 160;
const LONG_TEXT = 4e6;

function pointInto(
  path: string,
  text: string,
  { message, position }: TreeallocError,
): CommandError {
  const { line, column } = position;
  const name = path === STANDARD_STREAM ? "<stdin>" : path;
  if (line === undefined) return new CommandError(`${name}: ${message}`);
  const start = Math.max(0, (column ?? 0) - LINE_SHOWN / 2);
  // Control characters in the user's text must not reach the terminal.
  const shown = (splitLines(text)[line - 1] ?? "")
    .slice(start, start + LINE_SHOWN)
    .replace(/\t/g, " ")
    .replace(/\p{Cc}/gu, "\uFFFD");
  const at = column ?? shown.search(/\S|$/) + 1;
  return new CommandError(
    `${name}:${line}:${at}: ${message}\n${shown}\n${" ".repeat(at - 1 - start)}^`,
  );
}

/** Runs an action on the text of a file, and words its errors with the file's name and lines. */
export function withText<Result>(path: string, action: (text: string) => Result): Result {
  const text = readText(path);
  try {
    return action(text);
  } catch (error) {
    throw error instanceof TreeallocError ? pointInto(path, text, error) : error;
  }
}

/** A built-in name comes first, so that a file that happens to have it changes nothing. */
function readMachine(target: string): Machine {
  const isBuiltIn = /^(?:x86[-_]64|i386|generic(?:-\d+)?)$/i.test(target);
  const isFile = target === STANDARD_STREAM || /[/\\]|\.json$/i.test(target) || existsSync(target);
  return isFile && !isBuiltIn ? withText(target, parseMachine) : machineNamed(target.toLowerCase());
}

export function withInput<Result>(
  path: string,
  flags: InputFlags,
  action: (input: Input) => Result,
): Result {
  const given = flags.target === undefined ? undefined : readMachine(flags.target);
  const transforms = chosenTransforms(flags);
  return withText(path, (text) => {
    loadBackendEarly(text, flags.backend);
    showProgress(() => `reading ${Math.round(text.length / 1e6)} MB`, text.length >= LONG_TEXT);
    const format = detectFormat(text);
    const document = parseAs(format, text, given);
    if (format !== "mir" && document.functions.length === 0) {
      throw new TreeallocError("syntax", "there is no function in it");
    }
    endProgress();
    const machine = chooseMachine(format, document, flags, given);
    return action({ format, document: transformDocument(document, machine, transforms), machine });
  });
}
