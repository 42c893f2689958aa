// The function as the current bank sees it. Only terminators and the instructions that touch the
// bank are left, numbered in reverse postorder of their blocks; kernels mean these by "instruction".
// An operand that names one of the bank's values is a mention. One that names a physical register
// is a bit in a register set. lower.ts fills the arrays.

import {
  Floats,
  Ints,
  newFloats,
  newInts,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
} from "kernel-platform";
import { EARLY, LATE, ON_STACK } from "./encoding";
import { blockCount, operandValue, sourceFacts, valueCount } from "./function";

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

export let instructionCount: i32 = 0;
export let mentionCount: i32 = 0;
export let mostMentions: i32 = 0;

// By block.
export let firstInstruction: Ints = NO_INTS;
export let terminator: Ints = NO_INTS;

// By instruction.
export let sourceInstruction: Ints = NO_INTS;
export let blockOf: Ints = NO_INTS;
export let instructionFacts: Ints = NO_INTS;
export let mentionStart: Ints = NO_INTS;
export let clobbered: Ints = NO_INTS;
export let physicalReads: Ints = NO_INTS;
export let physicalWrites: Ints = NO_INTS;
/** Registers that physical operands hold while the inputs are read, and the results written. */
export let blockedIn: Ints = NO_INTS;
export let blockedOut: Ints = NO_INTS;
/** Registers that the instruction destroys, or that its fixed operands want. */
export let contestedAt: Ints = NO_INTS;

// By mention.
export let mentionValue: Ints = NO_INTS;
export let mentionFlags: Ints = NO_INTS;
export let mentionRegisters: Ints = NO_INTS;
export let mentionOperand: Ints = NO_INTS;
export let mentionInstruction: Ints = NO_INTS;
/** Where TIED: the other half. */
export let tiedMention: Ints = NO_INTS;

// By value.
export let definitionCount: Ints = NO_INTS;
/** The expected reads in one call. */
export let readWeight: Floats = NO_FLOATS;
/** The function's cheap instruction that stands in for the value's slot, or NONE. */
export let recomputeWith: Ints = NO_INTS;

export function allocateCode(): void {
  const instructions = sourceFacts.length;
  const operands = operandValue.length;
  firstInstruction = newUnsetInts(blockCount);
  terminator = newUnsetInts(blockCount);
  sourceInstruction = newUnsetInts(instructions);
  blockOf = newUnsetInts(instructions);
  instructionFacts = newUnsetInts(instructions);
  mentionStart = newUnsetInts(instructions + 1);
  clobbered = newUnsetInts(instructions);
  physicalReads = newUnsetInts(instructions);
  physicalWrites = newUnsetInts(instructions);
  blockedIn = newUnsetInts(instructions);
  blockedOut = newUnsetInts(instructions);
  contestedAt = newUnsetInts(instructions);
  mentionValue = newUnsetInts(operands);
  mentionFlags = newUnsetInts(operands);
  mentionRegisters = newUnsetInts(operands);
  mentionOperand = newUnsetInts(operands);
  mentionInstruction = newUnsetInts(operands);
  tiedMention = newUnsetInts(operands);
  definitionCount = newInts(valueCount);
  readWeight = newFloats(valueCount);
  recomputeWith = newNones(valueCount);
}

export function setCodeSize(instructions: i32, mentions: i32, mostInOne: i32): void {
  instructionCount = instructions;
  mentionCount = mentions;
  mostMentions = mostInOne;
}
