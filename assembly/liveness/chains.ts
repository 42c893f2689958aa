// Liveness within blocks, from one backward walk: each mention is linked to the next read of its
// value. The same walk measures register pressure, and how often each value lives across a call,
// and blocks the physical registers that are live through each instruction.

import {
  Floats,
  Ints,
  newFloats,
  newInts,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
} from "kernel-platform";
import { calleeSaved, inBank, offered } from "../bank";
import {
  blockedIn,
  blockedOut,
  clobbered,
  contestedAt,
  firstInstruction,
  instructionCount,
  LEAVES_BLOCK,
  mentionCount,
  mentionFlags,
  mentionStart,
  mentionValue,
  physicalReads,
  physicalWrites,
  terminator,
} from "../code";
import { NONE, READS, WRITES } from "../encoding";
import { frequency } from "../flow/frequencies";
import {
  argumentStart,
  blockCount,
  edgeArguments,
  edgeEnd,
  firstEdge,
  parameters,
  parameterStart,
  throws,
  valueCount,
} from "../function";
import { IntList } from "../int-list";
import { isLiveInHandler, isLiveInSuccessor, liveInCount } from "./liveness";
import { physicalLiveOut } from "./physical";

// A next read is a mention in the same block, or one of these.
export const DEAD: i32 = -1;
/** Live to the end of the block, and not read again in it. */
export const BEYOND: i32 = -2;

/** By mention: the next read after its instruction. For a write, that of the new contents. */
export let nextRead: Ints = NO_INTS;
/** By instruction: the first call at or after it in its block, or else one past the terminator. */
export let nextCall: Ints = NO_INTS;
/** Likewise, the first one that needs particular registers. */
export let nextContest: Ints = NO_INTS;
/** The registers that physical operands write anywhere. */
export let physicalWritten: i32 = 0;
/** By index in `parameters`: whether it is one of this bank's and is ever read. */
export let parameterIsLive: Ints = NO_INTS;
/** Pairs of a value that is live at a block's entry and touched in the block, and its first read. */
export let entryReads: Ints = NO_INTS;
export let entryReadStart: Ints = NO_INTS;
/** The values that are live out of each block, and not at its entry. */
export let origins: Ints = NO_INTS;
export let originStart: Ints = NO_INTS;
/** By block: the values live at its entry, its parameters included, and the most live at once. */
export let entryPressure: Ints = NO_INTS;
export let peakPressure: Ints = NO_INTS;
export let callCount: Ints = NO_INTS;
/** By value: the expected calls that it lives across, in the blocks that touch it. */
export let callsCrossed: Floats = NO_FLOATS;

// The state of the walk.
let block: i32 = NONE;
let calls: i32 = 0;
/** Relative to the end of the block. */
let pressure: i32 = 0;
let touchedIn: Ints = NO_INTS;
let pendingRead: Ints = NO_INTS;
let callsAtRead: Ints = NO_INTS;
/** Whether the value is live out, and no definition of it has been passed yet. */
let reachesEnd: Ints = NO_INTS;
let isLiveOut: Ints = NO_INTS;
let touched: Ints = NO_INTS;
let touchedCount: i32 = 0;

function startTracking(value: i32, livesOn: bool): void {
  isLiveOut[value] = livesOn ? 1 : 0;
  touchedIn[value] = block;
  touched[touchedCount] = value;
  touchedCount++;
  pendingRead[value] = livesOn ? BEYOND : DEAD;
  reachesEnd[value] = livesOn ? 1 : 0;
  callsAtRead[value] = 0;
}

function track(value: i32): void {
  if (touchedIn[value] != block) startTracking(value, isLiveInSuccessor(block, value));
}

function countCallsCrossed(value: i32): void {
  if (calls == callsAtRead[value]) return;
  callsCrossed[value] += frequency[block] * (calls - callsAtRead[value]);
  callsAtRead[value] = calls;
}

function passWrite(mention: i32): void {
  const value = mentionValue[mention];
  track(value);
  nextRead[mention] = pendingRead[value];
  if (reachesEnd[value]) mentionFlags[mention] |= LEAVES_BLOCK;
  if (pendingRead[value] == DEAD) pressure++;
  else countCallsCrossed(value);
  reachesEnd[value] = 0;
  pendingRead[value] = DEAD;
}

function revive(value: i32, read: i32): void {
  if (pendingRead[value] == DEAD) {
    pressure++;
    callsAtRead[value] = calls;
  }
  pendingRead[value] = read;
}

