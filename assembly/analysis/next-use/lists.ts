// Next uses where too many values are in flight for rows. Each block lists the live values that it
// needs soonest, so the work does not grow with the values that merely pass through.
// A value that is not listed is as far as can be.

import {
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
import { NONE } from "../../encoding";
import {
  argumentFor,
  blockCount,
  edgeEnd,
  edgeSource,
  edgeTarget,
  firstEdge,
  firstInstruction,
  hasParameters,
  inBank,
  incomingEdges,
  incomingStart,
  mentionInstruction,
  mentionValue,
  parameters,
  parameterStart,
  stepsBetween,
  terminator,
  valueCount,
} from "../../model";
import { Worklist } from "../../support";
import { probability } from "../flow/frequencies";
import { loopHeader } from "../flow/loops";
import { order, rank } from "../flow/order";
import { entryPressure, firstLeaving, leavingDefinitions, leavingEnd } from "../liveness/chains";
import { entryReadEnd, entryReads, firstEntryRead } from "../liveness/facts";
import { callCount, nextCall } from "../liveness/physical";
import { CERTAIN, chanceOf, distanceOf, FAR, outlookOf, stepOver } from "./outlook";

// The lists, at the entry of each block and with its parameters.
export let listStart: Ints = NO_INTS;
export let listEnd: Ints = NO_INTS;
export let listedValue: Ints = NO_INTS;

export let listedOutlook: Ints = NO_INTS;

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
  for (let entry = listStart[target]; entry < listEnd[target]; entry++) {
    let value = listedValue[entry];
    if (parameterEnd > firstParameter && passedTo[value] != NONE) value = passedTo[value];
    include(value);
    const distance = distanceOf(listedOutlook[entry]) + step;
    if (distance < mergedDistance[value]) mergedDistance[value] = distance;
    mergedChance[value] += chance * chanceOf(listedOutlook[entry]);
  }
  for (let index = firstParameter; index < parameterEnd; index++)
    passedTo[parameters[index]] = NONE;
}

/** Prepares `outlookInMergedLists` for a block. */
export function mergeLists(block: i32): void {
  merge++;
  mergedCount = 0;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) mergeEdge(edge);
}

function mergedChanceOf(value: i32): i32 {
  const chance = toInt(mergedChance[value]);
  return chance < CERTAIN ? chance : CERTAIN;
}

export function outlookInMergedLists(value: i32): i32 {
  if (mergedIn[value] != merge) return outlookOf(FAR, 0);
  return outlookOf(mergedDistance[value], mergedChanceOf(value));
}

export function outlookInList(block: i32, value: i32): i32 {
  for (let entry = listStart[block]; entry < listEnd[block]; entry++) {
    if (listedValue[entry] == value) return listedOutlook[entry];
  }
  return outlookOf(FAR, 0);
}

/** Adds to a list that ends at `end`, and returns its new end. One that cannot hold all is kept in order. */
function addEntry(start: i32, end: i32, limit: i32, isSorted: bool, value: i32, outlook: i32): i32 {
  let entry = end;
  if (end == limit) {
    if (outlook >= listedOutlook[end - 1]) return end;
    entry--;
  }
  for (; isSorted && entry > start && listedOutlook[entry - 1] > outlook; entry--) {
    listedValue[entry] = listedValue[entry - 1];
    listedOutlook[entry] = listedOutlook[entry - 1];
  }
  listedValue[entry] = value;
  listedOutlook[entry] = outlook;
  return end == limit ? end : end + 1;
}

function fillList(block: i32): void {
  const start = listStart[block];
  const limit = listStart[block + 1];
  const isSorted = entryPressure[block] > limit - start;
  const first = firstInstruction[block];
  const edge = firstEdge[block];
  // Most blocks with one successor can take its list as it is. A block must not read its own.
  const isPlain =
    edgeEnd[block] == edge + 1 && edgeTarget[edge] != block && !hasParameters(edgeTarget[edge]);
  if (isPlain) merge++;
  else mergeLists(block);

  let end = start;
  for (let index = firstEntryRead[block]; index < entryReadEnd[block]; index++) {
    const value = mentionValue[entryReads[index]];
    const reader = mentionInstruction[entryReads[index]];
    const outlook = outlookOf(stepsBetween(first, reader), reader <= nextCall[first] ? CERTAIN : 0);
    end = addEntry(start, end, limit, isSorted, value, outlook);
    settledIn[value] = merge;
  }
  for (let index = firstLeaving[block]; index < leavingEnd[block]; index++)
    settledIn[mentionValue[leavingDefinitions[index]]] = merge;

  const length = stepsBetween(first, terminator[block] + 1);
  const chanceMask = callCount[block] == 0 ? -1 : 0;
  if (isPlain) {
    const step = length + stepOver(edge);
    for (
      let entry = listStart[edgeTarget[edge]], last = listEnd[edgeTarget[edge]];
      entry < last;
      entry++
    ) {
      if (settledIn[listedValue[entry]] == merge) continue;
      const outlook = outlookOf(
        distanceOf(listedOutlook[entry]) + step,
        chanceOf(listedOutlook[entry]) & chanceMask,
      );
      end = addEntry(start, end, limit, isSorted, listedValue[entry], outlook);
    }
  } else {
    for (let index = 0; index < mergedCount; index++) {
      const value = merged[index];
      if (settledIn[value] == merge) continue;
      const outlook = outlookOf(mergedDistance[value] + length, mergedChanceOf(value) & chanceMask);
      end = addEntry(start, end, limit, isSorted, value, outlook);
    }
  }
  listEnd[block] = end;
}

/** No list is longer than `capacity`. */
export function fillLists(capacity: i32): void {
  listStart = newUnsetInts(blockCount + 1);
  listEnd = newUnsetInts(blockCount);
  listStart[0] = 0;
  const worklist = new Worklist(blockCount);
  for (let block = 0; block < blockCount; block++) {
    listEnd[block] = listStart[block];
    const entries = entryPressure[block] < capacity ? entryPressure[block] : capacity;
    listStart[block + 1] = listStart[block] + entries;
    if (entries > 0) worklist.add(rank[block]);
  }
  listedValue = newUnsetInts(listStart[blockCount]);
  listedOutlook = newUnsetInts(listStart[blockCount]);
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
    fillList(block);
    visits[block]++;
    const grew = listEnd[block] > longest[block];
    if (grew) longest[block] = listEnd[block];
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const source = edgeSource[incomingEdges[index]];
      if (entryPressure[source] == 0) continue;
      const hasRoom = listEnd[source] < listStart[source + 1];
      if ((grew && hasRoom) || (visits[source] < 2 && loopHeader[source] != NONE)) {
        worklist.add(rank[source]);
      }
    }
  }
}
