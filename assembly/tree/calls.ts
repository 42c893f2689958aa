// What each value would gain from shelter: a register that calls leave alone.

import {
  Floats,
  Ints,
  markMemory,
  newFloats,
  newNones,
  NO_FLOATS,
  releaseMemory,
} from "kernel-platform";
import {
  activeBlocks,
  ANY_DISTANCE,
  BEYOND,
  callCount,
  DEAD,
  entryReadEnd,
  entryReads,
  firstEntryRead,
  frequency,
  listNear,
  nearCount,
  nearValue,
  nextCall,
  nextRead,
  readWeight,
  recomputeWith,
} from "../analysis";
import { NONE, WRITES } from "../encoding";
import {
  firstInstruction,
  firstMentionIn,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionValue,
  terminator,
  valueCount,
} from "../model";

/** Recomputing is cheaper than reloading, and needs no store. */
const RECOMPUTE_DISCOUNT: f64 = 0.4;
/** More calls than this between two reads count for no more. It bounds the work. */
const MOST_CALLS_COUNTED: i32 = 16;

/** By value: the expected reloads that a callee-saved register would spare it. */
export let callBenefit: Floats = NO_FLOATS;

/** Counts the calls from the instruction `start` to a read. Until the end, the benefit is their sum. */
function crossCalls(value: i32, block: i32, start: i32, read: i32): void {
  const end = read == BEYOND ? terminator[block] + 1 : mentionInstruction[read];
  let calls = 0;
  for (; start < end && nextCall[start] < end && calls < MOST_CALLS_COUNTED; calls++) {
    start = nextCall[start] + 1;
  }
  if (calls > 0) callBenefit[value] += frequency[block] * calls;
}

function weighBlock(block: i32, touchedIn: Ints): void {
  for (let index = firstEntryRead[block], end = entryReadEnd[block]; index < end; index++) {
    crossCalls(mentionValue[entryReads[index]], block, firstInstruction[block], entryReads[index]);
  }
  for (let mention = firstMentionIn(block), end = mentionEndIn(block); mention < end; mention++) {
    touchedIn[mentionValue[mention]] = block;
    const start = mentionInstruction[mention] + (mentionFlags[mention] & WRITES ? 1 : 0);
    if (nextRead[mention] == DEAD) continue;
    crossCalls(mentionValue[mention], block, start, nextRead[mention]);
  }
  listNear(block, ANY_DISTANCE);
  const calls = frequency[block] * callCount[block];
  for (let entry = 0; entry < nearCount; entry++) {
    callBenefit[nearValue[entry]] += calls * (touchedIn[nearValue[entry]] == block ? 0 : 1);
  }
}

export function weighCalls(): void {
  callBenefit = newFloats(valueCount);
  const mark = markMemory();
  const touchedIn = newNones(valueCount);
  let hasCalls = false;
  for (let index = 0; index < activeBlocks.length; index++) {
    if (callCount[activeBlocks[index]] == 0) continue;
    weighBlock(activeBlocks[index], touchedIn);
    hasCalls = true;
  }
  releaseMemory(mark);
  for (let value = 0; value < valueCount && hasCalls; value++) {
    if (callBenefit[value] == 0) continue;
    if (readWeight[value] < callBenefit[value]) callBenefit[value] = readWeight[value];
    if (recomputeWith[value] != NONE) callBenefit[value] *= RECOMPUTE_DISCOUNT;
  }
}