/** A call, to this bank, is whatever leaves only callee-saved registers. */
function isCall(instruction: i32): bool {
  const clobbers = clobbered[instruction] & offered;
  return clobbers != 0 && (offered & ~calleeSaved & ~clobbers) == 0;
}

/** Returns the pressure while the results are written. */
function passInstruction(instruction: i32): i32 {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  let results = 0;
  for (let mention = first; mention < end; mention++) {
    if (!(mentionFlags[mention] & WRITES)) continue;
    passWrite(mention);
    results++;
  }
  const pressureAfter = pressure;
  pressure -= results;
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & WRITES) continue;
    track(mentionValue[mention]);
    nextRead[mention] = pendingRead[mentionValue[mention]];
  }
  if (nextCall[instruction] == instruction) calls++;
  for (let mention = end - 1; mention >= first; mention--) {
    if (mentionFlags[mention] & READS) revive(mentionValue[mention], mention);
  }
  return pressureAfter;
}

/** A handler sees the old contents of what a throwing instruction defines. */
function reviveForHandlers(instruction: i32): void {
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    const value = mentionValue[mention];
    if (pendingRead[value] == DEAD && isLiveInHandler(block, value)) revive(value, BEYOND);
  }
}

function finishBlock(reads: IntList, peak: i32): void {
  let liveAtEntry = liveInCount[block];
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    if (!inBank(parameters[index])) continue;
    track(parameters[index]);
    if (pendingRead[parameters[index]] == DEAD) continue;
    parameterIsLive[index] = 1;
    liveAtEntry++;
  }
  let originEnd = originStart[block];
  for (let index = 0; index < touchedCount; index++) {
    const value = touched[index];
    if (pendingRead[value] == DEAD) {
      if (isLiveOut[value]) origins[originEnd++] = value;
      continue;
    }
    countCallsCrossed(value);
    reads.push(value);
    reads.push(pendingRead[value]);
  }
  entryReadStart[block + 1] = reads.length;
  originStart[block + 1] = originEnd;
  entryPressure[block] = liveAtEntry;
  peakPressure[block] = liveAtEntry + (peak > pressure ? peak - pressure : 0);
  callCount[block] = calls;
}

function walkBlock(reads: IntList): void {
  calls = 0;
  pressure = 0;
  touchedCount = 0;
  for (
    let index = argumentStart[firstEdge[block]];
    index < argumentStart[edgeEnd[block]];
    index++
  ) {
    const value = edgeArguments[index];
    if (inBank(value) && touchedIn[value] != block) startTracking(value, true);
  }
  const last = terminator[block];
  const mayThrow = throws(block);
  let peak = 0;
  let call = last + 1;
  let contest = last + 1;
  let physical = physicalLiveOut(block);
  for (
    let instruction = last, first = firstInstruction[block];
    instruction >= first;
    instruction--
  ) {
    blockedOut[instruction] |= physical;
    if (contestedAt[instruction] != 0) {
      contest = instruction;
      if (isCall(instruction)) call = instruction;
      physicalWritten |= physicalWrites[instruction];
      physical &= ~clobbered[instruction];
      if (!mayThrow || instruction != last) physical &= ~physicalWrites[instruction];
    }
    blockedIn[instruction] |= physical;
    physical |= physicalReads[instruction];
    nextCall[instruction] = call;
    nextContest[instruction] = contest;
    const pressureAfter = passInstruction(instruction);
    if (pressureAfter > peak) peak = pressureAfter;
    if (mayThrow && instruction == last) reviveForHandlers(instruction);
  }
  finishBlock(reads, peak);
}

export function linkReads(): void {
  nextRead = newUnsetInts(mentionCount);
  nextCall = newUnsetInts(instructionCount);
  nextContest = newUnsetInts(instructionCount);
  physicalWritten = 0;
  parameterIsLive = newInts(parameters.length);
  entryReadStart = newInts(blockCount + 1);
  entryPressure = newUnsetInts(blockCount);
  peakPressure = newUnsetInts(blockCount);
  callCount = newUnsetInts(blockCount);
  callsCrossed = newFloats(valueCount);
  touchedIn = newNones(valueCount);
  pendingRead = newUnsetInts(valueCount);
  callsAtRead = newUnsetInts(valueCount);
  reachesEnd = newUnsetInts(valueCount);
  touched = newUnsetInts(valueCount);
  isLiveOut = newUnsetInts(valueCount);
  origins = newUnsetInts(mentionCount);
  originStart = newInts(blockCount + 1);
  const reads = new IntList(mentionCount);
  for (block = 0; block < blockCount; block++) walkBlock(reads);
  entryReads = reads.finish();
}
