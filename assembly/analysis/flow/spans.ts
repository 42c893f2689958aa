// How edges lie over the positions of reverse postorder. A span runs from the target of a back edge
// to its source, and on to the end of any span that begins inside it. So spans nest.

import { greatest, Ints, least, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { blockCount, edgeSource, edgeTarget } from "../../model";
import { rank } from "./order";

/** A deeper nest is not climbed, so that the work for each question is bounded. */
const MOST_SPANS_CLIMBED: i32 = 32;

/** By position: the first position with an edge to it, and at most the one before it. */
export let earliestSource: Ints = NO_INTS;
/** By position: the end of the span that it begins, or else itself. */
let spanEnd: Ints = NO_INTS;
/** By position: the start of the innermost span that begins before it and has it, or NONE. */
let enclosingSpan: Ints = NO_INTS;

export function findSpans(): void {
  earliestSource = newUnsetInts(blockCount);
  spanEnd = newUnsetInts(blockCount);
  enclosingSpan = newNones(blockCount);
  for (let position = 0; position < blockCount; position++) {
    earliestSource[position] = position - 1;
    spanEnd[position] = position;
  }
  for (let edge = 0, end = edgeSource.length; edge < end; edge++) {
    const source = rank[edgeSource[edge]];
    const target = rank[edgeTarget[edge]];
    earliestSource[target] = least(earliestSource[target], source);
    spanEnd[target] = greatest(spanEnd[target], source);
  }
  for (let start = blockCount - 1; start >= 0; start--) {
    for (let inner = start + 1; inner <= spanEnd[start]; inner = spanEnd[inner] + 1) {
      enclosingSpan[inner] = start;
      spanEnd[start] = greatest(spanEnd[start], spanEnd[inner]);
    }
  }
}

/** A position, at or after `last`, such that no edge from beyond it enters between `first` and it. */
export function closeOverBackEdges(first: i32, last: i32): i32 {
  let climbed = 0;
  for (let start = last; start > first; start = enclosingSpan[start]) {
    if (climbed == MOST_SPANS_CLIMBED) return blockCount - 1;
    climbed++;
    last = spanEnd[start];
  }
  return last;
}
