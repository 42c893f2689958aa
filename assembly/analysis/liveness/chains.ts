// Liveness within blocks, from one backward walk: each mention is linked to the next read of its
// value. The same walk measures register pressure.

import {
  greatest,
  Ints,
  markMemory,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  releaseMemory,
  truncated,
  writable,
} from "kernel-platform";
import { NONE, READS, WRITES } from "../../encoding";
import {
  blockCount,
  firstMentionIn,
  hasParameters,
  inBank,
  LEAVES_BLOCK,
  markLeaving,
  mentionCount,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  mentionValue,
  parameters,
  parameterStart,
  terminator,
  throws,
  valueCount,
} from "../../model";
import { definitions } from "./facts";
import {
  activeBlocks,
  isDense,
  isLiveInHandler,
  isLiveOut,
  liveInCount,
  lookAtExit,
} from "./liveness";

// A next read is a mention in the same block, or one of these.
export const DEAD: i32 = -1;
/** Live to the end of the block, and not read again in it. */
export const BEYOND: i32 = -2;

/** By mention: the next read after its instruction. For a write, that of the new contents. */
export let nextRead: ReadonlyInts = NO_INTS;
/** By index in `parameters`: whether it is one of this bank's and is ever read. */
export let parameterIsLive: ReadonlyInts = NO_INTS;
/** The mentions that have LEAVES_BLOCK, and by block its part of them. */
export let leavingDefinitions: ReadonlyInts = NO_INTS;
export let firstLeaving: Ints = NO_INTS;
export let leavingEnd: Ints = NO_INTS;
/** By block: the values live at its entry, its parameters included; at its exit; and the most at once. */
export let entryPressure: ReadonlyInts = NO_INTS;
export let exitPressure: ReadonlyInts = NO_INTS;
export let peakPressure: ReadonlyInts = NO_INTS;

// By value: its mention that the walk passed last, and if that is in the current block the rest.
let lastPassed: Ints = NO_INTS;
let pendingRead: Ints = NO_INTS;
/** LEAVES_BLOCK if the value is live out, and no definition of it has been passed yet. */
let reachesEnd: Ints = NO_INTS;

// The state of the walk. Pressures are relative to the end of the block.
let leavingCount: i32 = 0;
let pressure: i32 = 0;
let peak: i32 = 0;

/** For a mention whose instruction names its value again later. Returns its next read. */
function passRepeated(mention: i32): i32 {
  const value = mentionValue[mention];
  const later = lastPassed[value];
  if (!(mentionFlags[mention] & WRITES))
    return mentionFlags[later] & WRITES ? DEAD : nextRead[later];
  const next = nextRead[later];
  for (let read = later; read < mentionStart[mentionInstruction[mention] + 1]; read++) {
    if (mentionValue[read] == value) writable(nextRead)[read] = DEAD;
  }
  return next;
}

/** Walks back from `end` to `first`, in a block whose mentions end at `blockEnd`. It seldom branches. */
function passMentions(first: i32, end: i32, blockEnd: i32): void {
  let current = pressure;
  let highest = peak;
  let leaving = leavingCount;
  // The instruction at hand, where its mentions end, and the pressure while its results are written.
  let instructionEnd = NONE;
  let whileWriting = 0;
  for (let mention = end - 1; mention >= first; mention--) {
    const value = mentionValue[mention];
    const flags = mentionFlags[mention];
    const ownEnd = mentionStart[mentionInstruction[mention] + 1];
    whileWriting = ownEnd == instructionEnd ? whileWriting : current;
    instructionEnd = ownEnd;

    const later = lastPassed[value];
    const isKnown = ((later - mention) | (blockEnd - 1 - later)) >= 0;
    const livesOn = (isDense || !isKnown) && isLiveOut(value);
    const knownRead = pendingRead[value];
    const knownReach = reachesEnd[value];
    const pending = isKnown ? knownRead : livesOn ? BEYOND : DEAD;
    const reaches = isKnown ? knownReach : livesOn ? LEAVES_BLOCK : 0;
    let next = pending;
    let before = flags & READS ? mention : DEAD;
    if (((later - mention) | (ownEnd - 1 - later)) >= 0) {
      next = passRepeated(mention);
      if (before == DEAD) before = pending;
    }

    const leaves = flags & WRITES ? reaches : 0;
    writable(nextRead)[mention] = next;
    markLeaving(mention, leaves);
    writable(leavingDefinitions)[leaving] = mention;
    leaving += leaves != 0 ? 1 : 0;
    lastPassed[value] = mention;
    pendingRead[value] = before;
    reachesEnd[value] = reaches ^ leaves;
    current += (pending == DEAD ? 1 : 0) - (before == DEAD ? 1 : 0);
    whileWriting += (next == DEAD ? 1 : 0) & (flags & WRITES ? 1 : 0);
    highest = greatest(highest, whileWriting);
  }
  pressure = current;
  peak = highest;
  leavingCount = leaving;
}

/** A handler sees the old contents of what a throwing instruction defines. */
function reviveForHandlers(block: i32, first: i32, end: i32): void {
  for (let mention = first; mention < end; mention++) {
    const value = mentionValue[mention];
    if (pendingRead[value] != DEAD || !isLiveInHandler(block, value)) continue;
    pendingRead[value] = BEYOND;
    pressure++;
  }
}

/** Returns how many of the block's parameters are live. */
function markLiveParameters(block: i32): i32 {
  let count = 0;
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    const value = parameters[index];
    if (!inBank(value)) continue;
    const isKnown =
      lastPassed[value] >= firstMentionIn(block) && lastPassed[value] < mentionEndIn(block);
    if (isKnown ? pendingRead[value] == DEAD : !isLiveOut(value)) continue;
    writable(parameterIsLive)[index] = 1;
    count++;
  }
  return count;
}

function walkBlock(block: i32): void {
  const first = firstMentionIn(block);
  const end = mentionEndIn(block);
  pressure = peak = 0;
  firstLeaving[block] = leavingCount;
  if (first < end || hasParameters(block)) lookAtExit(block);
  let rest = end;
  if (throws(block)) {
    rest = mentionStart[terminator[block]];
    passMentions(rest, end, end);
    reviveForHandlers(block, rest, end);
  }
  passMentions(first, rest, end);
  leavingEnd[block] = leavingCount;
  const atEntry = liveInCount[block] + (hasParameters(block) ? markLiveParameters(block) : 0);
  writable(entryPressure)[block] = atEntry;
  writable(exitPressure)[block] = atEntry - pressure;
  writable(peakPressure)[block] = atEntry + greatest(peak - pressure, 0);
}

export function linkReads(): void {
  nextRead = newUnsetInts(mentionCount);
  parameterIsLive = newInts(parameters.length);
  leavingDefinitions = newUnsetInts(definitions.length + 1);
  firstLeaving = newUnsetInts(blockCount);
  leavingEnd = newUnsetInts(blockCount);
  entryPressure = newInts(blockCount);
  exitPressure = newInts(blockCount);
  peakPressure = newInts(blockCount);
  const mark = markMemory();
  lastPassed = newNones(valueCount);
  pendingRead = newInts(valueCount);
  reachesEnd = newInts(valueCount);
  leavingCount = 0;
  for (let index = 0; index < activeBlocks.length; index++) walkBlock(activeBlocks[index]);
  releaseMemory(mark);
  leavingDefinitions = truncated(writable(leavingDefinitions), leavingCount);
}
