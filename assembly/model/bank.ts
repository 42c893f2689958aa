// The bank being allocated. Every register set in the kernels is a word of its registers.

import { Ints, newUnsetInts, NO_INTS } from "kernel-platform";
import { CALL, CLOBBER_SHIFT, CONSTRAINT_SHIFT, NONE, SUCCESS } from "../encoding";
import { valueClass } from "./function";

export let offered: i32 = 0;
export let calleeSaved: i32 = 0;
/** By the machine or by the function. */
export let reserved: i32 = 0;
/** The bank's number of registers, rounded up to a multiple of four. */
export let registerWidth: i32 = 0;
/** By class: the bytes of a value. */
let classSize: Ints = NO_INTS;
/** By class. It is empty for a class of another bank. */
let classRegisters: Ints = NO_INTS;
/** By constraint: the registers it allows, and NAMES_ONE, FOLLOWS_PREVIOUS or zero. */
export let constraintRegisters: Ints = NO_INTS;
export let constraintKind: Ints = NO_INTS;
let clobberSets: Ints = NO_INTS;
/** Every register that some instruction lists as clobbered. */
export let listedClobbers: i32 = 0;

/** Why allocation stopped, and at which instruction. */
export let failure: i32 = SUCCESS;
export let failedInstruction: i32 = NONE;

/** One word of each of some rows. */
function column(tables: Ints, firstRow: i32, rows: i32, word: i32): Ints {
  const rowWords = 1 + tables[0];
  const words = newUnsetInts(rows);
  for (let row = 0; row < rows; row++) words[row] = tables[4 + (firstRow + row) * rowWords + word];
  return words;
}

/** `tables` is laid out by src/ir/bind.ts. */
export function loadBank(
  tables: Ints,
  bank: i32,
  size: i32,
  available: i32,
  preserved: i32,
  withdrawn: i32,
): void {
  const constraints = tables[1];
  const sets = tables[2];
  constraintKind = column(tables, 0, constraints, 0);
  constraintRegisters = column(tables, 0, constraints, 1 + bank);
  clobberSets = column(tables, constraints, sets, 1 + bank);
  classSize = column(tables, constraints + sets, tables[3], 0);
  classRegisters = column(tables, constraints + sets, tables[3], 1 + bank);
  reserved = withdrawn | clobberSets[sets - 1];
  offered = available & ~reserved;
  calleeSaved = preserved;
  registerWidth = (size + 3) & ~3;
  listedClobbers = 0;
  for (let set = 0; set < sets - 1; set++) listedClobbers |= clobberSets[set];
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

export function classRegistersOf(value: i32): i32 {
  return classRegisters[valueClass[value]];
}

/** The registers in which a value may stay between instructions. */
export function registersFor(value: i32): i32 {
  return classRegisters[valueClass[value]] & offered;
}

export function clobbersFor(facts: i32): i32 {
  return clobberSets[facts >> CLOBBER_SHIFT] | (~calleeSaved & (facts & CALL ? -1 : 0));
}

export function sizeOf(value: i32): i32 {
  return classSize[valueClass[value]];
}

/** The set of one register that a physical operand names. It is empty if that is in another bank. */
export function registerNamedBy(form: i32): i32 {
  return constraintRegisters[form >> CONSTRAINT_SHIFT];
}
