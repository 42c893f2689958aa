// The bank being allocated. Every register set in the kernels is a word of its registers.

import { Ints, NO_INTS } from "kernel-platform";
import { CALL, CLOBBER_SHIFT, NONE, SUCCESS } from "./encoding";
import { instructionFacts, valueClass } from "./function";

export let offered: i32 = 0;
export let calleeSaved: i32 = 0;
/** By class. It is empty for a class of another bank. */
let classRegisters: Ints = NO_INTS;
/** By constraint: the registers it allows, and whether it names one outright. */
export let constraintRegisters: Ints = NO_INTS;
export let constraintIsFixed: Ints = NO_INTS;
let clobberSets: Ints = NO_INTS;

/** Why allocation stopped, and at which instruction. */
export let failure: i32 = SUCCESS;
export let failedInstruction: i32 = NONE;

export function loadBank(
  offeredRegisters: i32,
  calleeSavedRegisters: i32,
  classes: Ints,
  constraints: Ints,
  fixed: Ints,
  clobbers: Ints,
): void {
  offered = offeredRegisters;
  calleeSaved = calleeSavedRegisters;
  classRegisters = classes;
  constraintRegisters = constraints;
  constraintIsFixed = fixed;
  clobberSets = clobbers;
  failure = SUCCESS;
  failedInstruction = NONE;
}

export function fail(cause: i32, instruction: i32): void {
  if (failure != SUCCESS) return;
  failure = cause;
  failedInstruction = instruction;
}

export function inBank(value: i32): bool {
  return classRegisters[valueClass[value]] != 0;
}

/** The registers in which a value may stay between instructions. */
export function registersFor(value: i32): i32 {
  return classRegisters[valueClass[value]] & offered;
}

export function clobbersOf(instruction: i32): i32 {
  const facts = instructionFacts[instruction];
  return clobberSets[facts >> CLOBBER_SHIFT] | (facts & CALL ? ~calleeSaved : 0);
}
