// The placement: what an allocator hands to the rewriter, for one bank.
// A live value that is in no register is in memory. One that is in a register may be there too.

import { Ints, lowestBit, newInts, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { blockOf, mentionCount, sourceInstruction } from "./code";
import {
  MEMORY_UNLESS_SAVED,
  NONE,
  NORMAL_EDGE,
  STATE_REGISTERS,
  STATE_UNSAVED,
  STATE_VALUES,
  TRANSFER_BLOCK,
  TRANSFER_DESTINATION,
  TRANSFER_IN_USE,
  TRANSFER_NEW_VALUE,
  TRANSFER_POINT,
  TRANSFER_SOURCE,
  TRANSFER_VALUE,
  TRANSFER_WORDS,
} from "./encoding";
import {
  blockCount,
  edgeKind,
  edgeSource,
  edgeTarget,
  hasParameters,
  sourceFacts,
  valueClass,
  valueCount,
} from "./function";
import { IntList } from "./int-list";
import { isLiveIn } from "./liveness/liveness";
import { physicalLiveIn } from "./liveness/physical";

// How a value in a register stands with its slot.
export const SAVED: i32 = 0;
/** Its definition is live out of its block, so a store there would serve in place of one here. */
export const UNSAVED: i32 = 1;
export const UNSAVED_LOCAL: i32 = 2;

/** By mention: a register of the bank, or MEMORY. */
export let mentionLocation: Ints = NO_INTS;
/** By block: the offsets of its entry state and its exit state in `states`. */
export let entryState: Ints = NO_INTS;
export let exitState: Ints = NO_INTS;
/** Each state is a register set, the unsaved ones of those, and the value in each in order. */
export let states: IntList = new IntList(0);
/** What has to move before instructions. See TRANSFER_WORDS. */
export let transfers: IntList = new IntList(0);
/** The edges whose two states differ. See OPEN_EDGE_WORDS. */
export let openEdges: IntList = new IntList(0);
/** Values that some operand finds in their slot. */
export let stackValues: IntList = new IntList(0);
/** By value: all ones if it has a store that could be made at its definitions instead. */
export let isStored: Ints = NO_INTS;
/** By value: a number common to those that may share a slot. If it is empty, extents decide. */
export let slotColour: Ints = NO_INTS;
/** Every register that has held a value. */
export let everUsed: i32 = 0;

let groupStart: i32 = 0;

export function beginPlacement(): void {
  mentionLocation = newUnsetInts(mentionCount);
  entryState = newNones(blockCount);
  exitState = newNones(blockCount);
  states = new IntList(blockCount * 16);
  transfers = new IntList(blockCount * 4);
  openEdges = new IntList(blockCount);
  stackValues = new IntList(0);
  isStored = newInts(valueCount);
  slotColour = newInts(0);
  groupStart = everUsed = 0;
}

export function beginSlotColours(): void {
  slotColour = newNones(valueCount);
}

export function discardTransfers(): void {
  transfers.length = groupStart = 0;
}

export function sharesSlot(first: i32, second: i32): bool {
  if (slotColour.length == 0 || slotColour[first] == NONE) return false;
  return slotColour[first] == slotColour[second] && valueClass[first] == valueClass[second];
}

export function markUsed(registers: i32): void {
  everUsed |= registers;
}

export function addPassingTransfer(value: i32, source: i32, newValue: i32, destination: i32): void {
  const at = transfers.append(TRANSFER_WORDS);
  const items = transfers.items;
  items[at + TRANSFER_VALUE] = value;
  items[at + TRANSFER_NEW_VALUE] = newValue;
  items[at + TRANSFER_SOURCE] = source;
  items[at + TRANSFER_DESTINATION] = destination;
  if (destination == MEMORY_UNLESS_SAVED) isStored[value] = -1;
}

export function addTransfer(value: i32, source: i32, destination: i32): void {
  addPassingTransfer(value, source, value, destination);
}

function endGroup(point: i32, block: i32, inUse: i32): void {
  const items = transfers.items;
  for (; groupStart < transfers.length; groupStart += TRANSFER_WORDS) {
    items[groupStart + TRANSFER_POINT] = point;
    items[groupStart + TRANSFER_BLOCK] = block;
    items[groupStart + TRANSFER_IN_USE] = inUse;
  }
}

/** Ends the transfers that happen in parallel just before an instruction. */
export function endTransfers(instruction: i32, inUse: i32): void {
  endGroup(sourceInstruction[instruction], blockOf[instruction], inUse);
}

/** For an allocator that has no states at the ends of blocks, and connects its edges itself. */
export function endEdgeTransfers(edge: i32, inUse: i32): void {
  endGroup(sourceFacts.length + edge, edgeSource[edge], inUse);
}

/** The register that holds a value in a recorded state, or NONE. */
export function registerInState(state: i32, value: i32): i32 {
  const items = states.items;
  let entry = state + STATE_VALUES;
  for (let rest = items[state + STATE_REGISTERS]; rest != 0; rest &= rest - 1) {
    if (items[entry++] == value) return lowestBit(rest);
  }
  return NONE;
}

function compareEnds(edge: i32): void {
  const items = states.items;
  const target = edgeTarget[edge];
  const exit = exitState[edgeSource[edge]];
  const entry = entryState[target];
  const leaving = items[exit + STATE_REGISTERS];
  const expected = items[entry + STATE_REGISTERS];
  const mayPassUnchanged = !hasParameters(target);
  let exitValue = exit + STATE_VALUES;
  let entryValue = entry + STATE_VALUES;
  let unchanged = 0;
  let toStore = 0;
  for (let rest = leaving | expected; rest != 0; rest &= rest - 1) {
    const bit = rest & -rest;
    const wanted = expected & bit ? items[entryValue++] : NONE;
    if (!(leaving & bit)) continue;
    const value = items[exitValue++];
    const staysPut = value == wanted && (mayPassUnchanged || isLiveIn(target, value));
    if (staysPut) unchanged |= bit;
    if (!(items[exit + STATE_UNSAVED] & bit) || !(staysPut || isLiveIn(target, value))) continue;
    const arrival = staysPut ? lowestBit(bit) : registerInState(entry, value);
    if (arrival != NONE && items[entry + STATE_UNSAVED] & (1 << arrival)) continue;
    toStore |= bit;
    isStored[value] = -1;
  }
  if (mayPassUnchanged && unchanged == expected && toStore == 0) return;
  openEdges.push(edge);
  openEdges.push(expected & ~unchanged);
  openEdges.push(toStore);
  openEdges.push(expected | physicalLiveIn[target]);
}

/** Spares the rewriter the edges that need no code. A block with no entry state needs none. */
export function listOpenEdges(): void {
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    if (edgeKind[edge] == NORMAL_EDGE && entryState[edgeTarget[edge]] != NONE) compareEnds(edge);
  }
}
