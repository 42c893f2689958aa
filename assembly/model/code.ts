// The function as the current bank sees it. An operand that names one of the bank's values is a
// mention. One that names a physical register is an effect; see effects.ts. lower.ts fills the arrays.

import { newInts, newUnsetInts, NO_INTS, ReadonlyInts, writable } from "kernel-platform";
import { ANYWHERE, EARLY, LATE, ON_STACK } from "../encoding";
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
/** Fixed to a register that its value's class lacks, and in which the value cannot be recomputed. */
export const OUTSIDE_CLASS: i32 = 1 << 13;
/** The read of a copy within a family. It stands beside a real mention, and adds nothing to its value's weight. */
export const ECHO: i32 = 1 << 14;
/** The flags that rule out the scan's quick path. */
export const CONSTRAINED: i32 = EARLY | LATE | ON_STACK | TIED | FIXED;

export let mentionCount: i32 = 0;
export let mostMentions: i32 = 0;
/** The flags of all mentions together. */
export let flagsPresent: i32 = 0;

/** By block: whether any physical operand in it names a register of the bank. */
export let hasPhysicalOperands: ReadonlyInts = NO_INTS;

/** By instruction, and their count last. */
export let mentionStart: ReadonlyInts = NO_INTS;

// By mention.
export let mentionValue: ReadonlyInts = NO_INTS;
export let mentionFlags: ReadonlyInts = NO_INTS;
export let mentionRegisters: ReadonlyInts = NO_INTS;
export let mentionOperand: ReadonlyInts = NO_INTS;
export let mentionInstruction: ReadonlyInts = NO_INTS;
/** Where TIED: the other half. */
export let tiedMention: ReadonlyInts = NO_INTS;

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

export function setCodeSize(mentions: i32, mostInOne: i32, flags: i32): void {
  flagsPresent = flags;
  mentionCount = mentions;
  mostMentions = mostInOne;
}

export function firstMentionIn(block: i32): i32 {
  return mentionStart[firstInstruction[block]];
}

export function mentionEndIn(block: i32): i32 {
  return mentionStart[terminator[block] + 1];
}

export function markOutsideClass(mention: i32): void {
  writable(mentionFlags)[mention] |= OUTSIDE_CLASS;
  flagsPresent |= OUTSIDE_CLASS;
}

/** `leaves` is LEAVES_BLOCK or zero. */
export function markLeaving(mention: i32, leaves: i32): void {
  writable(mentionFlags)[mention] |= leaves;
}

/** For a mention that may be anywhere. */
export function confineToRegisters(mention: i32): void {
  writable(mentionFlags)[mention] &= ~ANYWHERE;
}

/** For a mention that may be anywhere. */
export function confineToStack(mention: i32): void {
  writable(mentionFlags)[mention] = (mentionFlags[mention] & ~ANYWHERE) | ON_STACK;
}

export function moveMention(mention: i32, place: i32): void {
  const flags = mentionFlags[mention];
  writable(mentionFlags)[place] = flags;
  writable(mentionValue)[place] = mentionValue[mention];
  writable(mentionRegisters)[place] = mentionRegisters[mention];
  writable(mentionOperand)[place] = mentionOperand[mention];
  writable(mentionInstruction)[place] = mentionInstruction[mention];
  if (flags & TIED) writable(tiedMention)[place] = tiedMention[mention];
}
