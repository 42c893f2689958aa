// The registers at the ends of blocks. A state is a row with a word for each register, so that
// vector operations record, restore and compare it. Every live value that it lacks is in memory.

import {
  copyRow,
  equalWords,
  Ints,
  lowestBit,
  newNones,
  NO_INTS,
  wordsEqualTo,
} from "kernel-platform";
import { activeBlocks, BEYOND, selectStayingLive } from "../analysis";
import { NONE } from "../encoding";
import { blockCount, registerWidth } from "../model";
import { SAVED, UNSAVED } from "../placement";
import { IntList } from "../support";
import {
  currentBlock,
  expectRead,
  holderRow,
  occupied,
  occupyAs,
  releaseEach,
  strays,
  unsavedRegisters,
} from "./registers";

const STATE_REGISTERS: i32 = 0;
const STATE_UNSAVED: i32 = 1;
const STATE_STRAYS: i32 = 2;
const STATE_VALUES: i32 = 3;
/** The state of a block where nothing is live. */
export const EMPTY_STATE: i32 = 0;

// By block.
let entryState: Ints = NO_INTS;
let exitState: Ints = NO_INTS;
let states: IntList = new IntList(0);

export function resetStates(): void {
  entryState = newNones(blockCount);
  exitState = newNones(blockCount);
  const expected = activeBlocks.length + (activeBlocks.length >> 1) + 2;
  states = new IntList(expected * (STATE_VALUES + registerWidth));
  recordState();
}

/** The state that `recordState` will return next. */
export function nextState(): i32 {
  return states.length;
}

export function recordState(): i32 {
  const state = states.append(STATE_VALUES + registerWidth);
  const items = states.items;
  items[state + STATE_REGISTERS] = occupied;
  items[state + STATE_UNSAVED] = unsavedRegisters;
  items[state + STATE_STRAYS] = strays;
  copyRow(items, state + STATE_VALUES, holderRow(), 0, registerWidth);
  return state;
}

/** Records the registers as those with which the current block begins. */
export function recordEntry(): void {
  entryState[currentBlock] = recordState();
}

export function recordExit(): void {
  exitState[currentBlock] = recordState();
}

/** For a block where nothing is live. */
export function recordEmptyExit(block: i32): void {
  exitState[block] = EMPTY_STATE;
}

/** It is NONE for a block that is not yet scanned, or that simply goes on from its parent. */
export function entryOf(block: i32): i32 {
  return entryState[block];
}

/** It is NONE for a block that is not yet scanned. */
export function exitOf(block: i32): i32 {
  return exitState[block];
}

export function straysIn(state: i32): i32 {
  return states.items[state + STATE_STRAYS];
}

export function registersIn(state: i32): i32 {
  return states.items[state + STATE_REGISTERS];
}

export function unsavedIn(state: i32): i32 {
  return states.items[state + STATE_UNSAVED];
}

export function valueIn(state: i32, register: i32): i32 {
  return states.items[state + STATE_VALUES + register];
}

/** The register that holds a value in a state, or NONE. */
export function registerInState(state: i32, value: i32): i32 {
  const found =
    wordsEqualTo(states.items, state + STATE_VALUES, value, registerWidth) & registersIn(state);
  return found == 0 ? NONE : lowestBit(found);
}

/** The registers that hold the same value in two states. */
export function commonRegisters(first: i32, second: i32): i32 {
  const items = states.items;
  const equal = equalWords(
    items,
    first + STATE_VALUES,
    items,
    second + STATE_VALUES,
    registerWidth,
  );
  return equal & registersIn(first) & registersIn(second);
}

/**
 * Brings the scan's registers to a state's values in `registers`, of which `unsaved` are not in
 * their slots. It must be between blocks, where all next reads are BEYOND.
 */
export function restoreState(state: i32, registers: i32, unsaved: i32): void {
  const equal = equalWords(holderRow(), 0, states.items, state + STATE_VALUES, registerWidth);
  const unchanged = equal & occupied & registers & ~(unsaved ^ unsavedRegisters) & ~strays;
  releaseEach(occupied & ~unchanged);
  for (let rest = registers & ~unchanged; rest != 0; rest &= rest - 1) {
    const value = valueIn(state, lowestBit(rest));
    expectRead(value, BEYOND);
    occupyAs(lowestBit(rest), value, unsaved & rest & -rest ? UNSAVED : SAVED);
  }
}

/** Of some registers of a predecessor's exit state, those whose values are live into a block. */
export function liveRegisters(state: i32, registers: i32, block: i32): i32 {
  return selectStayingLive(block, states.items, state + STATE_VALUES, registers);
}

/** Changes a state so that the value in a register is in another, free one, or with NONE in memory. */
export function relocateInState(state: i32, register: i32, other: i32): void {
  const items = states.items;
  const isUnsaved = (unsavedIn(state) >> register) & 1;
  items[state + STATE_REGISTERS] &= ~(1 << register);
  items[state + STATE_UNSAVED] &= ~(1 << register);
  if (other == NONE) return;
  items[state + STATE_REGISTERS] |= 1 << other;
  items[state + STATE_UNSAVED] |= isUnsaved << other;
  items[state + STATE_VALUES + other] = valueIn(state, register);
}
