// The placement: what an allocator decides, for one bank. finish/ makes it ready for the rewriter.
// A live value that is in no register is in memory. One that is in a register may be there too.

import {
  Ints,
  least,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  writable,
} from "kernel-platform";
import { NONE } from "../encoding";
import {
  blockCount,
  blockOf,
  instructionCount,
  mentionCount,
  parameterStart,
  pointBefore,
  valueClass,
  valueCount,
} from "../model";
import { IntList } from "../support";

/** The location of a value that is in no register: its slot, or the instruction to recompute. */
export const MEMORY: i32 = -1;
/** As a destination: a store that may give way to stores after the value's definitions. */
export const MEMORY_UNLESS_SAVED: i32 = -2;
/** As a source: the value's cheap definition is repeated, with inputs. They take the new value's field. */
export const EXPRESSION: i32 = -3;

// How a value in a register stands with its slot.
export const SAVED: i32 = 0;
/** Its definition is live out of its block, so a store there would serve in place of one here. */
export const UNSAVED: i32 = 1;
export const UNSAVED_LOCAL: i32 = 2;

// The fields of a request for a transfer. Those of one point happen in parallel.
export const REQUEST_POINT: i32 = 0;
/** The registers that cannot serve as scratch at the point, besides the sources. */
export const REQUEST_IN_USE: i32 = 1;
export const REQUEST_VALUE: i32 = 2;
/** It differs from the value where an argument becomes a parameter. */
export const REQUEST_NEW_VALUE: i32 = 3;
export const REQUEST_SOURCE: i32 = 4;
export const REQUEST_DESTINATION: i32 = 5;
export const REQUEST_WORDS: i32 = 6;

const MOST_REQUESTS_EXPECTED: i32 = 1 << 21;

/** By mention, and by parameter of the entry block that is live: a register of the bank, or MEMORY. */
export let mentionLocation: ReadonlyInts = NO_INTS;
export let parameterLocation: ReadonlyInts = NO_INTS;
export let requests: IntList = new IntList(0);
/** By value: a number common to those that may share a slot. If it is empty, extents decide. */
export let slotColour: Ints = NO_INTS;
/** Every register that has held a value. */
export let everUsed: i32 = 0;

let groupStart: i32 = 0;

export function beginPlacement(): void {
  mentionLocation = newUnsetInts(mentionCount);
  parameterLocation = newNones(parameterStart[1]);
  // Few functions need more, and pages that are never written cost nothing.
  requests = new IntList(REQUEST_WORDS * least(mentionCount, MOST_REQUESTS_EXPECTED));
  slotColour = newInts(0);
  groupStart = everUsed = 0;
}

export function beginSlotColours(): void {
  slotColour = newNones(valueCount);
}

export function discardTransfers(): void {
  requests.length = groupStart = 0;
}

export function sharesSlot(first: i32, second: i32): bool {
  if (slotColour.length == 0 || slotColour[first] == NONE) return false;
  return slotColour[first] == slotColour[second] && valueClass[first] == valueClass[second];
}

export function markUsed(registers: i32): void {
  everUsed |= registers;
}

export function addPassingTransfer(value: i32, source: i32, newValue: i32, destination: i32): void {
  const at = requests.append(REQUEST_WORDS);
  const items = requests.items;
  items[at + REQUEST_VALUE] = value;
  items[at + REQUEST_NEW_VALUE] = newValue;
  items[at + REQUEST_SOURCE] = source;
  items[at + REQUEST_DESTINATION] = destination;
}

export function addTransfer(value: i32, source: i32, destination: i32): void {
  addPassingTransfer(value, source, value, destination);
}

/** Ends the transfers that happen in parallel just before an instruction. */
export function endTransfers(instruction: i32, inUse: i32): void {
  const items = requests.items;
  const end = requests.length;
  const point = pointBefore(instruction);
  for (let at = groupStart; at < end; at += REQUEST_WORDS) {
    items[at + REQUEST_POINT] = point;
    items[at + REQUEST_IN_USE] = inUse;
  }
  groupStart = end;
}

export function endEdgeTransfers(edge: i32, inUse: i32): void {
  endTransfers(instructionCount + edge, inUse);
}

/** The index in `siteFrequency` of the block or the edge that has a point. */
export function siteOf(point: i32): i32 {
  return point < instructionCount ? blockOf[point] : blockCount + point - instructionCount;
}

export function locateMention(mention: i32, location: i32): void {
  writable(mentionLocation)[mention] = location;
}

/** `index` is in `parameters`. */
export function locateParameter(index: i32, location: i32): void {
  writable(parameterLocation)[index] = location;
}

export function colourSlot(value: i32, hue: i32): void {
  slotColour[value] = hue;
}

/** It changes when the requests move to new memory, which must then outlive the allocator. */
export function requestCapacity(): i32 {
  return requests.items.length;
}

/** Whether any transfers wait for `endTransfers`. */
export function hasWaitingTransfers(): bool {
  return groupStart < requests.length;
}

/** By instruction: whether transfers are requested before it. */
export function markRequestedInstructions(): Ints {
  const marks = newInts(instructionCount);
  for (let at = 0; at < groupStart; at += REQUEST_WORDS) {
    const point = requests.items[at + REQUEST_POINT];
    if (point < instructionCount) marks[point] = 1;
  }
  return marks;
}
