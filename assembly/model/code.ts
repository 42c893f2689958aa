// The function as the current bank sees it. An operand that names one of the bank's values is a
// mention. One that names a physical register is an effect; see effects.ts. lower.ts fills the arrays.

import { Ints, newInts, newUnsetInts, NO_INTS } from "kernel-platform";
import { EARLY, LATE, ON_STACK } from "../encoding";
import {
  blockCount,
  firstInstruction,
  instructionCount,
  operandValue,
  terminator,
} from "./function";

// A mention has its operand's flags, and these.
/** One of a definition and a use that share a register. */
export const TIED: i32 = 1 << 9;
export const FIXED: i32 = 1 << 10;
/** A definition that reaches the end of its block and is live there. */
export const LEAVES_BLOCK: i32 = 1 << 11;
/** In the register after that of the mention before it: a later part of a pair or a quad. */
export const FOLLOWS: i32 = 1 << 12;
/** The flags that rule out the scan's quick path. */
export const CONSTRAINED: i32 = EARLY | LATE | ON_STACK | TIED | FIXED;

export let mentionCount: i32 = 0;
export let mostMentions: i32 = 0;

/** By block: whether any physical operand in it names a register of the bank. */
export let hasPhysicalOperands: Ints = NO_INTS;

/** By instruction, and their count last. */
export let mentionStart: Ints = NO_INTS;

// By mention.
export let mentionValue: Ints = NO_INTS;
export let mentionFlags: Ints = NO_INTS;
export let mentionRegisters: Ints = NO_INTS;
export let mentionOperand: Ints = NO_INTS;
export let mentionInstruction: Ints = NO_INTS;
/** Where TIED: the other half. */
export let tiedMention: Ints = NO_INTS;

export function allocateCode(): void {
  const operands = operandValue.length;
  hasPhysicalOperands = newInts(blockCount);
  mentionStart = newInts(instructionCount + 1);
  mentionValue = newUnsetInts(operands);
  mentionFlags = newUnsetInts(operands);
  mentionRegisters = newUnsetInts(operands);
  mentionOperand = newUnsetInts(operands);
  mentionInstruction = newUnsetInts(operands);
  tiedMention = newUnsetInts(operands);
}

export function setCodeSize(mentions: i32, mostInOne: i32): void {
  mentionCount = mentions;
  mostMentions = mostInOne;
}

export function firstMentionIn(block: i32): i32 {
  return mentionStart[firstInstruction[block]];
}

export function mentionEndIn(block: i32): i32 {
  return mentionStart[terminator[block] + 1];
}
