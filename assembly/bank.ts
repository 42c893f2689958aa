// The bank being allocated. Every register set in the kernels is a word of its registers.

import { Ints, newUnsetInts, NO_INTS } from "kernel-platform";
import { CALL, CLOBBER_SHIFT, NONE, SUCCESS } from "./encoding";
import { valueClass } from "./function";

export let offered: i32 = 0;
export let calleeSaved: i32 = 0;
/** The bank's number of registers, rounded up to a multiple of four. */
export let registerWidth: i32 = 0;
/** By class: the bytes of a value. */
export let classSize: Ints = NO_INTS;
/** By class. It is empty for a class of another bank. */
let classRegisters: Ints = NO_INTS;
/** By constraint: the registers it allows, and NAMES_ONE, FOLLOWS_PREVIOUS or zero. */
export let constraintRegisters: Ints = NO_INTS;
export let constraintKind: Ints = NO_INTS;
let clobberSets: Ints = NO_INTS;

/** Why allocation stopped, and at which instruction. */
export let failure: i32 = SUCCESS;
export let failedInstruction: i32 = NONE;

/** Every `stride`th of the words from `offset` on. */
function column(tables: Ints, offset: i32, count: i32, stride: i32): Ints {
  const words = newUnsetInts(count);
  for (let index = 0; index < count; index++) words[index] = tables[offset + index * stride];
  return words;
}

/** The bank's tables begin at `offset`, as src/ir/bind.ts lays them out. */
export function loadBank(tables: Ints, offset: i32): void {
  offered = tables[offset];
  calleeSaved = tables[offset + 1];
  registerWidth = (tables[offset + 2] + 3) & ~3;
  const classes = tables[offset + 3];
  const constraints = tables[offset + 4];
  const firstClass = offset + 6;
  const firstConstraint = firstClass + 2 * classes;
  classRegisters = column(tables, firstClass, classes, 2);
  classSize = column(tables, firstClass + 1, classes, 2);
  constraintRegisters = column(tables, firstConstraint, constraints, 2);
  constraintKind = column(tables, firstConstraint + 1, constraints, 2);
  clobberSets = column(tables, firstConstraint + 2 * constraints, tables[offset + 5], 1);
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

export function clobbersFor(facts: i32): i32 {
  return clobberSets[facts >> CLOBBER_SHIFT] | (~calleeSaved & (facts & CALL ? -1 : 0));
}
