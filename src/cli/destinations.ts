// Where outputs go, and the rule that none may destroy an input or another output.

import {
  type BigIntStats,
  fstatSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { CommandError, fileError, STANDARD_STREAM } from "./files";

const DESCRIPTOR = /^\/(?:dev\/std(?:in|out|err)|(?:dev|proc\/self)\/fd\/\d+)$/;
const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

export interface Destination {
  /** For a file that is replaced: its path past all links. */
  readonly path: string;
  /** Whether it is appended to, and not replaced. */
  readonly isStream: boolean;
  readonly existing?: BigIntStats;
}

function statOf(path: string, descriptor: number): BigIntStats | undefined {
  return path === STANDARD_STREAM
    ? fstatSync(descriptor, { bigint: true })
    : statSync(path, { bigint: true, throwIfNoEntry: false });
}

/** The last link may lead to a file that does not exist yet. */
function followLinks(path: string): string {
  const folder = realpathSync.native(dirname(path));
  const name = join(folder, basename(path));
  if (!lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink()) return name;
  const target = readlinkSync(name);
  return followLinks(isAbsolute(target) ? target : folder + sep + target);
}

export function nameOfOutput(path: string): string {
  return path === STANDARD_STREAM ? "<stdout>" : path;
}

export function findDestination(path: string): Destination {
  if (path === "") throw new CommandError("the name of an output file is empty");
  try {
    const existing = statOf(path, STANDARD_OUTPUT);
    if (existing?.isDirectory() || path.endsWith("/")) throw new Error("it is a directory");
    // A descriptor may lead to an ordinary file, which the shell has opened already.
    const isStream =
      path === STANDARD_STREAM || DESCRIPTOR.test(path) || existing?.isFile() === false;
    return { path: isStream ? path : followLinks(path), isStream, existing };
  } catch (error) {
    throw fileError(nameOfOutput(path), "write", error);
  }
}

/** The same under all names of an ordinary file. Pipes and devices have none, as they lose nothing. */
function identityOf(stats: BigIntStats | undefined): string | undefined {
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

function identityOfInput(path: string): string | undefined {
  try {
    return identityOf(statOf(path, STANDARD_INPUT));
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

export interface PlannedOutput {
  /** What it holds, in words. */
  readonly contents: string;
  /** Standard output by default. */
  readonly path?: string;
  /** The input that it is a new version of, and so may replace. */
  readonly updates?: string;
}

/** Refuses outputs that would overwrite an input or one another. Call it before the work begins. */
export function expectSeparate(inputs: readonly string[], outputs: readonly PlannedOutput[]): void {
  const earlier = new Map<string, { contents: string; isStream: boolean }>();
  for (const { contents, path = STANDARD_STREAM, updates } of outputs) {
    const { existing, isStream, path: resolved } = findDestination(path);
    const identity = existing ? identityOf(existing) : resolved;
    if (identity === undefined) continue;
    const refuse = (cause: string): never => {
      throw new CommandError(`${nameOfOutput(path)}: ${cause}; name another file for ${contents}`);
    };
    if (inputs.some((input) => input !== updates && identityOfInput(input) === identity)) {
      refuse("it is an input of this command, which would be overwritten");
    }
    const rival = earlier.get(identity);
    if (rival && !(rival.isStream && isStream)) refuse(`${rival.contents} goes to the same file`);
    earlier.set(identity, { contents, isStream });
  }
}
