// The register file: which value is in which register at the scan's current point.

import {
  Ints,
  lowestBit,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
} from "kernel-platform";
import { entryReadEnd, entryReads, firstEntryRead } from "../analysis";
import { BANK_SIZE, NONE } from "../encoding";
import { mentionValue, valueCount } from "../model";
import { addTransfer, markUsed, MEMORY, MEMORY_UNLESS_SAVED, SAVED, UNSAVED } from "../placement";

export let currentBlock: i32 = NONE;
/** The root of the current block's tree. */
export let currentTree: i32 = NONE;

export let occupied: i32 = 0;
/** Occupied registers that a fixed definition chose, and in which its value may not stay. */
export let strays: i32 = 0;
/** Occupied registers whose values are not SAVED. */
export let unsavedRegisters: i32 = 0;

/** By register, where occupied. */
let holders: Ints = NO_INTS;

// By value. The last two mean something only while it is in a register, or on its way to one.
let registers: Ints = NO_INTS;
let standings: Ints = NO_INTS;
let upcomingReads: Ints = NO_INTS;

export function resetRegisters(): void {
  occupied = strays = unsavedRegisters = 0;
  holders = newInts(BANK_SIZE);
  registers = newNones(valueCount);
  standings = newInts(valueCount);
  upcomingReads = newUnsetInts(valueCount);
}

export function beginBlock(block: i32, tree: i32): void {
  currentBlock = block;
  currentTree = tree;
}

/** For an occupied register. */
export function holderOf(register: i32): i32 {
  return holders[register];
}

/** The holders of all registers. Those of unoccupied ones are leftovers. */
export function holderRow(): ReadonlyInts {
  return holders;
}

/** It is NONE for a value that is in memory, or dead. */
export function registerOf(value: i32): i32 {
  return registers[value];
}

export function isSaved(value: i32): bool {
  return standings[value] == SAVED;
}

/** The value's next read, as in `nextRead`. */
export function upcomingRead(value: i32): i32 {
  return upcomingReads[value];
}

export function expectRead(value: i32, read: i32): void {
  upcomingReads[value] = read;
}

/** Points the values that the current block reads from its entry to those reads. */
export function expectEntryReads(): void {
  const end = entryReadEnd[currentBlock];
  for (let index = firstEntryRead[currentBlock]; index < end; index++) {
    upcomingReads[mentionValue[entryReads[index]]] = entryReads[index];
  }
}

/** Puts a value in a free register. It stands with its slot as it did in its last one. */
export function occupy(register: i32, value: i32): void {
  const bit = 1 << register;
  holders[register] = value;
  registers[value] = register;
  occupied |= bit;
  unsavedRegisters |= standings[value] == SAVED ? 0 : bit;
  markUsed(bit);
}

/** Likewise, for a value that is SAVED, UNSAVED or UNSAVED_LOCAL from here on. */
export function occupyAs(register: i32, value: i32, standing: i32): void {
  standings[value] = standing;
  occupy(register, value);
}

/** For a value that is changed in its register. */
export function markUnsaved(value: i32, register: i32, standing: i32): void {
  standings[value] = standing;
  unsavedRegisters |= 1 << register;
}

export function markStray(register: i32): void {
  strays |= 1 << register;
}

function vacate(freed: i32): void {
  occupied &= ~freed;
  strays &= ~freed;
  unsavedRegisters &= ~freed;
}

export function release(register: i32): void {
  registers[holders[register]] = NONE;
  vacate(1 << register);
}

export function releaseEach(freed: i32): void {
  for (let rest = freed; rest != 0; rest &= rest - 1) registers[holders[lowestBit(rest)]] = NONE;
  vacate(freed);
}

/** Copies a value from its register or its slot to `register` before the current instruction. */
export function bringTo(value: i32, register: i32): void {
  addTransfer(value, registers[value] == NONE ? MEMORY : registers[value], register);
  if (registers[value] == NONE) standings[value] = SAVED;
}

/** Stores a value from `register` before the current instruction, unless its slot is up to date. */
export function save(value: i32, register: i32): void {
  if (standings[value] == SAVED) return;
  addTransfer(value, register, standings[value] == UNSAVED ? MEMORY_UNLESS_SAVED : MEMORY);
  standings[value] = SAVED;
  if (registers[value] != NONE) unsavedRegisters &= ~(1 << registers[value]);
}
