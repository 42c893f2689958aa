// Stretches: consecutive positions that are entered only at the first, and left only for the
// position after the last, which all of them reach. Values that a stretch does not touch are live
// in all of it or in none of it, so liveness can cross it in one step.

import { Ints, newInts, newUnsetInts } from "kernel-platform";
import {
  blockCount,
  edgeEnd,
  edgeSource,
  edgeTarget,
  firstEdge,
  incomingEdges,
  incomingStart,
} from "../../model";
import { order, rank } from "../flow/order";

const SHORTEST: i32 = 128;
/** A longer one would be touched by too many values to be of use. */
const LONGEST: i32 = 2048;

/** Whether all positions from `start` on reach `end`. Each is asked about once, so `seen` is never reset. */
function allReach(start: i32, end: i32, seen: Ints, found: Ints): bool {
  found[0] = end;
  let count = 1;
  for (let next = 0; next < count; next++) {
    const block = order[found[next]];
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const source = rank[edgeSource[incomingEdges[index]]];
      if (source < start || source >= end || seen[source]) continue;
      seen[source] = 1;
      found[count] = source;
      count++;
    }
  }
  return count > end - start;
}

/** Where a stretch from `start` must end at the earliest to hold `position`. Past LONGEST if none can. */
function earliestEnd(start: i32, position: i32): i32 {
  const block = order[position];
  let end = position + 1;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    const target = rank[edgeTarget[edge]];
    if (target < start) return start + LONGEST + 1;
    if (target > end) end = target;
  }
  if (position == start) return end;
  for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
    const source = rank[edgeSource[incomingEdges[index]]];
    if (source < start) return start + LONGEST + 1;
    if (source >= end) end = source + 1;
  }
  return end;
}

/** By position: the first position of its stretch, or itself where it is in none. */
export function findStretches(): Ints {
  const seen = newInts(blockCount);
  const found = newUnsetInts(LONGEST + 1);
  const stretchStart = newUnsetInts(blockCount);
  let start = 0;
  let end = 0;
  for (let position = 0; position < blockCount; position++) {
    stretchStart[position] = position;
    let needed = earliestEnd(start, position);
    if (needed > start + LONGEST) {
      start = end = position;
      needed = earliestEnd(start, position);
    }
    if (needed > end) end = needed;
    if (end > start + LONGEST || end == blockCount) {
      start = end = position + 1;
    } else if (end == position + 1 && end - start >= SHORTEST) {
      if (allReach(start, end, seen, found)) {
        for (let member = start; member < end; member++) stretchStart[member] = start;
      }
      start = end;
    }
  }
  return stretchStart;
}
