// The block of each instruction and the instruction of each operand, so that a pass can be one loop
// over the whole function. A loop for each instruction would end at a branch that cannot be predicted.

import {
  greatest,
  Ints,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  truncated,
  writable,
} from "kernel-platform";
import { CALL, CHEAP, COPY, NONE } from "../encoding";
import {
  blockCount,
  firstInstruction,
  instructionCount,
  instructionFacts,
  operandStart,
  operandValue,
} from "./function";

export let blockOf: ReadonlyInts = NO_INTS;
export let operandInstruction: Ints = NO_INTS;
/** The instructions that are copies. */
export let copies: ReadonlyInts = NO_INTS;
/** The instructions that are cheap and have no other fact, such as a clobber. */
export let cheapInstructions: ReadonlyInts = NO_INTS;

/** By instruction, and after the last: how many before it are not copies. */
let workBefore: Ints = NO_INTS;
export let hasCalls: bool = false;

export function findOwners(): void {
  blockOf = newNones(instructionCount);
  operandInstruction = newInts(operandValue.length + 1);
  copies = newUnsetInts(instructionCount + 1);
  cheapInstructions = newUnsetInts(instructionCount + 1);
  for (let block = 0; block < blockCount; block++)
    writable(blockOf)[firstInstruction[block]] = block;

  let block = NONE;
  let copyCount = 0;
  let cheapCount = 0;
  let allFacts = 0;
  workBefore = newUnsetInts(instructionCount + 1);
  for (let instruction = 0; instruction < instructionCount; instruction++) {
    const begun = blockOf[instruction];
    block = begun == NONE ? block : begun;
    writable(blockOf)[instruction] = block;
    operandInstruction[operandStart[instruction]] = instruction;
    const facts = instructionFacts[instruction];
    allFacts |= facts;
    workBefore[instruction] = instruction - copyCount;
    writable(copies)[copyCount] = instruction;
    copyCount += facts & COPY ? 1 : 0;
    writable(cheapInstructions)[cheapCount] = instruction;
    cheapCount += facts == CHEAP ? 1 : 0;
  }
  workBefore[instructionCount] = instructionCount - copyCount;
  hasCalls = (allFacts & CALL) != 0;
  copies = truncated(writable(copies), copyCount);
  cheapInstructions = truncated(writable(cheapInstructions), cheapCount);

  for (let operand = 0, end = operandValue.length, owner = 0; operand < end; operand++) {
    owner = greatest(owner, operandInstruction[operand]);
    operandInstruction[operand] = owner;
  }
}

/** How far one instruction is before another of its block, or before its end. Copies do not count, as most come to nothing. */
export function stepsBetween(first: i32, end: i32): i32 {
  return workBefore[end] - workBefore[first];
}
