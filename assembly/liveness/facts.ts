// What each block reads and writes, in the terms of the liveness equations.
// Only a value that some block reads before writing can be live across an edge, and gets a bit.

import { Ints, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { NONE } from "../encoding";
import { edgeArguments, operandValue, parameters, valueCount } from "../function";

export const EXPOSED_USE: i32 = 0;
export const DEFINITION: i32 = 1;
/** A result of an instruction that may throw. It does not happen on the exception edges. */
export const THROWING_DEFINITION: i32 = 2;

/** Bits follow the order of the blocks, so that neighbouring bits are live in the same region. */
export let bitOf: Ints = NO_INTS;
export let bitCount: i32 = 0;
/** Pairs of a value and `position * 4 + kind`, up to `factEnd`. */
export let facts: Ints = NO_INTS;
export let factEnd: i32 = 0;

let position: i32 = 0;
/** By value: the position of the last block to define it, and its first definition there. */
let definedIn: Ints = NO_INTS;
let definedAt: Ints = NO_INTS;
let exposedIn: Ints = NO_INTS;

export function beginFacts(): void {
  bitOf = newNones(valueCount);
  definedIn = newNones(valueCount);
  definedAt = newUnsetInts(valueCount);
  exposedIn = newNones(valueCount);
  facts = newUnsetInts(2 * (2 * operandValue.length + parameters.length + edgeArguments.length));
  bitCount = factEnd = 0;
}

export function beginBlockFacts(blockPosition: i32): void {
  position = blockPosition;
}

function addFact(value: i32, kind: i32): void {
  facts[factEnd] = value;
  facts[factEnd + 1] = (position << 2) | kind;
  factEnd += 2;
}

/** An instruction reads before it writes, whatever the order of these calls. */
export function noteUse(value: i32, instruction: i32): void {
  if (definedIn[value] == position && definedAt[value] < instruction) return;
  if (exposedIn[value] == position) return;
  exposedIn[value] = position;
  if (bitOf[value] == NONE) bitOf[value] = bitCount++;
  addFact(value, EXPOSED_USE);
}

export function noteDefinition(value: i32, instruction: i32, mayThrow: bool): void {
  if (definedIn[value] == position) return;
  definedIn[value] = position;
  definedAt[value] = instruction;
  addFact(value, mayThrow ? THROWING_DEFINITION : DEFINITION);
}
