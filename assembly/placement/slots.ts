// Which values share a stack slot: those that an allocator has coloured alike, or else those of one
// size whose lifetimes do not meet in reverse postorder. That takes a sweep, and no graph.

import {
  greatest,
  Ints,
  least,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  truncated,
} from "kernel-platform";
import {
  crossesEdges,
  extentFirst,
  extentLast,
  isLiveIn,
  order,
  recomputeWith,
  timeOf,
  touchedBlocks,
} from "../analysis";
import { NONE } from "../encoding";
import {
  firstInstruction,
  instructionCount,
  mentionCount,
  mentionInstruction,
  mentionValue,
  originOf,
  parameters,
  parameterStart,
  sizeOf,
  terminator,
  valueCount,
} from "../model";
import { IntList, packIntervals, sortByKey } from "../support";
import { slotColour } from "./placement";

const NEVER: i32 = 0x7fff_ffff;
/** In `slotOf`, between finding that a value needs a slot and giving it one. */
const AWAITED: i32 = -2;

/** By value: its slot, or NONE. */
export let slotOf: Ints = NO_INTS;
/** The sizes of the bank's slots, from `firstSlot` on. */
export let slotSizes: IntList = new IntList(0);
let firstSlot: i32 = 0;
let spilled: IntList = new IntList(0);

/** The slots of the banks before come before `first`. */
export function beginSlots(first: i32): void {
  firstSlot = first;
  slotOf = newNones(valueCount);
  slotSizes = new IntList(0);
  spilled = new IntList(valueCount);
}

export function requireSlot(value: i32): void {
  if ((slotOf[value] & recomputeWith[value]) != NONE) return;
  slotOf[value] = AWAITED;
  spilled.push(value);
}

export function newSlot(size: i32): i32 {
  slotSizes.push(size);
  return firstSlot + slotSizes.length - 1;
}

function assignByColour(values: Ints): void {
  const latestOfColour = newNones(valueCount);
  const earlierOfColour = newUnsetInts(valueCount);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const hue = slotColour[value];
    let sharer = hue == NONE ? NONE : latestOfColour[hue];
    while (sharer != NONE && sizeOf(sharer) != sizeOf(value)) sharer = earlierOfColour[sharer];
    slotOf[value] = sharer == NONE ? newSlot(sizeOf(value)) : slotOf[sharer];
    if (sharer != NONE || hue == NONE) continue;
    earlierOfColour[value] = latestOfColour[hue];
    latestOfColour[hue] = value;
  }
}

/** Sets the first and the last time at which each of the values is live; see `timeOf`. */
function measureLifetimes(values: Ints, first: Ints, last: Ints): void {
  for (let value = 0; value < valueCount; value++) first[value] = NEVER;
  for (let mention = 0; mention < mentionCount; mention++) {
    const value = mentionValue[mention];
    if (slotOf[value] == NONE) continue;
    const time = timeOf(mentionInstruction[mention]);
    first[value] = least(first[value], time);
    last[value] = greatest(last[value], time);
  }
  for (let index = 0; index < touchedBlocks.length && parameters.length > 0; index++) {
    const block = touchedBlocks[index];
    for (let each = parameterStart[block]; each < parameterStart[block + 1]; each++) {
      first[parameters[each]] = least(first[parameters[each]], timeOf(firstInstruction[block]));
    }
  }
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (!crossesEdges[value]) continue;
    const block = order[extentFirst[value]];
    if (extentFirst[value] == 0 || isLiveIn(block, value))
      first[value] = timeOf(firstInstruction[block]);
    last[value] = timeOf(terminator[order[extentLast[value]]]);
  }
}

function ofSize(values: Ints, size: i32): Ints {
  const chosen = newUnsetInts(values.length);
  let count = 0;
  for (let index = 0; index < values.length; index++) {
    chosen[count] = values[index];
    count += sizeOf(values[index]) == size ? 1 : 0;
  }
  return truncated(chosen, count);
}

function assignByLifetime(values: Ints, firstPrivateValue: i32): void {
  const first = newUnsetInts(valueCount);
  const last = newInts(valueCount);
  measureLifetimes(values, first, last);
  for (let value = firstPrivateValue; value < valueCount && originOf(value) == value; value++) {
    first[value] = 0;
    last[value] = instructionCount - 1;
  }
  const byFirst = sortByKey(values, first, instructionCount);
  const byLast = sortByKey(values, last, instructionCount);
  for (let index = 0; index < values.length; index++) {
    if (slotOf[values[index]] != AWAITED) continue;
    const size = sizeOf(values[index]);
    const next = firstSlot + slotSizes.length;
    const end = packIntervals(
      ofSize(byFirst, size),
      ofSize(byLast, size),
      first,
      last,
      slotOf,
      next,
    );
    for (let slot = next; slot < end; slot++) newSlot(size);
  }
}

/** Values from `firstPrivateValue` on get slots that nothing else ever writes. */
export function assignSlots(firstPrivateValue: i32): void {
  if (spilled.length == 0) return;
  if (slotColour.length > 0) assignByColour(spilled.finish());
  else assignByLifetime(spilled.finish(), firstPrivateValue);
}
