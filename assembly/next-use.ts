// Next uses across blocks. Each block lists the live values that it needs soonest, a few more than
// there are registers, so the work does not grow with the values that merely pass through.
// A value that is not listed is as far as can be.

import {
  countBits,
  Floats,
  Ints,
  newFloats,
  newInts,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
  toInt,
} from "kernel-platform";
import { inBank, offered } from "./bank";
import { firstInstruction, mentionInstruction, terminator } from "./code";
import { NONE } from "./encoding";
import { probability } from "./flow/frequencies";
import { leavesLoop, loopHeader } from "./flow/loops";
import { order, rank } from "./flow/order";
import {
  argumentFor,
  blockCount,
  edgeEnd,
  edgeSource,
  edgeTarget,
  firstEdge,
  hasParameters,
  incomingEdges,
  incomingStart,
  parameters,
  parameterStart,
  valueCount,
} from "./function";
import {
  BEYOND,
  callCount,
  entryPressure,
  entryReads,
  entryReadStart,
  nextCall,
  origins,
  originStart,
} from "./liveness/chains";
import { Worklist } from "./worklist";

/** Distances count instructions, with a step for each unlikely edge and each exit from a loop. */
export const LOOP_EXIT_STEP: i32 = 1 << 14;
const UNLIKELY_STEP: f64 = 8;
const LEAST_PROBABILITY: f64 = 0.004;
export const FAR: i32 = (1 << 22) - 1024;
/** The chance that a value is read before the next call, on a scale up to this. */
export const CERTAIN: i32 = 256;
const CHANCE_BITS: i32 = 9;
const SPARE_ENTRIES: i32 = 3;

// The lists, at the entry of each block and with its parameters.
export let nearStart: Ints = NO_INTS;
export let nearEnd: Ints = NO_INTS;
export let nearValue: Ints = NO_INTS;
/** An outlook is a remoteness and a chance in one word, so that the lesser is the nearer. */
export let nearOutlook: Ints = NO_INTS;

// The merged lists of one block's successors. The arrays by value are valid where `mergedIn` is.
let merge: i32 = 0;
let mergedIn: Ints = NO_INTS;
let mergedDistance: Ints = NO_INTS;
let mergedChance: Floats = NO_FLOATS;
let merged: Ints = NO_INTS;
let mergedCount: i32 = 0;
/** By value: the last merge for whose block it is read or defined there. */
let settledIn: Ints = NO_INTS;
/** What the edge at hand passes to a parameter. It is NONE for other values. */
let passedTo: Ints = NO_INTS;

export function outlookOf(distance: i32, chance: i32): i32 {
  const doubt = CERTAIN - chance;
  return (((distance < FAR ? distance : FAR) + doubt) << CHANCE_BITS) | doubt;
}

/** Orders values by how well they can do without a register. */
export function remotenessOf(outlook: i32): i32 {
  return outlook >> CHANCE_BITS;
}

export function chanceOf(outlook: i32): i32 {
  return CERTAIN - (outlook & ((1 << CHANCE_BITS) - 1));
}

export function distanceOf(outlook: i32): i32 {
  return remotenessOf(outlook) - (outlook & ((1 << CHANCE_BITS) - 1));
}

function stepOver(edge: i32): i32 {
  const step = toInt(UNLIKELY_STEP / (probability[edge] + LEAST_PROBABILITY) - UNLIKELY_STEP);
  return leavesLoop(edge) ? step + LOOP_EXIT_STEP : step;
}

function include(value: i32): void {
  if (mergedIn[value] == merge) return;
  mergedIn[value] = merge;
  mergedDistance[value] = FAR;
  mergedChance[value] = 0;
  merged[mergedCount] = value;
  mergedCount++;
}

function mergeEdge(edge: i32): void {
  const target = edgeTarget[edge];
  const chance = probability[edge];
  const step = stepOver(edge);
  const firstParameter = parameterStart[target];
  const parameterEnd = parameterStart[target + 1];
  for (let index = firstParameter; index < parameterEnd; index++) {
    passedTo[parameters[index]] = argumentFor(edge, index);
    // An argument is live even where its parameter is dead.
    if (inBank(parameters[index])) include(argumentFor(edge, index));
  }
  for (let entry = nearStart[target]; entry < nearEnd[target]; entry++) {
    let value = nearValue[entry];
    if (parameterEnd > firstParameter && passedTo[value] != NONE) value = passedTo[value];
    include(value);
    const distance = distanceOf(nearOutlook[entry]) + step;
    if (distance < mergedDistance[value]) mergedDistance[value] = distance;
    mergedChance[value] += chance * chanceOf(nearOutlook[entry]);
  }
  for (let index = firstParameter; index < parameterEnd; index++)
    passedTo[parameters[index]] = NONE;
}

/** Prepares `remotenessAtExit` for a block. */
export function mergeSuccessors(block: i32): void {
  merge++;
  mergedCount = 0;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) mergeEdge(edge);
}

