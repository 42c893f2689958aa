// The loops that a value only passes through. It can leave its register there for the price of
// entering the loop, however hot the inside is.

import { Floats, Ints, newFloats, newNones, NO_FLOATS, NO_INTS } from "kernel-platform";
import { edgeFrequency, enclosingLoop, loopHeader, rank } from "../../analysis";
import { NONE } from "../../encoding";
import { blockCount, edgeSource, edgeTarget } from "../../model";

/** Deeper nests are not climbed, so that the work for each question is bounded. */
const MOST_LOOPS_CLIMBED: i32 = 16;

// By header: the last value found to be mentioned in the loop, and how often the loop is entered.
let mentionedBy: Ints = NO_INTS;
let entries: Floats = NO_FLOATS;

export function beginIdleLoops(): void {
  mentionedBy = newNones(blockCount);
  entries = newFloats(blockCount);
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    const target = edgeTarget[edge];
    if (rank[edgeSource[edge]] < rank[target]) entries[target] += edgeFrequency[edge];
  }
}

export function entriesOf(header: i32): f64 {
  return entries[header];
}

export function noteMentionIn(block: i32, value: i32): void {
  let header = loopHeader[block];
  for (let left = MOST_LOOPS_CLIMBED; left > 0 && header != NONE; left--) {
    if (mentionedBy[header] == value) return;
    mentionedBy[header] = value;
    header = enclosingLoop[header];
  }
}

/** The outermost loop around a block without a mention of the value last noted, or NONE. */
export function idleLoopAround(block: i32, value: i32): i32 {
  let idle = NONE;
  let header = loopHeader[block];
  for (let left = MOST_LOOPS_CLIMBED; left > 0 && header != NONE; left--) {
    if (mentionedBy[header] == value) break;
    idle = header;
    header = enclosingLoop[header];
  }
  return idle;
}
