// The bank being allocated. Every register set in the kernels is a word of its registers.

import { Ints, NO_INTS, sectionAt } from "kernel-platform";
import { CALL, CLOBBER_SHIFT, NONE, SUCCESS } from "./encoding";
import { valueClass } from "./function";

export let offered: i32 = 0;
export let calleeSaved: i32 = 0;
/** By class. It is empty for a class of another bank. */
let classRegisters: Ints = NO_INTS;
/** By constraint: the registers it allows, and NAMES_ONE, FOLLOWS_PREVIOUS or zero. */
export let constraintRegisters: Ints = NO_INTS;
export let constraintKind: Ints = NO_INTS;
let clobberSets: Ints = NO_INTS;

/** Why allocation stopped, and at which of the function's instructions. */
export let failure: i32 = SUCCESS;
export let failedInstruction: i32 = NONE;

/** `tables` is laid out by src/ir/bind.ts. */
export function loadBank(tables: Ints): void {
  offered = tables[0];
  calleeSaved = tables[1];
  classRegisters = sectionAt(tables, 2);
  constraintRegisters = sectionAt(tables, 3 + classRegisters.length);
  constraintKind = sectionAt(tables, 4 + classRegisters.length + constraintRegisters.length);
  clobberSets = sectionAt(tables, 5 + classRegisters.length + 2 * constraintRegisters.length);
  failure = SUCCESS;
  failedInstruction = NONE;
}

export function fail(cause: i32, sourceInstruction: i32): void {
  if (failure != SUCCESS) return;
  failure = cause;
  failedInstruction = sourceInstruction;
}

export function inBank(value: i32): bool {
  return classRegisters[valueClass[value]] != 0;
}

/** The registers in which a value may stay between instructions. */
export function registersFor(value: i32): i32 {
  return classRegisters[valueClass[value]] & offered;
}

export function clobbersFor(facts: i32): i32 {
  return clobberSets[facts >> CLOBBER_SHIFT] | (facts & CALL ? ~calleeSaved : 0);
}
