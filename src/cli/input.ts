// Reading a file for a command: its functions, their machine, and errors that point into it.

import { existsSync } from "node:fs";
import { TreeallocError } from "../errors";
import { chooseMachine, type MachineFlags } from "../formats/choose-machine";
import { detectFormat, type FormatName, parseAs } from "../formats/detect";
import type { ParsedFile } from "../formats/document";
import { splitLines } from "../formats/lines";
import type { BackendName } from "../ir/allocation";
import { parseMachine } from "../formats/machine";
import type { Machine } from "../targets/machine";
import { machineNamed } from "../targets/names";
import { loadBackendEarly } from "./backend";
import { CommandError, readText, STANDARD_STREAM } from "./files";
import { pointInto } from "./messages";
import { endProgress, showProgress } from "./progress";
import { chosenTransforms, transformDocument, type TransformFlags } from "./transform-flags";
import { printWarnings } from "./warnings";

export type { MachineFlags };

export interface InputFlags extends MachineFlags, TransformFlags {
  readonly backend?: BackendName;
  readonly warnings?: boolean;
}

export interface Input {
  readonly format: FormatName;
  readonly document: ParsedFile;
  readonly machine: Machine;
}

const LONG_TEXT = 4e6;

/** Runs an action on the text of a file, and words its errors with the file's name and lines. */
export function withText<Result>(path: string, action: (text: string) => Result): Result {
  const text = readText(path);
  try {
    return action(text);
  } catch (error) {
    if (!(error instanceof TreeallocError)) throw error;
    throw new CommandError(pointInto(path, splitLines(text), error));
  }
}

/** A built-in name comes first, so that a file that happens to have it changes nothing. */
function namesFile(target: string): boolean {
  if (/^(?:x86[-_]64|i386|generic(?:-\d+)?)$/i.test(target)) return false;
  return target === STANDARD_STREAM || /[/\\]|\.json$/i.test(target) || existsSync(target);
}

function readMachine(target: string): Machine {
  return namesFile(target) ? withText(target, parseMachine) : machineNamed(target.toLowerCase());
}

/** All that a command reads: its files, and the machine if that is one. */
export function inputPaths(paths: readonly string[], { target }: MachineFlags): readonly string[] {
  return target !== undefined && namesFile(target) ? [...paths, target] : paths;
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
    if (flags.warnings) printWarnings(path, text, { format, document, machine });
    return action({ format, document: transformDocument(document, machine, transforms), machine });
  });
}
