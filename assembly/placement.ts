// The placement: what an allocator hands to the rewriter, for one bank.
// A live value that is in no register is in memory. One that is in a register may be there too.

import { Ints, lowestBit, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { NONE, NORMAL_EDGE, STATE_REGISTERS, STATE_UNSAVED, STATE_VALUES } from "./encoding";
import { blockCount, edgeKind, edgeSource, edgeTarget, hasParameters } from "./function";
import { IntList } from "./int-list";
import { isLiveIn } from "./liveness/liveness";
import { mentionValue } from "./mentions";
import { physicalLiveIn } from "./physical";

/** By mention: a register of the bank, or MEMORY. */
export let mentionLocation: Ints = NO_INTS;
/** By block: the offsets of its entry state and its exit state in `states`. */
export let entryState: Ints = NO_INTS;
export let exitState: Ints = NO_INTS;
/** Each state is a register set, the unsaved ones of those, and the value in each in order. */
export let states: IntList = new IntList(0);
/** Triples of a value, its source and its destination. */
export let transfers: IntList = new IntList(0);
/** An instruction, its block, the registers in use there, and the end of its parallel transfers. */
export let groups: IntList = new IntList(0);
/** Edges whose two states differ, with the source's registers that stay live, and the physical. */
export let openEdges: IntList = new IntList(0);
/** Values that some operand finds in their slot. */
export let stackValues: IntList = new IntList(0);

let groupStart: i32 = 0;

export function beginPlacement(): void {
  mentionLocation = newUnsetInts(mentionValue.length);
  entryState = newNones(blockCount);
  exitState = newNones(blockCount);
  states = new IntList(blockCount * 16);
  transfers = new IntList(blockCount * 2);
  groups = new IntList(blockCount * 2);
  openEdges = new IntList(blockCount);
  stackValues = new IntList(0);
  groupStart = 0;
}

export function addTransfer(value: i32, source: i32, destination: i32): void {
  transfers.push(value);
  transfers.push(source);
  transfers.push(destination);
}

/** Ends the transfers that happen in parallel just before an instruction. */
export function endTransfers(instruction: i32, block: i32, inUse: i32): void {
  if (transfers.length == groupStart) return;
  groupStart = transfers.length;
  groups.push(instruction);
  groups.push(block);
  groups.push(inUse);
  groups.push(groupStart);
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

function listIfOpen(edge: i32): void {
  const items = states.items;
  const target = edgeTarget[edge];
  const exit = exitState[edgeSource[edge]];
  const entry = entryState[target];
  const expected = items[entry + STATE_REGISTERS];
  let differs = hasParameters(target);
  let carried = 0;
  let exitValue = exit + STATE_VALUES;
  let entryValue = entry + STATE_VALUES;
  for (let rest = items[exit + STATE_REGISTERS]; rest != 0; rest &= rest - 1) {
    const value = items[exitValue++];
    if (!isLiveIn(target, value)) continue;
    carried |= rest & -rest;
    if (!differs) differs = (expected & rest & -rest) == 0 || items[entryValue++] != value;
  }
  const lostSaves = items[exit + STATE_UNSAVED] & carried & ~items[entry + STATE_UNSAVED];
  if (!differs && carried == expected && lostSaves == 0) return;
  openEdges.push(edge);
  openEdges.push(carried);
  openEdges.push(physicalLiveIn[target]);
}

/** Spares the rewriter the edges that need no code. `settled` marks blocks known to need none. */
export function listOpenEdges(settled: Ints): void {
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    if (edgeKind[edge] == NORMAL_EDGE && !settled[edgeTarget[edge]]) listIfOpen(edge);
  }
}
