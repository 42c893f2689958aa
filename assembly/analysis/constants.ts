// Values that are recomputed, and so need no slot: their only definition is cheap and has no inputs.

import { fillRange, newNones, NO_INTS, ReadonlyInts, writable } from "kernel-platform";
import { ANYWHERE, CONSTRAINT_SHIFT, FOLDS, NONE, ON_STACK, READS } from "../encoding";
import {
  cheapInstructions,
  confineToRegisters,
  flagsPresent,
  instructionFacts,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionStart,
  mentionValue,
  operandForm,
  operandStart,
  OUTSIDE_CLASS,
  valueCount,
} from "../model";
import { definitionCount } from "./liveness/facts";

/** By value: the instruction that stands in for its slot, or NONE. */
export let recomputeWith: ReadonlyInts = NO_INTS;

function hasInputs(instruction: i32): bool {
  for (
    let operand = operandStart[instruction];
    operand < operandStart[instruction + 1];
    operand++
  ) {
    if (operandForm[operand] & READS) return true;
  }
  return false;
}

export function findConstants(): void {
  recomputeWith = newNones(valueCount);
  let hasAny = false;
  for (let index = 0; index < cheapInstructions.length; index++) {
    const instruction = cheapInstructions[index];
    const result = mentionStart[instruction];
    if (mentionStart[instruction + 1] == result || hasInputs(instruction)) continue;
    const isConstrained = operandForm[mentionOperand[result]] >> CONSTRAINT_SHIFT != 0;
    if (isConstrained || definitionCount[mentionValue[result]] != 1) continue;
    writable(recomputeWith)[mentionValue[result]] = instruction;
    hasAny = true;
  }
  if (!hasAny || !(flagsPresent & (ON_STACK | ANYWHERE | OUTSIDE_CLASS))) return;
  // Either the recomputation or its operands' place on the stack must go.
  for (let mention = 0; mention < mentionCount; mention++) {
    const value = mentionValue[mention];
    if (mentionFlags[mention] & OUTSIDE_CLASS) writable(recomputeWith)[value] = NONE;
    if (recomputeWith[value] == NONE || !(mentionFlags[mention] & (ON_STACK | ANYWHERE))) continue;
    if (instructionFacts[mentionInstruction[mention]] & FOLDS) confineToRegisters(mention);
    else writable(recomputeWith)[value] = NONE;
  }
}

/** Lets a cheap instruction stand in for a value's slot, or with NONE gives the value a slot again. */
export function setRecomputation(value: i32, instruction: i32): void {
  writable(recomputeWith)[value] = instruction;
}

export function forgetConstants(): void {
  fillRange(writable(recomputeWith), 0, valueCount, NONE);
}
