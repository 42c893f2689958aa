// Which value is in which register at the scan's current point.

import {
  countBits,
  Ints,
  lowestBit,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
} from "kernel-platform";
import {
  BANK_SIZE,
  MEMORY,
  MEMORY_UNLESS_SAVED,
  NONE,
  STATE_REGISTERS,
  STATE_UNSAVED,
  STATE_VALUES,
} from "../encoding";
import { valueCount } from "../function";
import { addTransfer, markUsed, SAVED, states, UNSAVED } from "../placement";

export let currentBlock: i32 = NONE;
/** The root of the current block's tree. */
export let currentTree: i32 = NONE;

export let occupied: i32 = 0;
/** Occupied registers that a fixed definition chose, and in which its value may not stay. */
export let strays: i32 = 0;
/** By register, where occupied. */
export let holder: Ints = NO_INTS;

// By value. The last two mean something only while it is in a register.
export let registerOf: Ints = NO_INTS;
export let saveState: Ints = NO_INTS;
/** The value's next read, as in chains.ts. */
export let upcoming: Ints = NO_INTS;

export function resetRegisters(): void {
  occupied = 0;
  strays = 0;

  holder = newInts(BANK_SIZE);
  registerOf = newNones(valueCount);
  saveState = newInts(valueCount);
  upcoming = newUnsetInts(valueCount);
}

export function occupy(register: i32, value: i32): void {
  holder[register] = value;
  registerOf[value] = register;
  occupied |= 1 << register;
  markUsed(1 << register);
}

export function release(register: i32): void {
  registerOf[holder[register]] = NONE;
  occupied &= ~(1 << register);
  strays &= ~(1 << register);
}

export function releaseAll(): void {
  for (let rest = occupied; rest != 0; rest &= rest - 1) registerOf[holder[lowestBit(rest)]] = NONE;
  occupied = strays = 0;
}

export function markStray(register: i32): void {
  strays |= 1 << register;
}

export function beginBlock(block: i32, tree: i32): void {
  releaseAll();
  currentBlock = block;
  currentTree = tree;
}

/** Stores a value from `register` before the current instruction, unless its slot is up to date. */
export function save(value: i32, register: i32): void {
  if (saveState[value] == SAVED) return;
  addTransfer(value, register, saveState[value] == UNSAVED ? MEMORY_UNLESS_SAVED : MEMORY);
  saveState[value] = SAVED;
}

/** Appends the current state to the placement and returns its offset. */
export function recordState(): i32 {
  const offset = states.append(STATE_VALUES + countBits(occupied));
  const items = states.items;
  let entry = offset + STATE_VALUES;
  let unsaved = 0;
  for (let rest = occupied; rest != 0; rest &= rest - 1) {
    const value = holder[lowestBit(rest)];
    items[entry++] = value;
    unsaved |= saveState[value] == SAVED ? 0 : rest & -rest;
  }
  items[offset + STATE_REGISTERS] = occupied;
  items[offset + STATE_UNSAVED] = unsaved;
  return offset;
}
