// The loop nesting forest, by Havlak's method: innermost loops first, each collapsed into its
// header once found. The header of an irreducible loop is its first block in the search.

import {
  Ints,
  markMemory,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  releaseMemory,
  writable,
} from "kernel-platform";
import { NONE } from "../../encoding";
import { blockCount, edgeSource, edgeTarget, incomingEdges, incomingStart } from "../../model";
import { findSet } from "../../support";
import { lastDescendant, order, preorder, rank } from "./order";

/** The header of a block's innermost loop, or NONE. A header belongs to its own loop. */
export let loopHeader: ReadonlyInts = NO_INTS;
/** As `loopHeader`, except that a header has the header of the loop around its own. */
export let enclosingLoop: ReadonlyInts = NO_INTS;
export let loopDepth: ReadonlyInts = NO_INTS;
/**
 * The forward edges that enter each block, as linked lists. An edge into the side of an
 * irreducible loop is listed under the header, so that every loop seems to have one entry.
 */
export let firstEntering: Ints = NO_INTS;
export let nextEntering: Ints = NO_INTS;

/** A union-find of blocks into the outermost loops found so far. */
let collapsedInto: Ints = NO_INTS;
let pending: Ints = NO_INTS;
let pendingCount: i32 = 0;

/** Whether an edge leaves its source's innermost loop. It guides costs, never correctness. */
export function leavesLoop(edge: i32): bool {
  const source = edgeSource[edge];
  const target = edgeTarget[edge];
  const isInOther = loopHeader[source] != loopHeader[target] ? 1 : 0;

  return (isInOther & (loopDepth[target] <= loopDepth[source] ? 1 : 0)) != 0;
}

function addEntering(block: i32, edge: i32): void {
  nextEntering[edge] = firstEntering[block];
  firstEntering[block] = edge;
}

function absorb(header: i32, block: i32): void {
  const member = findSet(collapsedInto, block);
  if (member == header) return;
  collapsedInto[member] = header;
  writable(enclosingLoop)[member] = header;
  if (loopHeader[member] == NONE) writable(loopHeader)[member] = header;
  pending[pendingCount] = member;
  pendingCount++;
}

function absorbPredecessors(header: i32, member: i32): void {
  let edge = firstEntering[member];
  firstEntering[member] = NONE;
  while (edge != NONE) {
    const next = nextEntering[edge];
    const number = preorder[edgeSource[edge]];
    const isInside = number >= preorder[header] && number <= lastDescendant[header];
    addEntering(isInside ? member : header, edge);
    if (isInside) absorb(header, edgeSource[edge]);
    edge = next;
  }
}

function findLoopAt(block: i32): void {
  for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
    const edge = incomingEdges[index];
    if (rank[edgeSource[edge]] < rank[block]) {
      addEntering(block, edge);
    } else {
      writable(loopHeader)[block] = block;
      absorb(block, edgeSource[edge]);
    }
  }
  while (pendingCount > 0) {
    pendingCount--;
    absorbPredecessors(block, pending[pendingCount]);
  }
}

export function findLoops(): void {
  loopHeader = newNones(blockCount);
  enclosingLoop = newNones(blockCount);
  loopDepth = newUnsetInts(blockCount);
  firstEntering = newNones(blockCount);
  nextEntering = newUnsetInts(edgeSource.length);
  const mark = markMemory();
  collapsedInto = newNones(blockCount);
  pending = newUnsetInts(blockCount);
  for (let position = blockCount - 1; position >= 0; position--) findLoopAt(order[position]);
  releaseMemory(mark);
  for (let position = 0; position < blockCount; position++) {
    const block = order[position];
    const outer = enclosingLoop[block] == NONE ? 0 : loopDepth[enclosingLoop[block]];
    writable(loopDepth)[block] = loopHeader[block] == block ? outer + 1 : outer;
  }
}
