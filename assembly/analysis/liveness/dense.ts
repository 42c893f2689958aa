// Liveness in one matrix of positions by lanes.

import {
  greatest,
  lowestBit,
  markMemory,
  newInts,
  newUnsetInts,
  releaseMemory,
  writable,
} from "kernel-platform";
import { NONE } from "../../encoding";
import { blockCount, edgeSource, incomingEdges, incomingStart, mentionValue } from "../../model";
import { fitsLiveMatrix, IntList, Worklist } from "../../support";
import { order, rank } from "../flow/order";
import { earliestSource } from "../flow/spans";
import {
  ChangeVisitor,
  ENTRY_READ,
  kindOfDefinition,
  positionOf,
  visitPassedValues,
} from "./equations";
import { definitions, entryReads, extentFirst, extentLast, touchedBlocks } from "./facts";
import { applyTerm, beginMatrix, flowBack, hasMember, live, rowWords } from "./fixpoint";
import { assignLanes, laneCount, laneOf, valuesByExtent } from "./lanes";

/** Each attempt finds more of the values that are read before they are defined. */
const ATTEMPTS: i32 = 3;

function applyToLane(kind: i32, value: i32, position: i32): void {
  if (laneOf[value] != NONE) applyTerm(kind, position, laneOf[value]);
}

function applyTerms(): void {
  for (let index = 0, end = entryReads.length; index < end; index++) {
    applyTerm(ENTRY_READ, positionOf(entryReads[index]), laneOf[mentionValue[entryReads[index]]]);
  }
  for (let index = 0, end = definitions.length; index < end; index++) {
    const definition = definitions[index];
    const lane = laneOf[mentionValue[definition]];
    if (lane != NONE) applyTerm(kindOfDefinition(definition), positionOf(definition), lane);
  }
  visitPassedValues(applyToLane);
}

function propagate(): void {
  const worklist = new Worklist(blockCount);
  for (let index = 0; index < touchedBlocks.length; index++)
    worklist.add(rank[touchedBlocks[index]]);
  for (let position = worklist.take(); position != NONE; position = worklist.take()) {
    const block = order[position];
    for (let index = incomingStart[block], end = incomingStart[block + 1]; index < end; index++) {
      const edge = incomingEdges[index];
      const source = rank[edgeSource[edge]];
      if (flowBack(edge, position, source)) worklist.add(source);
    }
  }
}

/**
 * Gives the whole function to each value that is live on an edge from before its extent, and tells
 * whether there was one. The values that have begun are a stack, from which ended ones drop out.
 */
function widenWrongExtents(): bool {
  const values = valuesByExtent;
  const below = newUnsetInts(values.length + 1);
  const top = values.length;
  const wrong = new IntList(0);
  below[top] = NONE;
  for (let position = 0, next = 0; position < blockCount; position++) {
    for (; next < top && extentFirst[values[next]] == position; next++) {
      below[next] = below[top];
      below[top] = next;
    }
    const earliest = earliestSource[position];
    let above = top;
    for (let at = below[top]; at != NONE && extentFirst[values[at]] > earliest; at = below[at]) {
      const value = values[at];
      const isLive = extentLast[value] >= position && hasMember(live, position, laneOf[value]);
      if (isLive) wrong.push(value);
      if (isLive || extentLast[value] <= position) below[above] = below[at];
      else above = at;
    }
  }
  let hasWidened = false;
  while (wrong.length > 0) {
    const value = wrong.pop();
    if (extentFirst[value] > 0 || extentLast[value] < blockCount - 1) hasWidened = true;
    writable(extentFirst)[value] = 0;
    writable(extentLast)[value] = blockCount - 1;
  }
  return hasWidened;
}

/** Tells whether the sets fit, and are solved. */
export function solveDensely(): bool {
  const mark = markMemory();
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    assignLanes();
    const words = greatest(4, ((laneCount + 127) >> 7) << 2);
    if (!fitsLiveMatrix(blockCount, words)) break;
    beginMatrix(words);
    if (laneCount == 0) return true;
    const solving = markMemory();
    applyTerms();
    propagate();
    const isRight = !widenWrongExtents();
    releaseMemory(solving);
    if (isRight) return true;
    releaseMemory(mark);
  }
  releaseMemory(mark);
  return false;
}

/** As `visitLiveChanges`. */
export function visitChangesInLanes(visit: ChangeVisitor): void {
  const before = newInts(rowWords);
  const owner = newUnsetInts(laneCount);
  for (let position = 0, next = 0; position < blockCount && laneCount > 0; position++) {
    for (; next < valuesByExtent.length && extentFirst[valuesByExtent[next]] == position; next++) {
      const lane = laneOf[valuesByExtent[next]];
      if (hasMember(before, 0, lane)) visit(owner[lane], position, false);
      before[lane >> 5] &= ~(1 << (lane & 31));
      owner[lane] = valuesByExtent[next];
    }
    for (let word = 0; word << 5 < laneCount; word++) {
      const now = live[position * rowWords + word];
      for (let changed = now ^ before[word]; changed != 0; changed &= changed - 1)
        visit(owner[(word << 5) + lowestBit(changed)], position, (now & changed & -changed) != 0);
      before[word] = now;
    }
  }
}
