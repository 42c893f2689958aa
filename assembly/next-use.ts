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
} from "./liveness/chains";
import { isLiveIn } from "./liveness/liveness";
import { Worklist } from "./worklist";

/** Distances count instructions, with a step for each unlikely edge and each exit from a loop. */
export const LOOP_EXIT_STEP: i32 = 1 << 16;
const UNLIKELY_STEP: f64 = 8;
const LEAST_PROBABILITY: f64 = 0.004;
export const FAR: i32 = 1 << 29;
/** The chance that a value is read before the next call, on a scale up to this. */
export const CERTAIN: i32 = 1024;
const SPARE_ENTRIES: i32 = 6;

// The lists, at the entry of each block and with its parameters.
export let nearStart: Ints = NO_INTS;
export let nearEnd: Ints = NO_INTS;
export let nearValue: Ints = NO_INTS;
export let nearDistance: Ints = NO_INTS;
export let nearChance: Ints = NO_INTS;

// The merged lists of one block's successors. The arrays by value are valid where `mergedIn` is.
let merge: i32 = 0;
let mergedIn: Ints = NO_INTS;
let mergedDistance: Ints = NO_INTS;
let mergedChance: Floats = NO_FLOATS;
let merged: Ints = NO_INTS;
let mergedCount: i32 = 0;
/** What the edge at hand passes to a parameter. It is NONE for other values. */
let passedTo: Ints = NO_INTS;

/** Orders values by how well they can do without a register. */
export function remoteness(distance: i32, chance: i32): i32 {
  return distance + ((CERTAIN - chance) >> 2);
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
  let step = toInt(UNLIKELY_STEP / (chance + LEAST_PROBABILITY) - UNLIKELY_STEP);
  if (leavesLoop(edge)) step += LOOP_EXIT_STEP;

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
    const distance = nearDistance[entry] + step;
    if (distance < mergedDistance[value]) mergedDistance[value] = distance;
    mergedChance[value] += chance * nearChance[entry];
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

function chanceOf(value: i32): i32 {
  const chance = toInt(mergedChance[value]);
  return chance < CERTAIN ? chance : CERTAIN;
}

export function remotenessAtExit(value: i32): i32 {
  if (mergedIn[value] != merge) return remoteness(FAR, 0);
  return remoteness(mergedDistance[value], chanceOf(value));
}

function setEntry(entry: i32, value: i32, distance: i32, chance: i32): void {
  nearValue[entry] = value;
  nearDistance[entry] = distance;
  nearChance[entry] = chance;
}

/** Adds to a list that is kept in order because not all live values fit. */
function insertEntry(block: i32, value: i32, distance: i32, chance: i32): void {
  const key = remoteness(distance, chance);
  let entry = nearEnd[block];
  if (entry < nearStart[block + 1]) nearEnd[block]++;
  else if (key < remoteness(nearDistance[entry - 1], nearChance[entry - 1])) entry--;
  else return;
  for (; entry > nearStart[block]; entry--) {
    if (remoteness(nearDistance[entry - 1], nearChance[entry - 1]) <= key) break;
    setEntry(entry, nearValue[entry - 1], nearDistance[entry - 1], nearChance[entry - 1]);
  }
  setEntry(entry, value, distance, chance);
}

function addEntry(block: i32, value: i32, distance: i32, chance: i32): void {
  if (entryPressure[block] > nearStart[block + 1] - nearStart[block]) {
    insertEntry(block, value, distance, chance);
  } else {
    setEntry(nearEnd[block], value, distance, chance);
    nearEnd[block]++;
  }
}

/** Lists a value that the block does not read, and marks it as dealt with. */
function addPassingValue(block: i32, value: i32): void {
  const distance = mergedDistance[value] + terminator[block] + 1 - firstInstruction[block];
  addEntry(block, value, distance < FAR ? distance : FAR, callCount[block] ? 0 : chanceOf(value));
  mergedIn[value] = NONE;
}

function listNearValues(block: i32): void {
  mergeSuccessors(block);
  nearEnd[block] = nearStart[block];
  const first = firstInstruction[block];
  for (let index = entryReadStart[block + 1] - 2; index >= entryReadStart[block]; index -= 2) {
    const value = entryReads[index];
    if (entryReads[index + 1] == BEYOND) {
      include(value);
      addPassingValue(block, value);
    } else {
      const reader = mentionInstruction[entryReads[index + 1]];
      addEntry(block, value, reader - first, reader <= nextCall[first] ? CERTAIN : 0);
      mergedIn[value] = NONE;
    }
  }
  for (let index = 0; index < mergedCount; index++) {
    const value = merged[index];
    if (mergedIn[value] == merge && isLiveIn(block, value)) addPassingValue(block, value);
  }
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
  nearDistance = newUnsetInts(nearStart[blockCount]);
  nearChance = newUnsetInts(nearStart[blockCount]);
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
