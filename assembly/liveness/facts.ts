// What each block reads and writes, in the terms of the liveness equations.
// Only a value that some block reads before writing can be live across an edge, and gets a bit.

import { Ints, newNones, NO_INTS } from "kernel-platform";
import { inBank } from "../bank";
import { NONE, READS, WRITES } from "../encoding";
import {
  argumentStart,
  blockCount,
  edgeArguments,
  edgeEnd,
  firstEdge,
  firstInstruction,
  order,
  parameters,
  parameterStart,
  terminator,
  throws,
  valueCount,
} from "../function";
import { IntList } from "../int-list";
import { mentionFlags, mentionStart, mentionValue } from "../mentions";

export const EXPOSED_USE: i32 = 0;
export const DEFINITION: i32 = 1;
/** A result of an instruction that may throw. It does not happen on the exception edges. */
export const THROWING_DEFINITION: i32 = 2;

/** Bits follow the order of the blocks, so that neighbouring bits are live in the same region. */
export let bitOf: Ints = NO_INTS;
export let bitCount: i32 = 0;
/** Pairs of a value and `position * 4 + kind`. */
export let facts: Ints = NO_INTS;
export let anyBlockThrows: bool = false;

let definedAt: Ints = NO_INTS;
let exposedAt: Ints = NO_INTS;

function addFact(list: IntList, value: i32, position: i32, kind: i32): void {
  list.push(value);
  list.push((position << 2) | kind);
}

function noteUse(list: IntList, value: i32, position: i32): void {
  if (definedAt[value] == position || exposedAt[value] == position) return;
  exposedAt[value] = position;
  if (bitOf[value] == NONE) bitOf[value] = bitCount++;
  addFact(list, value, position, EXPOSED_USE);
}

function noteDefinition(list: IntList, value: i32, position: i32, kind: i32): void {
  if (definedAt[value] == position) return;
  definedAt[value] = position;
  addFact(list, value, position, kind);
}

function summarizeBlock(list: IntList, position: i32): void {
  const block = order[position];
  const throwing = throws(block) ? terminator[block] : NONE;
  if (throwing != NONE) anyBlockThrows = true;
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    noteDefinition(list, parameters[index], position, DEFINITION);
  }
  for (let instruction = firstInstruction[block]; instruction <= terminator[block]; instruction++) {
    const end = mentionStart[instruction + 1];
    const kind = instruction == throwing ? THROWING_DEFINITION : DEFINITION;
    for (let mention = mentionStart[instruction]; mention < end; mention++) {
      if (mentionFlags[mention] & READS) noteUse(list, mentionValue[mention], position);
    }
    for (let mention = mentionStart[instruction]; mention < end; mention++) {
      if (mentionFlags[mention] & WRITES)
        noteDefinition(list, mentionValue[mention], position, kind);
    }
  }
  for (
    let index = argumentStart[firstEdge[block]];
    index < argumentStart[edgeEnd[block]];
    index++
  ) {
    if (inBank(edgeArguments[index])) noteUse(list, edgeArguments[index], position);
  }
}

export function collectFacts(): void {
  bitOf = newNones(valueCount);
  definedAt = newNones(valueCount);
  exposedAt = newNones(valueCount);
  bitCount = 0;
  anyBlockThrows = false;
  const list = new IntList(mentionValue.length);
  for (let position = 0; position < blockCount; position++) summarizeBlock(list, position);
  facts = list.finish();
}
