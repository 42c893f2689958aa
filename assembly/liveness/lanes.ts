// Lanes: the columns of the live sets. Values whose extents do not meet share one, so a set is as
// wide as the most values in flight at one position, however many the function has.
//
// Extents are guessed before liveness is solved. A value that is defined before it is read is live
// nowhere before its first definition, and after its last read only where a back edge leads to that
// read. Any other value shows itself by being live outside its extent, and gets the whole function.

import { enlarged, Ints, newNones, NO_INTS } from "kernel-platform";
import { closeOverBackEdges } from "../flow/spans";
import { blockCount, valueCount } from "../function";
import { keyStart, packIntervals, sortByKey } from "../intervals";
import { crossingValues, extentFirst, extentLast } from "./facts";

export let laneCount: i32 = 0;
/** By value. It is NONE for a value that crosses no edge. */
export let laneOf: Ints = NO_INTS;
/** The crossing values, by the start of their extents. */
export let valuesByExtent: Ints = NO_INTS;

/** Those of each lane, in the same order, and the place of the one last asked for. */
let owners: Ints = NO_INTS;
let ownerStart: Ints = NO_INTS;
let latestOwner: Ints = NO_INTS;

export function guessExtents(): void {
  for (let index = 0; index < crossingValues.length; index++) {
    const value = crossingValues[index];
    extentLast[value] = closeOverBackEdges(extentFirst[value], extentLast[value]);
  }
}

export function assignLanes(): void {
  laneOf = newNones(valueCount);
  valuesByExtent = sortByKey(crossingValues, extentFirst, blockCount);
  const byEnd = sortByKey(crossingValues, extentLast, blockCount);
  laneCount = packIntervals(valuesByExtent, byEnd, extentFirst, extentLast, laneOf, 0);
  owners = sortByKey(valuesByExtent, laneOf, laneCount);
  ownerStart = keyStart;
  latestOwner = enlarged(ownerStart, laneCount + 1);
}

export function isInExtent(value: i32, position: i32): bool {
  return ((position - extentFirst[value]) | (extentLast[value] - position)) >= 0;
}

/** The value that has a lane at a position. There must be one. */
export function valueInLane(lane: i32, position: i32): i32 {
  const latest = owners[latestOwner[lane]];
  if (isInExtent(latest, position)) return latest;
  let low = ownerStart[lane];
  for (let count = ownerStart[lane + 1] - low; count > 1; count -= count >> 1) {
    const middle = low + (count >> 1);
    low = extentFirst[owners[middle]] <= position ? middle : low;
  }
  latestOwner[lane] = low;
  return owners[low];
}
