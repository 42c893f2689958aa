// A depth-first search of all blocks: from the entry, then from each block that it left unreached.

import {
  Ints,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  writable,
} from "kernel-platform";
import { NONE } from "../../encoding";
import {
  blockCount,
  blockOf,
  edgeEnd,
  edgeTarget,
  firstEdge,
  firstInstruction,
  terminator,
} from "../../model";

/** Reverse postorder. Unreachable blocks come first, so only edges that close a cycle go back. */
export let order: ReadonlyInts = NO_INTS;
/** The position of each block in `order`. */
export let rank: ReadonlyInts = NO_INTS;
/** A block's descendants have the preorder numbers from its own to its `lastDescendant`. */
export let preorder: ReadonlyInts = NO_INTS;
export let lastDescendant: ReadonlyInts = NO_INTS;
export let searchParent: ReadonlyInts = NO_INTS;

/** By block: what turns the numbers of its instructions into their times. */
let timeShift: Ints = NO_INTS;

/** The place of an instruction when the blocks are in reverse postorder. */
export function timeOf(instruction: i32): i32 {
  return instruction + timeShift[blockOf[instruction]];
}

function assignTimes(): void {
  timeShift = newUnsetInts(blockCount);
  for (let position = 0, time = 0; position < blockCount; position++) {
    const block = order[position];
    timeShift[block] = time - firstInstruction[block];
    time += terminator[block] + 1 - firstInstruction[block];
  }
}

export function orderBlocks(): void {
  order = newUnsetInts(blockCount);
  rank = newUnsetInts(blockCount);
  preorder = newNones(blockCount);
  lastDescendant = newUnsetInts(blockCount);
  searchParent = newUnsetInts(blockCount);
  const edgesTaken = newInts(blockCount);
  let visited = 0;
  let unranked = blockCount;

  for (let root = 0; visited < blockCount; root++) {
    if (preorder[root] != NONE) continue;
    writable(preorder)[root] = visited++;
    writable(searchParent)[root] = NONE;
    for (let block = root; block != NONE;) {
      // The last successor is searched first, which leaves the first one first in the order.
      edgesTaken[block]++;
      const edge = edgeEnd[block] - edgesTaken[block];
      if (edge < firstEdge[block]) {
        unranked--;
        writable(lastDescendant)[block] = visited - 1;
        writable(rank)[block] = unranked;
        writable(order)[unranked] = block;
        block = searchParent[block];
      } else if (preorder[edgeTarget[edge]] == NONE) {
        writable(searchParent)[edgeTarget[edge]] = block;
        block = edgeTarget[edge];
        writable(preorder)[block] = visited++;
      }
    }
  }
  assignTimes();
}
