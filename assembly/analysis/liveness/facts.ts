// What each block reads and writes, in the terms of the liveness equations.

import {
  Ints,
  least,
  newFloats,
  newInts,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
  ReadonlyFloats,
  ReadonlyInts,
  truncated,
  writable,
  writableFloats,
} from "kernel-platform";
import { NONE, READS, WRITES } from "../../encoding";
import {
  argumentStart,
  blockCount,
  ECHO,
  edgeArguments,
  edgeEnd,
  firstEdge,
  firstMentionIn,
  inBank,
  mentionCount,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionValue,
  parameters,
  parameterStart,
  valueCount,
} from "../../model";
import { edgeFrequency, frequency } from "../flow/frequencies";
import { order } from "../flow/order";

/** Later than any phase. */
const NEVER: i32 = 0x7fff_ffff;

/** The mentions that read what a value held at the entry of their block: the first of each. */
export let entryReads: ReadonlyInts = NO_INTS;
/** By block: its part of `entryReads`. */
export let firstEntryRead: ReadonlyInts = NO_INTS;
export let entryReadEnd: ReadonlyInts = NO_INTS;
/** The mentions that write. */
export let definitions: Ints = NO_INTS;
/** The blocks with a mention, a parameter or an argument of the bank, in reverse postorder. */
export let touchedBlocks: ReadonlyInts = NO_INTS;
/** The values that are read at an entry or are passed along an edge. No other can cross one. */
export let crossingValues: Ints = NO_INTS;

// By value.
export let crossesEdges: ReadonlyInts = NO_INTS;
/** The expected reads in one call. */
export let readWeight: ReadonlyFloats = NO_FLOATS;
/** Its extent: the first and the last position that touch it. Liveness widens it to where it is live. */
export let extentFirst: ReadonlyInts = NO_INTS;
export let extentLast: ReadonlyInts = NO_INTS;
/** In the block at `extentLast`: the first phase of it. Instruction i reads at 2i and writes at 2i + 1. */
let firstPhaseOf: Ints = NO_INTS;

let readCount: i32 = 0;
let writeCount: i32 = 0;

function touch(value: i32, position: i32): void {
  const first = extentFirst[value];
  writable(extentFirst)[value] = first == NONE ? position : first;
  writable(extentLast)[value] = position;
}

/** It is written without branches: each list gets every mention, and grows only for those it keeps. */
function noteMentions(block: i32, position: i32): void {
  const weight = frequency[block];
  let reads = readCount;
  let writes = writeCount;
  for (let mention = firstMentionIn(block), end = mentionEndIn(block); mention < end; mention++) {
    const value = mentionValue[mention];
    const isRead = mentionFlags[mention] & READS ? 1 : 0;
    const isWritten = mentionFlags[mention] & WRITES ? 1 : 0;
    const readPhase = 2 * mentionInstruction[mention];
    const known = firstPhaseOf[value];
    const earlier = extentLast[value] == position ? known : NEVER;
    firstPhaseOf[value] = least(earlier, readPhase + 1 - isRead);
    touch(value, position);
    writable(entryReads)[reads] = mention;
    reads += earlier > readPhase ? isRead : 0;
    definitions[writes] = mention;
    writes += isWritten;
    writableFloats(readWeight)[value] += weight * (mentionFlags[mention] & ECHO ? 0 : isRead);
  }
  writable(firstEntryRead)[block] = readCount;
  writable(entryReadEnd)[block] = readCount = reads;
  writeCount = writes;
}

/** Tells whether the block has a parameter or an argument of the bank. */
function notePassedValues(block: i32, position: i32): bool {
  let hasAny = false;
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    if (!inBank(parameters[index])) continue;
    touch(parameters[index], position);
    hasAny = true;
  }
  for (let edge = firstEdge[block]; edge < edgeEnd[block] && edgeArguments.length > 0; edge++) {
    for (let index = argumentStart[edge]; index < argumentStart[edge + 1]; index++) {
      if (!inBank(edgeArguments[index])) continue;
      touch(edgeArguments[index], position);
      writableFloats(readWeight)[edgeArguments[index]] += edgeFrequency[edge];
      hasAny = true;
    }
  }
  return hasAny;
}

function listCrossingValues(): void {
  crossesEdges = newInts(valueCount);
  for (let index = 0; index < readCount; index++)
    writable(crossesEdges)[mentionValue[entryReads[index]]] = 1;
  for (let index = 0; index < parameters.length; index++) {
    if (inBank(parameters[index])) writable(crossesEdges)[parameters[index]] = 1;
  }
  for (let index = 0; index < edgeArguments.length; index++) {
    if (inBank(edgeArguments[index])) writable(crossesEdges)[edgeArguments[index]] = 1;
  }
  const values = newUnsetInts(valueCount);
  let count = 0;
  for (let value = 0; value < valueCount; value++) {
    values[count] = value;
    count += crossesEdges[value];
  }
  crossingValues = truncated(values, count);
}

export function gatherFacts(): void {
  entryReads = newUnsetInts(mentionCount);
  definitions = newUnsetInts(mentionCount);
  firstEntryRead = newInts(blockCount);
  entryReadEnd = newInts(blockCount);
  readWeight = newFloats(valueCount);
  extentFirst = newNones(valueCount);
  extentLast = newNones(valueCount);
  firstPhaseOf = newInts(valueCount);
  readCount = writeCount = 0;

  const blocks = newUnsetInts(blockCount);
  let count = 0;
  for (let position = 0; position < blockCount; position++) {
    const block = order[position];
    const hasMentions = firstMentionIn(block) < mentionEndIn(block);
    if (hasMentions) noteMentions(block, position);
    const passesValues = parameters.length > 0 && notePassedValues(block, position);
    blocks[count] = block;
    count += hasMentions || passesValues ? 1 : 0;
  }
  touchedBlocks = truncated(blocks, count);
  entryReads = truncated(writable(entryReads), readCount);
  definitions = truncated(definitions, writeCount);
  listCrossingValues();
}

/** Leaves the values that are not marked out of the equations. Only a solver may follow. */
export function keepCrossingValues(isWanted: ReadonlyInts): void {
  let count = 0;
  for (let index = 0; index < entryReads.length; index++) {
    const read = entryReads[index];
    writable(entryReads)[count] = read;
    count += isWanted[mentionValue[read]];
  }
  entryReads = truncated(writable(entryReads), count);
  readCount = count;
  listCrossingValues();
}
