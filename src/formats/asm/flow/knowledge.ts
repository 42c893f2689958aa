// What is known, at one point of a function, of its registers, variables and words of the stack.
// Only three kinds of contents matter: addresses in the stack, addresses of code, and what the
// caller left in a callee-saved register.

import type { ErrorCode } from "../../../errors";
import type { Step } from "../instructions/step";
import type { Position } from "../syntax/statements";

export interface Objection {
  readonly at: Position;
  readonly cause: string;
  readonly code?: ErrorCode;
}

/** A place where the stack pointer takes a value that is no constant, and what to say if that matters. */
export interface Base extends Objection {
  readonly key: number;
}

export interface StackAddress {
  readonly kind: "stack";
  /** Without one, the offset counts from the return address. */
  readonly base?: Base;
  readonly offset: number;
  /** The side of the inserted frame on which it really lies, which may not be the side of its offset. */
  readonly isAbove: boolean;
  /** Something unknown was added, or it differs between paths. */
  readonly isVague?: boolean;
  /** It was kept in memory, where other code could have changed it. */
  readonly isReloaded?: boolean;
  /** It is more than a plain copy of the stack pointer. */
  readonly isMoved?: boolean;
}

export interface CodeAddress {
  readonly kind: "code";
  /** The labels, functions and tables that it was made from. */
  readonly symbols: readonly string[];
  /** On some path it may be something else. */
  readonly isVague?: boolean;
}

export interface CallersValue {
  readonly kind: "callers";
  readonly register: string;
  /** The step that put it on the stack. */
  readonly savedBy?: Step;
}

export type Contents = StackAddress | CodeAddress | CallersValue;

/** The i386 calls on the way here whose callees may have popped a word. */
export interface OpenCalls {
  readonly count: number;
  readonly last: Step;
}

export interface Knowledge {
  /** By a mention's name, or by `cellName`. */
  readonly contents: Map<string, Contents>;
  openCalls?: OpenCalls;
}

export function cellName({ base }: StackAddress, offset: number): string {
  return `${base?.key ?? ""}:${offset}`;
}

export function isSamePlace(first: StackAddress, second: Contents | undefined): boolean {
  return second?.kind === "stack" && first.base === second.base && first.offset === second.offset;
}

/** The bytes below the return address, or NaN. */
export function depthOf(address: Contents | undefined): number {
  const isExact =
    address?.kind === "stack" && !address.base && !address.isVague && !address.isAbove;
  return isExact ? 0 - address.offset : NaN;
}

/** Whether arithmetic has carried it to the other side of the inserted frame. */
export function hasCrossed({ base, offset, isAbove }: StackAddress): boolean {
  return !base && (isAbove ? offset < 0 : offset > 0);
}

function vague<Known extends StackAddress | CodeAddress>(known: Known): Known {
  return known.isVague ? known : { ...known, isVague: true };
}

function joinStack(known: StackAddress, other: Contents | undefined): StackAddress {
  if (other?.kind !== "stack") return vague(known);
  if (hasCrossed(other) && !hasCrossed(known)) return vague(other);
  if (!isSamePlace(known, other) || known.isAbove !== other.isAbove || other.isVague)
    return vague(known);
  return other.isReloaded && !known.isReloaded ? { ...known, isReloaded: true } : known;
}

function uniteCode(known: CodeAddress, other: CodeAddress): CodeAddress {
  const added = other.symbols.filter((symbol) => !known.symbols.includes(symbol));
  const united = added.length === 0 ? known : { ...known, symbols: [...known.symbols, ...added] };
  return other.isVague ? vague(united) : united;
}

/** An address of code stays one when something is added to it. */
export function sumOfCode(
  first: Contents | undefined,
  second: Contents | undefined,
): Contents | undefined {
  if (first?.kind !== "code") return second?.kind === "code" ? second : undefined;
  return second?.kind === "code" ? uniteCode(first, second) : first;
}

/**
 * What holds after two paths meet; `known` itself if `other` adds nothing. An address is never
 * forgotten here but turns vague, so that the order in which paths are followed hides no misuse.
 */
export function join(
  known: Contents | undefined,
  other: Contents | undefined,
): Contents | undefined {
  if (known === other) return known;
  if (known?.kind === "stack") return joinStack(known, other);
  if (other?.kind === "stack") return vague(other);
  if (known?.kind === "code")
    return other?.kind === "code" ? uniteCode(known, other) : vague(known);
  if (other?.kind === "code") return vague(other);
  return known?.register === other?.register ? known : undefined;
}

/** Joins `other` into `known`, except for one name, and tells whether anything changed. */
export function joinAll(known: Knowledge, other: Knowledge, except: string): boolean {
  let hasChanged = false;
  const joinAt = (name: string): void => {
    const before = known.contents.get(name);
    const after = name === except ? before : join(before, other.contents.get(name));
    if (after === before) return;
    hasChanged = true;
    if (after) known.contents.set(name, after);
    else known.contents.delete(name);
  };
  for (const name of known.contents.keys()) joinAt(name);
  for (const name of other.contents.keys()) if (!known.contents.has(name)) joinAt(name);
  return hasChanged;
}

export function copyOf({ contents, openCalls }: Knowledge): Knowledge {
  return { contents: new Map(contents), openCalls };
}
