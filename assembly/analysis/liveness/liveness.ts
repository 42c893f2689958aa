// Which values are live into each block. dense.ts solves it where the sets fit one matrix, and
// strips.ts where they do not. Either way, a value is live only within its extent.

import {
  copyRow,
  countMembers,
  Ints,
  lowestBit,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  truncated,
  unite,
  writable,
} from "kernel-platform";
import { EXCEPTION_EDGE, NONE } from "../../encoding";
import {
  argumentStart,
  blockCount,
  edgeArguments,
  edgeEnd,
  edgeKind,
  edgeTarget,
  firstEdge,
  inBank,
  valueCount,
} from "../../model";
import { order, rank } from "../flow/order";
import { solveDensely, visitChangesInLanes } from "./dense";
import { ChangeVisitor } from "./equations";
import { crossesEdges, crossingValues, touchedBlocks } from "./facts";
import { hasMember, live, rowWords } from "./fixpoint";
import { guessExtents, isInExtent, laneOf, laneOwner, seekOwners } from "./lanes";
import { isLiveInStrips, listStrips, solveInStrips, visitChangesInStrips } from "./strips";

export let isDense: bool = true;
/** By block: how many values are live into it. */
export let liveInCount: ReadonlyInts = NO_INTS;
/** The blocks that touch a value or have one live, in reverse postorder. The others need no work. */
export let activeBlocks: ReadonlyInts = NO_INTS;
export let isActive: ReadonlyInts = NO_INTS;

/** The lanes that are live out of `exitBlock`, after a word of zeros for the lane NONE. */
let exitRow: Ints = NO_INTS;
let exitBlock: i32 = NONE;
/** By value, with strips: the last `exitBlock` that passes it along an edge. */
let passedFrom: Ints = NO_INTS;

/** For a value that is live out of a predecessor of the block, so that its lane is its own there. */
function staysLive(block: i32, value: i32): bool {
  return isDense ? hasMember(live, rank[block], laneOf[value]) : isLiveInStrips(rank[block], value);
}

export function isLiveIn(block: i32, value: i32): bool {
  return crossesEdges[value] != 0 && isInExtent(value, rank[block]) && staysLive(block, value);
}

/** Of the values at some bits' offsets from `first` in `values`, the bits of those that stay live. */
export function selectStayingLive(block: i32, values: ReadonlyInts, first: i32, bits: i32): i32 {
  let selected = 0;
  if (!isDense) {
    for (let rest = bits; rest != 0; rest &= rest - 1) {
      if (staysLive(block, values[first + lowestBit(rest)])) selected |= rest & -rest;
    }
    return selected;
  }
  const row = rank[block] * rowWords;
  for (let rest = bits; rest != 0; rest &= rest - 1) {
    const lane = laneOf[values[first + lowestBit(rest)]];
    selected |= ((live[row + (lane >> 5)] >> (lane & 31)) & 1) << lowestBit(rest);
  }
  return selected;
}

export function isLiveInHandler(block: i32, value: i32): bool {
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    if (edgeKind[edge] == EXCEPTION_EDGE && isLiveIn(edgeTarget[edge], value)) return true;
  }
  return false;
}

/** Prepares `isLiveOut` for a block. */
export function lookAtExit(block: i32): void {
  exitBlock = block;
  if (isDense) {
    copyRow(exitRow, 1, live, blockCount * rowWords, rowWords);
    for (let edge = firstEdge[block], end = edgeEnd[block]; edge < end; edge++) {
      unite(exitRow, 1, live, rank[edgeTarget[edge]] * rowWords, rowWords);
    }
  }
  if (edgeArguments.length == 0) return;
  for (
    let index = argumentStart[firstEdge[block]];
    index < argumentStart[edgeEnd[block]];
    index++
  ) {
    const value = edgeArguments[index];
    if (!isDense) passedFrom[value] = block;
    else if (inBank(value)) exitRow[1 + (laneOf[value] >> 5)] |= 1 << (laneOf[value] & 31);
  }
}

function isLiveOutInStrips(value: i32): bool {
  if (passedFrom[value] == exitBlock) return true;
  if (!crossesEdges[value]) return false;
  for (let edge = firstEdge[exitBlock]; edge < edgeEnd[exitBlock]; edge++) {
    if (isLiveIn(edgeTarget[edge], value)) return true;
  }
  return false;
}

/** The block must touch the value. */
export function isLiveOut(value: i32): bool {
  if (!isDense) return isLiveOutInStrips(value);
  const lane = laneOf[value];
  return ((exitRow[1 + (lane >> 5)] >> (lane & 31)) & 1) != 0;
}

/** Writes the values that are live into each block to `values`, from `nextFree[block]` on. */
export function listLiveIns(values: Ints, nextFree: Ints): void {
  if (!isDense) {
    listStrips(values, nextFree);
    return;
  }
  for (let index = 0; index < activeBlocks.length; index++) {
    const position = rank[activeBlocks[index]];
    let at = nextFree[activeBlocks[index]];
    seekOwners(position);
    for (let word = 0; word < rowWords; word++) {
      for (let bits = live[position * rowWords + word]; bits != 0; bits &= bits - 1) {
        values[at++] = laneOwner[(word << 5) + lowestBit(bits)];
      }
    }
  }
}

function listActiveBlocks(): void {
  isActive = newInts(blockCount);
  for (let index = 0; index < touchedBlocks.length; index++)
    writable(isActive)[touchedBlocks[index]] = 1;
  activeBlocks = touchedBlocks;
  if (crossingValues.length == 0) return;
  const blocks = newUnsetInts(blockCount);
  let count = 0;
  for (let position = 0; position < blockCount; position++) {
    const block = order[position];
    if (isDense) writable(liveInCount)[block] = countMembers(live, position * rowWords, rowWords);
    writable(isActive)[block] |= liveInCount[block] > 0 ? 1 : 0;
    blocks[count] = block;
    count += isActive[block];
  }
  activeBlocks = truncated(blocks, count);
}

export function solveLiveSets(): void {
  liveInCount = newInts(blockCount);
  guessExtents();
  isDense = solveDensely();
  if (isDense) {
    exitRow = newInts(1 + rowWords);
  } else {
    solveInStrips(writable(liveInCount));
    passedFrom = newNones(valueCount);
  }
}

export function solveLiveness(): void {
  solveLiveSets();
  listActiveBlocks();
}

/** Visits, in no order, each position where a value begins or ceases to be live into the block. */
export function visitLiveChanges(visit: ChangeVisitor): void {
  if (isDense) visitChangesInLanes(visit);
  else visitChangesInStrips(visit);
}
