// Next uses as rows over the lanes of liveness: for each block, the distance of each lane and then
// its chance. Vector operations carry a row over an edge. A lane that is not live is FAR.

import {
  blendRows,
  greatest,
  Ints,
  least,
  newInts,
  newUnsetInts,
  newUnsetShorts,
  NO_INTS,
  NO_SHORTS,
  Shorts,
  shortsBelow,
  toInt,
} from "kernel-platform";
import { NONE } from "../../encoding";
import {
  argumentFor,
  blockCount,
  edgeEnd,
  edgeTarget,
  firstEdge,
  firstInstruction,
  hasParameters,
  mentionInstruction,
  mentionValue,
  parameters,
  parameterStart,
  stepsBetween,
  terminator,
} from "../../model";
import { probability } from "../flow/frequencies";
import { loopHeader } from "../flow/loops";
import {
  entryPressure,
  firstLeaving,
  leavingDefinitions,
  leavingEnd,
  parameterIsLive,
} from "../liveness/chains";
import { entryReadEnd, entryReads, firstEntryRead } from "../liveness/facts";
import { laneCount, laneOf } from "../liveness/lanes";
import { activeBlocks } from "../liveness/liveness";
import { callCount, nextCall } from "../liveness/physical";
import { CERTAIN, FAR, outlookOf, stepOver } from "./outlook";

/** Chances have these bits more in a row, so that many small shares still add up. */
const FINE_BITS: i32 = 6;
/** A share of one, as nearly as a short can say. */
const WHOLE: i32 = 0x7fff;

let rows: Shorts = NO_SHORTS;
/** The lanes, rounded up to whole vectors. */
let width: i32 = 0;
/** By block: the offset of its row, with its parameters. Until it has one, zero, where all is FAR. */
let rowOf: Ints = NO_INTS;
/** By edge: its terms for `blendRows`. */
let edgeTerms: Ints = NO_INTS;
let spareRow: i32 = 0;
let mergedRow: i32 = 0;

function setLane(row: i32, lane: i32, distance: i32, fineChance: i32): void {
  rows[row + lane] = distance;
  rows[row + width + lane] = fineChance;
}

/** The row of an edge's target, with each argument in the place of its parameter. */
function rowWithArguments(edge: i32): i32 {
  const target = edgeTarget[edge];
  const row = rowOf[target];
  blendRows(rows, spareRow, row, WHOLE << 16, 0, 0, width);
  for (let index = parameterStart[target]; index < parameterStart[target + 1]; index++) {
    if (parameterIsLive[index]) setLane(spareRow, laneOf[parameters[index]], FAR, 0);
  }
  for (let index = parameterStart[target]; index < parameterStart[target + 1]; index++) {
    if (!parameterIsLive[index]) continue;
    const from = row + laneOf[parameters[index]];
    const lane = laneOf[argumentFor(edge, index)];
    const chance = greatest(rows[spareRow + width + lane], rows[from + width]);
    setLane(spareRow, lane, least(rows[spareRow + lane], rows[from]), chance);
  }
  return spareRow;
}

/** An edge's terms as they are `length` instructions before it, where `shares` masks the share. */
function termsBefore(edge: i32, length: i32, shares: i32): i32 {
  return (edgeTerms[edge] & ~FAR & shares) | least((edgeTerms[edge] & FAR) + length, FAR);
}

/** Sets a row from the block's successors. */
function blendSuccessors(row: i32, block: i32, length: i32, shares: i32): void {
  let edge = firstEdge[block];
  const end = edgeEnd[block];
  let sum = 0;
  let sumTerms = 0;
  if (edge + 1 < end && !hasParameters(edgeTarget[edge])) {
    sum = rowOf[edgeTarget[edge]];
    sumTerms = termsBefore(edge, length, shares);
    edge++;
  }
  if (edge == end) blendRows(rows, row, 0, 0, 0, 0, width);
  for (; edge < end; edge++) {
    const next = hasParameters(edgeTarget[edge]) ? rowWithArguments(edge) : rowOf[edgeTarget[edge]];
    blendRows(rows, row, sum, sumTerms, next, termsBefore(edge, length, shares), width);
    sum = row;
    sumTerms = WHOLE << 16;
  }
}

/** The row must not be one that the block's successors have. */
function fillRow(row: i32, block: i32): void {
  const first = firstInstruction[block];
  blendSuccessors(
    row,
    block,
    stepsBetween(first, terminator[block] + 1),
    callCount[block] == 0 ? -1 : 0,
  );
  for (let index = firstLeaving[block], end = leavingEnd[block]; index < end; index++) {
    setLane(row, laneOf[mentionValue[leavingDefinitions[index]]], FAR, 0);
  }
  const call = nextCall[first];
  for (let index = firstEntryRead[block], end = entryReadEnd[block]; index < end; index++) {
    const reader = mentionInstruction[entryReads[index]];
    const chance = reader <= call ? CERTAIN << FINE_BITS : 0;
    setLane(
      row,
      laneOf[mentionValue[entryReads[index]]],
      least(stepsBetween(first, reader), FAR),
      chance,
    );
  }
  rowOf[block] = row;
}

/** Two sweeps carry distances round a loop. */
export function fillRows(): void {
  width = (laneCount + 7) & ~7;
  rows = newUnsetShorts((activeBlocks.length + 4) * 2 * width);
  rowOf = newInts(blockCount);
  edgeTerms = newUnsetInts(edgeTarget.length);
  for (let lane = 0; lane < width; lane++) setLane(0, lane, FAR, 0);
  spareRow = 2 * width;
  mergedRow = 4 * width;
  let free = 6 * width;
  for (let index = activeBlocks.length - 1; index >= 0; index--) {
    const block = activeBlocks[index];
    for (let edge = firstEdge[block], end = edgeEnd[block]; edge < end; edge++) {
      edgeTerms[edge] = (toInt(probability[edge] * WHOLE + 0.5) << 16) | stepOver(edge);
    }
    if (entryPressure[block] == 0) continue;
    fillRow(free, block);
    free += 2 * width;
  }
  for (let index = activeBlocks.length - 1; index >= 0; index--) {
    const block = activeBlocks[index];
    const former = rowOf[block];
    if (loopHeader[block] == NONE || former == 0) continue;
    fillRow(free, block);
    free = former;
  }
}

function outlookInLane(row: i32, lane: i32): i32 {
  const chance = (rows[row + width + lane] + (1 << (FINE_BITS - 1))) >> FINE_BITS;
  return outlookOf(rows[row + lane], least(chance, CERTAIN));
}

export function outlookInRow(block: i32, value: i32): i32 {
  return outlookInLane(rowOf[block], laneOf[value]);
}

/** A bit for each of the 32 lanes from `first` on whose distance at a block is below `horizon`. */
export function lanesWithin(block: i32, first: i32, horizon: i32): i32 {
  return horizon > FAR
    ? -1
    : shortsBelow(rows, rowOf[block] + first, horizon, least(width - first, 32));
}

/** Prepares `outlookInMergedRows` for a block. */
export function mergeRows(block: i32): void {
  blendSuccessors(mergedRow, block, 0, -1);
}

export function outlookInMergedRows(value: i32): i32 {
  return outlookInLane(mergedRow, laneOf[value]);
}
