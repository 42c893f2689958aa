// One pass over the function's operands that makes the bank's code.

import { greatest, NO_INTS, ReadonlyInts, writable } from "kernel-platform";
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
import { IntList } from "../support";
import {
  constraintKind,
  constraintRegisters,
  fail,
  inBank,
  registerNamedBy,
  registersFor,
} from "./bank";
import {
  allocateCode,
  confineToRegisters,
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
import { instructionCount, instructionFacts, operandForm, operandValue } from "./function";
import { applyOperandRules } from "./operand-rules";
import { blockOf, operandInstruction } from "./owners";

/** The forms that need no more than their flags copied. */
const PLAIN: i32 = READS | WRITES | ANYWHERE | PARTIAL;

/** The registers that physical operands write anywhere. */
export let physicalWritten: i32 = 0;
/** Likewise, those that they read or write. */
export let physicalNamed: i32 = 0;
/** The instructions with a mention that is not plain. */
export let constrained: ReadonlyInts = NO_INTS;
let constrainedSoFar: IntList = new IntList(0);
let flagsSoFar: i32 = 0;

function addPhysical(instruction: i32, form: i32): void {
  const register = registerNamedBy(form);
  if (register == 0) return;
  const written = form & WRITES ? register : 0;
  writable(hasPhysicalOperands)[blockOf[instruction]] = 1;
  addPhysicalOperand(instruction, form & READS ? register : 0, written);
  physicalWritten |= written;
  physicalNamed |= register;
  if (form & (EARLY | LATE))
    addEffects(instruction, form & EARLY ? register : 0, form & LATE ? register : 0, 0, 0);
}

function constrain(mention: i32, instruction: i32, form: i32): void {
  const constraint = form >> CONSTRAINT_SHIFT;
  if (constraint != 0) {
    const registers = constraintRegisters[constraint];
    if (registers == 0) fail(WRONG_BANK, instruction);
    if (constraintKind[constraint] == FOLLOWS_PREVIOUS) writable(mentionFlags)[mention] |= FOLLOWS;
    if (constraintKind[constraint] == NAMES_ONE) {
      writable(mentionFlags)[mention] |= FIXED;
      writable(mentionRegisters)[mention] = registers;
    }
    writable(mentionRegisters)[mention] &= registers;
  }
  if (form & (TIE_MASK << TIE_SHIFT)) writable(mentionFlags)[mention] |= TIED;
  flagsSoFar |= mentionFlags[mention];
  const count = constrainedSoFar.length;
  if (count == 0 || constrainedSoFar.items[count - 1] != instruction)
    constrainedSoFar.push(instruction);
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
      if (!(form & ANYWHERE) || !(instructionFacts[instruction] & FOLDS)) continue;
      // Banks decide apart, so where two could fold, neither does unless it must.
      foldsElsewhere = instruction;
      for (let each = mention - 1; each >= 0 && mentionInstruction[each] == instruction; each--)
        confineToRegisters(each);
      continue;
    }
    if (foldsElsewhere == instruction) form &= ~ANYWHERE;
    forms |= form;
    writable(mentionValue)[mention] = value;
    writable(mentionFlags)[mention] = form & OPERAND_FLAGS;
    writable(mentionRegisters)[mention] = registersFor(value);
    writable(mentionOperand)[mention] = operand;
    writable(mentionInstruction)[mention] = instruction;
    if (form & ~PLAIN) constrain(mention, instruction, form);
    mention++;
    writable(mentionStart)[instruction + 1] = mention;
  }
  flagsSoFar |= forms & OPERAND_FLAGS;
  return mention;
}

/** Fills the gaps in `mentionStart`, and returns the most mentions that one instruction has. */
function completeStarts(): i32 {
  let most = 0;
  for (let instruction = 1, start = 0; instruction <= instructionCount; instruction++) {
    const end = greatest(start, mentionStart[instruction]);
    writable(mentionStart)[instruction] = end;
    most = greatest(most, end - start);
    start = end;
  }
  return most;
}

export function lowerBank(): void {
  allocateCode();
  resetEffects();
  flagsSoFar = physicalWritten = physicalNamed = 0;
  constrainedSoFar = new IntList(0);
  const mentions = lowerOperands();
  constrained = constrainedSoFar.finish();
  setCodeSize(mentions, completeStarts(), flagsSoFar);
  for (let index = 0; index < constrained.length; index++) applyOperandRules(constrained[index]);
}
