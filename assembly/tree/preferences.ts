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
import { currentBlock, currentTree } from "./registers";
import { entryOf, registersIn, valueIn } from "./states";

/** The registers that the header of the current loop has filled. */
export let headerRegisters: i32 = 0;
export let hintsCrossTrees: bool = false;

/** By value: what its hottest constraint or copy asks for, a register or BANK_SIZE + a value. */
let affinity: Ints = NO_INTS;
let affinityWeight: Floats = NO_FLOATS;
/** By value: the register that it last had, or that the header of the current loop gave it. */
let home: Ints = NO_INTS;
let homeTree: Ints = NO_INTS;
let homeLoop: Ints = NO_INTS;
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

  home = newNones(valueCount);
  homeTree = newNones(valueCount);
  homeLoop = newNones(valueCount);
  currentLoop = NONE;
  headerRegisters = 0;

  const mark = markMemory();
  affinityWeight = newFloats(valueCount);
  for (let index = 0; index < copies.length; index++) noteCopy(copies[index]);
  if (flagsPresent & FIXED) noteFixedReads();
  for (let edge = 0; edge < edgeTarget.length && parameters.length > 0; edge++) noteArguments(edge);
  releaseMemory(mark);
}

function homeOf(value: i32): i32 {
  return hintsCrossTrees || homeTree[value] == currentTree ? home[value] : NONE;
}

export function isHeldByHeader(value: i32): bool {
  return currentLoop != NONE && homeLoop[value] == currentLoop;
}

/** The register that a value would like outside the current block, or NONE. */
export function distantWish(value: i32): i32 {
  if (homeOf(value) != NONE) return home[value];
  if (affinity[value] < BANK_SIZE) return affinity[value];
  const partner = affinity[value] - BANK_SIZE;
  if (homeOf(partner) != NONE) return home[partner];
  return affinity[partner] < BANK_SIZE ? affinity[partner] : NONE;
}

export function rememberHome(value: i32, register: i32): void {
  if (isHeldByHeader(value) && homeOf(value) != NONE) return;
  home[value] = register;
  homeTree[value] = currentTree;
  homeLoop[value] = NONE;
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
    home[value] = lowestBit(rest);
    homeTree[value] = treeOf[header];
    homeLoop[value] = header;
  }
}
