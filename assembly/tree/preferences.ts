// The register that each value would like over the whole function.

import {
  Floats,
  Ints,
  lowestBit,
  markMemory,
  newFloats,
  newNones,
  NO_FLOATS,
  NO_INTS,
  releaseMemory,
} from "kernel-platform";
import { edgeFrequency, frequency, loopHeader } from "../analysis";
import { BANK_SIZE, NONE, READS } from "../encoding";
import {
  argumentFor,
  blockOf,
  copies,
  edgeTarget,
  FIXED,
  flagsPresent,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionRegisters,
  mentionStart,
  mentionValue,
  parameters,
  parameterStart,
  physicalWrites,
  valueCount,
} from "../model";
import { plannedHome } from "./plan/plan";
import { currentBlock, currentTree } from "./registers";
import { entryOf, registersIn, valueIn } from "./states";

/** The registers that the header of the current loop has filled. */
export let headerRegisters: i32 = 0;
export let hintsCrossTrees: bool = false;

/** By value: what its hottest constraint or copy asks for, a register or BANK_SIZE + a value. */
let affinity: Ints = NO_INTS;
let affinityWeight: Floats = NO_FLOATS;
/** By value: the register that it last had, or that the header of the current loop gave it. */
let latest: Ints = NO_INTS;
let latestTree: Ints = NO_INTS;
let holdingLoop: Ints = NO_INTS;
let currentLoop: i32 = NONE;

function attract(value: i32, wish: i32, weight: f64): void {
  if (affinity[value] != NONE && weight <= affinityWeight[value]) return;
  affinity[value] = wish;
  affinityWeight[value] = weight;
}

function noteCopy(instruction: i32): void {
  const first = mentionStart[instruction];
  const mentions = mentionStart[instruction + 1] - first;
  if (mentions == 0) return;
  const weight = frequency[blockOf[instruction]];
  if (mentions == 2) {
    attract(mentionValue[first + 1], BANK_SIZE + mentionValue[first], weight);
  } else if (physicalWrites(instruction) != 0) {
    attract(mentionValue[first], lowestBit(physicalWrites(instruction)), weight);
  }
}

function noteFixedReads(): void {
  for (let mention = 0; mention < mentionCount; mention++) {
    if ((mentionFlags[mention] & (FIXED | READS)) != (FIXED | READS)) continue;
    const weight = frequency[blockOf[mentionInstruction[mention]]];
    attract(mentionValue[mention], lowestBit(mentionRegisters[mention]), weight);
  }
}

function noteArguments(edge: i32): void {
  const target = edgeTarget[edge];
  for (let index = parameterStart[target]; index < parameterStart[target + 1]; index++) {
    attract(argumentFor(edge, index), BANK_SIZE + parameters[index], edgeFrequency[edge]);
  }
}

export function findPreferences(acrossTrees: bool): void {
  hintsCrossTrees = acrossTrees;
  affinity = newNones(valueCount);
  latest = newNones(valueCount);
  latestTree = newNones(valueCount);
  holdingLoop = newNones(valueCount);
  currentLoop = NONE;
  headerRegisters = 0;

  const mark = markMemory();
  affinityWeight = newFloats(valueCount);
  for (let index = 0; index < copies.length; index++) noteCopy(copies[index]);
  if (flagsPresent & FIXED) noteFixedReads();
  for (let edge = 0; edge < edgeTarget.length && parameters.length > 0; edge++) noteArguments(edge);
  releaseMemory(mark);
}

function latestRegister(value: i32): i32 {
  return hintsCrossTrees || latestTree[value] == currentTree ? latest[value] : NONE;
}

export function isHeldByHeader(value: i32): bool {
  return currentLoop != NONE && holdingLoop[value] == currentLoop;
}

/** Whether the current loop has settled its registers, and has none for a value. */
export function isLeftOutByHeader(value: i32): bool {
  return headerRegisters != 0 && !isHeldByHeader(value);
}

/** For a value with a planned home: that, unless the current loop has settled on another register. */
export function homeRegister(value: i32): i32 {
  return isHeldByHeader(value) ? latest[value] : plannedHome(value);
}

/** The register that a value would like outside the current block, or NONE. */
export function distantWish(value: i32): i32 {
  if (plannedHome(value) != NONE) return homeRegister(value);
  if (latestRegister(value) != NONE) return latest[value];
  if (affinity[value] < BANK_SIZE) return affinity[value];
  const partner = affinity[value] - BANK_SIZE;
  if (latestRegister(partner) != NONE) return latest[partner];
  return affinity[partner] < BANK_SIZE ? affinity[partner] : NONE;
}

export function rememberRegister(value: i32, register: i32): void {
  if (isHeldByHeader(value) && latestRegister(value) != NONE) return;
  latest[value] = register;
  latestTree[value] = currentTree;
  holdingLoop[value] = NONE;
}

/** Within a loop, values want to be where its back edges will need them. */
export function followLoopHeader(treeOf: Ints): void {
  const header = loopHeader[currentBlock];
  if (header == currentLoop && header != currentBlock) return;
  currentLoop = header;
  headerRegisters = 0;
  if (header == NONE || entryOf(header) == NONE) return;
  headerRegisters = registersIn(entryOf(header));
  for (let rest = headerRegisters; rest != 0; rest &= rest - 1) {
    const value = valueIn(entryOf(header), lowestBit(rest));
    latest[value] = lowestBit(rest);
    latestTree[value] = treeOf[header];
    holdingLoop[value] = header;
  }
}