function mergedChanceOf(value: i32): i32 {
  const chance = toInt(mergedChance[value]);
  return chance < CERTAIN ? chance : CERTAIN;
}

export function remotenessAtExit(value: i32): i32 {
  if (mergedIn[value] != merge) return FAR + CERTAIN;
  return remotenessOf(outlookOf(mergedDistance[value], mergedChanceOf(value)));
}

/** Adds to a list that ends at `end`, and returns its new end. One that cannot hold all is kept in order. */
function addEntry(start: i32, end: i32, limit: i32, isSorted: bool, value: i32, outlook: i32): i32 {
  let entry = end;
  if (end == limit) {
    if (outlook >= nearOutlook[end - 1]) return end;
    entry--;
  }
  for (; isSorted && entry > start && nearOutlook[entry - 1] > outlook; entry--) {
    nearValue[entry] = nearValue[entry - 1];
    nearOutlook[entry] = nearOutlook[entry - 1];
  }
  nearValue[entry] = value;
  nearOutlook[entry] = outlook;
  return end == limit ? end : end + 1;
}

function listNearValues(block: i32): void {
  const start = nearStart[block];
  const limit = nearStart[block + 1];
  const isSorted = entryPressure[block] > limit - start;
  const first = firstInstruction[block];
  const edge = firstEdge[block];
  // Most blocks with one successor can take its list as it is. A block must not read its own.
  const isPlain =
    edgeEnd[block] == edge + 1 && edgeTarget[edge] != block && !hasParameters(edgeTarget[edge]);
  if (isPlain) merge++;
  else mergeSuccessors(block);

  let end = start;
  for (let index = entryReadStart[block + 1] - 2; index >= entryReadStart[block]; index -= 2) {
    if (entryReads[index + 1] == BEYOND) continue;
    const reader = mentionInstruction[entryReads[index + 1]];
    const outlook = outlookOf(reader - first, reader <= nextCall[first] ? CERTAIN : 0);
    end = addEntry(start, end, limit, isSorted, entryReads[index], outlook);
    settledIn[entryReads[index]] = merge;
  }
  for (let index = originStart[block]; index < originStart[block + 1]; index++)
    settledIn[origins[index]] = merge;

  const length = terminator[block] + 1 - first;
  const chanceMask = callCount[block] == 0 ? -1 : 0;
  if (isPlain) {
    const step = length + stepOver(edge);
    for (
      let entry = nearStart[edgeTarget[edge]], last = nearEnd[edgeTarget[edge]];
      entry < last;
      entry++
    ) {
      if (settledIn[nearValue[entry]] == merge) continue;
      const outlook = outlookOf(
        distanceOf(nearOutlook[entry]) + step,
        chanceOf(nearOutlook[entry]) & chanceMask,
      );
      end = addEntry(start, end, limit, isSorted, nearValue[entry], outlook);
    }
  } else {
    for (let index = 0; index < mergedCount; index++) {
      const value = merged[index];
      if (settledIn[value] == merge) continue;
      const outlook = outlookOf(mergedDistance[value] + length, mergedChanceOf(value) & chanceMask);
      end = addEntry(start, end, limit, isSorted, value, outlook);
    }
  }
  nearEnd[block] = end;
}

export function findNextUses(): void {
  const capacity = countBits(offered) + SPARE_ENTRIES;
  nearStart = newUnsetInts(blockCount + 1);
  nearEnd = newUnsetInts(blockCount);
  nearStart[0] = 0;
  const worklist = new Worklist(blockCount);
  for (let block = 0; block < blockCount; block++) {
    nearEnd[block] = nearStart[block];
    const entries = entryPressure[block] < capacity ? entryPressure[block] : capacity;
    nearStart[block + 1] = nearStart[block] + entries;
    if (entries > 0) worklist.add(rank[block]);
  }
  nearValue = newUnsetInts(nearStart[blockCount]);
  nearOutlook = newUnsetInts(nearStart[blockCount]);
  settledIn = newNones(valueCount);
  merge = 0;
  mergedIn = newNones(valueCount);
  mergedDistance = newUnsetInts(valueCount);
  mergedChance = newFloats(valueCount);
  merged = newUnsetInts(valueCount);
  passedTo = newNones(valueCount);

  // Two visits carry distances round a loop. More follow only while a list still grows.
  const visits = newInts(blockCount);
  const longest = newInts(blockCount);
  for (let position = worklist.take(); position != NONE; position = worklist.take()) {
    const block = order[position];
    listNearValues(block);
    visits[block]++;
    const grew = nearEnd[block] > longest[block];
    if (grew) longest[block] = nearEnd[block];
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const source = edgeSource[incomingEdges[index]];
      if (entryPressure[source] == 0) continue;
      const hasRoom = nearEnd[source] < nearStart[source + 1];
      if ((grew && hasRoom) || (visits[source] < 2 && loopHeader[source] != NONE)) {
        worklist.add(rank[source]);
      }
    }
  }
}
