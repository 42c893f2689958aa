// Lowers the operands to what the current bank needs. An operand that names one of the bank's
// values becomes a mention; one that names a physical register becomes a bit in a register set.

import { Ints, newInts, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { constraintIsFixed, constraintRegisters, fail, inBank, registersFor } from "./bank";
import {
  ANYWHERE,
  CHEAP,
  CONSTRAINT_SHIFT,
  EARLY,
  LATE,
  LITERAL,
  NONE,
  ON_STACK,
  OPERAND_FLAGS,
  PHYSICAL,
  READS,
  TIE_MASK,
  TIE_SHIFT,
  WRITES,
  WRONG_BANK,
} from "./encoding";
import {
  instructionCount,
  instructionFacts,
  operandForm,
  operandStart,
  operandValue,
  parameters,
  valueCount,
} from "./function";

// A mention has its operand's flags, and these.
/** One of a definition and a use that share a register. */
export const TIED: i32 = 1 << 9;
export const FIXED: i32 = 1 << 10;
/** A definition that reaches the end of its block and is live there. */
export const LEAVES_BLOCK: i32 = 1 << 11;
/** The flags that rule out the scan's quick path. */
export const CONSTRAINED: i32 = EARLY | LATE | ON_STACK | ANYWHERE | TIED | FIXED;

export let mentionStart: Ints = NO_INTS;
export let mentionValue: Ints = NO_INTS;
export let mentionFlags: Ints = NO_INTS;
export let mentionRegisters: Ints = NO_INTS;
export let mentionOperand: Ints = NO_INTS;
export let mentionInstruction: Ints = NO_INTS;

// By instruction.
export let physicalReads: Ints = NO_INTS;
export let physicalWrites: Ints = NO_INTS;
/** Registers that physical operands hold while the inputs are read. physical.ts adds to it. */
export let blockedIn: Ints = NO_INTS;
/** Registers that physical operands hold while the results are written. physical.ts adds to it. */
export let blockedOut: Ints = NO_INTS;
/** Registers that fixed operands want. */
export let fixedRegisters: Ints = NO_INTS;

// By value.
export let definitionCount: Ints = NO_INTS;
/** The cheap instruction that stands in for the value's slot, or NONE. */
export let recomputeWith: Ints = NO_INTS;

let mentionCount: i32 = 0;

function lowerPhysical(instruction: i32, form: i32): void {
  const register = constraintRegisters[form >> CONSTRAINT_SHIFT];
  if (form & READS) physicalReads[instruction] |= register;
  if (form & WRITES) physicalWrites[instruction] |= register;
  if (form & (READS | EARLY)) blockedIn[instruction] |= register;
  if (form & (WRITES | LATE)) blockedOut[instruction] |= register;
}

function addMention(instruction: i32, operand: i32, form: i32): i32 {
  const value = operandValue[operand];
  const constraint = form >> CONSTRAINT_SHIFT;
  let flags = form & OPERAND_FLAGS;
  let registers = constraintRegisters[constraint];
  if (registers == 0) fail(WRONG_BANK, instruction);
  if (constraintIsFixed[constraint]) {
    flags |= FIXED;
    fixedRegisters[instruction] |= registers;
  } else {
    registers &= registersFor(value);
  }
  if ((form >> TIE_SHIFT) & TIE_MASK) flags |= TIED;
  if (flags & WRITES) definitionCount[value]++;

  const mention = mentionCount++;
  mentionValue[mention] = value;
  mentionFlags[mention] = flags;
  mentionRegisters[mention] = registers;
  mentionOperand[mention] = operand;
  mentionInstruction[mention] = instruction;
  return flags;
}

function tiedOperand(definition: i32): i32 {
  const tie = (operandForm[mentionOperand[definition]] >> TIE_SHIFT) & TIE_MASK;
  return operandStart[mentionInstruction[definition]] + tie - 1;
}

/** The other half of a tie, or NONE if it is in another bank. */
export function tiedMention(mention: i32): i32 {
  const instruction = mentionInstruction[mention];
  const isDefinition = (mentionFlags[mention] & WRITES) != 0;
  for (let other = mentionStart[instruction]; other < mentionStart[instruction + 1]; other++) {
    if (isDefinition) {
      if (mentionOperand[other] == tiedOperand(mention)) return other;
    } else if (mentionFlags[other] & WRITES && tiedOperand(other) == mentionOperand[mention]) {
      return other;
    }
  }
  return NONE;
}

/** Gives both halves of each tie the registers that suit both. */
function joinTies(instruction: i32): void {
  for (let result = mentionStart[instruction]; result < mentionCount; result++) {
    if ((mentionFlags[result] & (TIED | WRITES)) != (TIED | WRITES)) continue;
    const input = tiedMention(result);
    if (input == NONE) {
      fail(WRONG_BANK, instruction);
      return;
    }
    const registers = tiedRegisters(input, result);
    mentionRegisters[input] = registers;
    mentionRegisters[result] = registers;
    mentionFlags[result] &= ~ANYWHERE;
    mentionFlags[input] = (mentionFlags[input] & ~ANYWHERE) | TIED | (mentionFlags[result] & EARLY);
  }
}

/** A fixed register need not be on offer, so one fixed half overrules the other half's class. */
function tiedRegisters(input: i32, result: i32): i32 {
  return narrowedBy(input, result) & narrowedBy(result, input);
}

function narrowedBy(mention: i32, partner: i32): i32 {
  if (!(mentionFlags[partner] & FIXED)) return mentionRegisters[mention];
  return constraintRegisters[operandForm[mentionOperand[mention]] >> CONSTRAINT_SHIFT];
}

/** A value has one slot, which cannot hold its old and its new contents at the same time. */
function keepOverlapsInRegisters(instruction: i32): void {
  const first = mentionStart[instruction];
  for (let result = first; result < mentionCount; result++) {
    if (!(mentionFlags[result] & WRITES)) continue;
    for (let input = first; input < mentionCount; input++) {
      if (input == result || mentionValue[input] != mentionValue[result]) continue;
      if (!((mentionFlags[input] | mentionFlags[result]) & (EARLY | LATE))) continue;
      if (mentionFlags[result] & ON_STACK) mentionFlags[input] &= ~ANYWHERE;
      else if (mentionFlags[input] & (ON_STACK | ANYWHERE)) mentionFlags[result] &= ~ANYWHERE;
    }
  }
}

function lowerInstruction(instruction: i32): void {
  let allFlags = 0;
  for (
    let operand = operandStart[instruction];
    operand < operandStart[instruction + 1];
    operand++
  ) {
    const form = operandForm[operand];
    if (form & PHYSICAL) lowerPhysical(instruction, form);
    else if (!(form & LITERAL) && inBank(operandValue[operand])) {
      allFlags |= addMention(instruction, operand, form);
    }
  }
  mentionStart[instruction + 1] = mentionCount;
  if (allFlags & TIED) joinTies(instruction);
  if (allFlags & ANYWHERE && allFlags & (EARLY | LATE)) keepOverlapsInRegisters(instruction);
}

/** A value is recomputed if its only definition is cheap anywhere, and it never needs a slot. */
function findRecomputable(): void {
  for (let mention = 0; mention < mentionCount; mention++) {
    const instruction = mentionInstruction[mention];
    // Any other fact is a clobber, which a recomputation must not have.
    if (instructionFacts[instruction] != CHEAP) continue;
    const value = mentionValue[mention];
    const isUnconstrained = operandForm[mentionOperand[mention]] >> CONSTRAINT_SHIFT == 0;
    if (definitionCount[value] == 1 && isUnconstrained) recomputeWith[value] = instruction;
  }
  for (let mention = 0; mention < mentionCount; mention++) {
    if (mentionFlags[mention] & (ON_STACK | ANYWHERE)) recomputeWith[mentionValue[mention]] = NONE;
  }
}

export function lowerOperands(): void {
  const operandCount = operandValue.length;
  mentionCount = 0;
  mentionStart = newUnsetInts(instructionCount + 1);
  mentionValue = newUnsetInts(operandCount);
  mentionFlags = newUnsetInts(operandCount);
  mentionRegisters = newUnsetInts(operandCount);
  mentionOperand = newUnsetInts(operandCount);
  mentionInstruction = newUnsetInts(operandCount);
  physicalReads = newInts(instructionCount);
  physicalWrites = newInts(instructionCount);
  blockedIn = newInts(instructionCount);
  blockedOut = newInts(instructionCount);
  fixedRegisters = newInts(instructionCount);
  definitionCount = newInts(valueCount);
  recomputeWith = newNones(valueCount);

  mentionStart[0] = 0;
  for (let instruction = 0; instruction < instructionCount; instruction++) {
    lowerInstruction(instruction);
  }
  for (let index = 0; index < parameters.length; index++) definitionCount[parameters[index]]++;
  findRecomputable();
}
