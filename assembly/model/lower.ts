// One pass over the function's operands that makes the bank's code.

import { greatest } from "kernel-platform";
import { constraintKind, constraintRegisters, fail, inBank, registersFor } from "./bank";
import {
  allocateCode,
  FIXED,
  FOLLOWS,
  hasPhysicalOperands,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
  setCodeSize,
  TIED,
} from "./code";
import { addEffects, addPhysicalOperand, resetEffects } from "./effects";
import {
  ANYWHERE,
  CONSTRAINT_SHIFT,
  EARLY,
  FOLDS,
  FOLLOWS_PREVIOUS,
  LATE,
  LITERAL,
  NAMES_ONE,
  NONE,
  OPERAND_FLAGS,
  PARTIAL,
  PHYSICAL,
  READS,
  TIE_MASK,
  TIE_SHIFT,
  WRITES,
  WRONG_BANK,
} from "../encoding";
import { instructionCount, instructionFacts, operandForm, operandValue } from "./function";
import { IntList } from "../support/int-list";
import { applyOperandRules } from "./operand-rules";
import { blockOf, operandInstruction } from "./owners";

/** The forms that need no more than their flags copied. */
const PLAIN: i32 = READS | WRITES | ANYWHERE | PARTIAL;

/** The flags of all mentions together. */
export let flagsPresent: i32 = 0;
/** The registers that physical operands write anywhere. */
export let physicalWritten: i32 = 0;
/** The instructions with a mention that is not plain. */
export let constrained: IntList = new IntList(0);

function addPhysical(instruction: i32, form: i32): void {
  const register = constraintRegisters[form >> CONSTRAINT_SHIFT];
  if (register == 0) return;
  const written = form & WRITES ? register : 0;
  hasPhysicalOperands[blockOf[instruction]] = 1;
  addPhysicalOperand(instruction, form & READS ? register : 0, written);
  physicalWritten |= written;
  if (form & (EARLY | LATE))
    addEffects(instruction, form & EARLY ? register : 0, form & LATE ? register : 0, 0, 0);
}

function constrain(mention: i32, instruction: i32, form: i32): void {
  const constraint = form >> CONSTRAINT_SHIFT;
  if (constraint != 0) {
    const registers = constraintRegisters[constraint];
    if (registers == 0) fail(WRONG_BANK, instruction);
    if (constraintKind[constraint] == FOLLOWS_PREVIOUS) mentionFlags[mention] |= FOLLOWS;
    if (constraintKind[constraint] == NAMES_ONE) {
      mentionFlags[mention] |= FIXED;
      mentionRegisters[mention] = registers;
    }
    mentionRegisters[mention] &= registers;
  }
  if (form & (TIE_MASK << TIE_SHIFT)) mentionFlags[mention] |= TIED;
  flagsPresent |= mentionFlags[mention];
  const isListed =
    constrained.length > 0 && constrained.items[constrained.length - 1] == instruction;
  if (!isListed) constrained.push(instruction);
}

/** Returns how many mentions there are. `mentionStart` is left at zero after an instruction with none. */
function lowerOperands(): i32 {
  let mention = 0;
  let forms = 0;
  let foldsElsewhere = NONE;
  for (let operand = 0, end = operandValue.length; operand < end; operand++) {
    let form = operandForm[operand];
    const instruction = operandInstruction[operand];
    if (form & (PHYSICAL | LITERAL)) {
      if (form & PHYSICAL) addPhysical(instruction, form);
      continue;
    }
    const value = operandValue[operand];
    if (!inBank(value)) {
      foldsElsewhere = form & ANYWHERE ? instruction : foldsElsewhere;
      continue;
    }
    // Banks decide apart, so only that of an instruction's first operand that may fold gets to.
    if (foldsElsewhere == instruction && instructionFacts[instruction] & FOLDS) form &= ~ANYWHERE;
    forms |= form;
    mentionValue[mention] = value;
    mentionFlags[mention] = form & OPERAND_FLAGS;
    mentionRegisters[mention] = registersFor(value);
    mentionOperand[mention] = operand;
    mentionInstruction[mention] = instruction;
    if (form & ~PLAIN) constrain(mention, instruction, form);
    mention++;
    mentionStart[instruction + 1] = mention;
  }
  flagsPresent |= forms & OPERAND_FLAGS;
  return mention;
}

/** Fills the gaps in `mentionStart`, and returns the most mentions that one instruction has. */
function completeStarts(): i32 {
  let most = 0;
  for (let instruction = 1, start = 0; instruction <= instructionCount; instruction++) {
    const end = greatest(start, mentionStart[instruction]);
    mentionStart[instruction] = end;
    most = greatest(most, end - start);
    start = end;
  }
  return most;
}

export function lowerBank(): void {
  allocateCode();
  resetEffects();
  flagsPresent = physicalWritten = 0;
  constrained = new IntList(0);
  const mentions = lowerOperands();
  setCodeSize(mentions, completeStarts());
  for (let index = 0; index < constrained.length; index++)
    applyOperandRules(constrained.items[index]);
}
