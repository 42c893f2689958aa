// Which value is in which register at the scan's current point.

import { Ints, lowestBit, newInts, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { mentionValue } from "../model/code";
import { BANK_SIZE, NONE } from "../encoding";
import { valueCount } from "../model/function";
import { entryReadEnd, entryReads, firstEntryRead } from "../analysis/liveness/facts";
import {
  addTransfer,
  markUsed,
  MEMORY,
  MEMORY_UNLESS_SAVED,
  SAVED,
  UNSAVED,
} from "../placement/placement";

export let currentBlock: i32 = NONE;
/** The root of the current block's tree. */
export let currentTree: i32 = NONE;

export let occupied: i32 = 0;
/** Occupied registers that a fixed definition chose, and in which its value may not stay. */
export let strays: i32 = 0;
/** Occupied registers whose values are not SAVED. */
export let unsavedRegisters: i32 = 0;
/** By register, where occupied. */
export let holder: Ints = NO_INTS;

// By value. The last two mean something only while it is in a register.
export let registerOf: Ints = NO_INTS;
export let saveState: Ints = NO_INTS;
/** The value's next read, as in chains.ts. */
export let upcoming: Ints = NO_INTS;

export function resetRegisters(): void {
  occupied = strays = unsavedRegisters = 0;

  holder = newInts(BANK_SIZE);
  registerOf = newNones(valueCount);
  saveState = newInts(valueCount);
  upcoming = newUnsetInts(valueCount);
}

/** The value's `saveState` must be set first. */
export function occupy(register: i32, value: i32): void {
  const bit = 1 << register;
  holder[register] = value;
  registerOf[value] = register;
  occupied |= bit;
  unsavedRegisters |= saveState[value] == SAVED ? 0 : bit;
  markUsed(bit);
}

/** For a value that is changed in its register. */
export function markUnsaved(value: i32, register: i32, standing: i32): void {
  saveState[value] = standing;
  unsavedRegisters |= 1 << register;
}

function vacate(registers: i32): void {
  occupied &= ~registers;
  strays &= ~registers;
  unsavedRegisters &= ~registers;
}

export function release(register: i32): void {
  registerOf[holder[register]] = NONE;
  vacate(1 << register);
}

export function releaseEach(registers: i32): void {
  for (let rest = registers; rest != 0; rest &= rest - 1)
    registerOf[holder[lowestBit(rest)]] = NONE;
  vacate(registers);
}

export function markStray(register: i32): void {
  strays |= 1 << register;
}

export function beginBlock(block: i32, tree: i32): void {
  currentBlock = block;
  currentTree = tree;
}

/** Stores a value from `register` before the current instruction, unless its slot is up to date. */
export function save(value: i32, register: i32): void {
  if (saveState[value] == SAVED) return;
  addTransfer(value, register, saveState[value] == UNSAVED ? MEMORY_UNLESS_SAVED : MEMORY);
  saveState[value] = SAVED;
  if (registerOf[value] != NONE) unsavedRegisters &= ~(1 << registerOf[value]);
}

/** Points the values that the current block reads from its entry to those reads. */
export function expectEntryReads(): void {
  for (
    let index = firstEntryRead[currentBlock], end = entryReadEnd[currentBlock];
    index < end;
    index++
  ) {
    upcoming[mentionValue[entryReads[index]]] = entryReads[index];
  }
}
