// Lanes: the columns of the live sets. Values whose extents do not meet share one, so a set is as
// wide as the most values in flight at one position, however many the function has.
//
// Extents are guessed before liveness is solved. A value that is defined before it is read is live
// nowhere before its first definition, and after its last read only where a back edge leads to that
// read. Any other value shows itself by being live outside its extent, and gets the whole function.

import { Ints, newNones, newUnsetInts, NO_INTS, writable } from "kernel-platform";
import { blockCount, valueCount } from "../../model";
import { packIntervals, sortByKey } from "../../support";
import { closeOverBackEdges } from "../flow/spans";
import { crossingValues, extentFirst, extentLast } from "./facts";

export let laneCount: i32 = 0;
/** By value. It is NONE for a value that crosses no edge. */
export let laneOf: Ints = NO_INTS;
/** The crossing values, by the start of their extents. */
export let valuesByExtent: Ints = NO_INTS;

/** By lane: its value at the position last sought. Where it has none, that is the one before. */
export let laneOwner: Ints = NO_INTS;
/** How many of `valuesByExtent` have begun there, and for each the owner that it replaced. */
let begun: i32 = 0;
let replaced: Ints = NO_INTS;

export function guessExtents(): void {
  for (let index = 0; index < crossingValues.length; index++) {
    const value = crossingValues[index];
    writable(extentLast)[value] = closeOverBackEdges(extentFirst[value], extentLast[value]);
  }
}

export function assignLanes(): void {
  laneOf = newNones(valueCount);
  valuesByExtent = sortByKey(crossingValues, extentFirst, blockCount);
  const byEnd = sortByKey(crossingValues, extentLast, blockCount);
  laneCount = packIntervals(valuesByExtent, byEnd, extentFirst, extentLast, laneOf, 0);
  laneOwner = newNones(laneCount);
  replaced = newUnsetInts(crossingValues.length);
  begun = 0;
}

export function isInExtent(value: i32, position: i32): bool {
  return ((position - extentFirst[value]) | (extentLast[value] - position)) >= 0;
}

/** Sets `laneOwner` for a position. The work follows the distance from the last one. */
export function seekOwners(position: i32): void {
  const values = valuesByExtent;
  let count = begun;
  for (; count < values.length && extentFirst[values[count]] <= position; count++) {
    replaced[count] = laneOwner[laneOf[values[count]]];
    laneOwner[laneOf[values[count]]] = values[count];
  }
  for (; count > 0 && extentFirst[values[count - 1]] > position; count--) {
    laneOwner[laneOf[values[count - 1]]] = replaced[count - 1];
  }
  begun = count;
}
