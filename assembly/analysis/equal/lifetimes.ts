// The lifetimes of the values that may be joined, as intervals over time in reverse postorder. Every
// definition begins an interval, whose tag says where its contents come from. A stretch of blocks
// that a value only passes through is one interval, so the size follows the code and not the sets.

import {
  greatest,
  Ints,
  least,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
} from "kernel-platform";
import { EARLY, LATE, NONE, READS, WRITES } from "../../encoding";
import {
  blockCount,
  firstInstruction,
  firstMentionIn,
  instructionCount,
  isPlainCopy,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  mentionValue,
  parameters,
  parameterStart,
  terminator,
  valueCount,
} from "../../model";
import { IntervalSets, IntList } from "../../support";
import { order, rank, timeOf } from "../flow/order";
import { crossingValues, gatherFacts, keepCrossingValues } from "../liveness/facts";
import { isLiveOut, lookAtExit, solveLiveSets, visitLiveChanges } from "../liveness/liveness";

// The moments of an instruction. The first is the entry of its block.
const ENTERING: i32 = 0;
const READING: i32 = 1;
const WRITING: i32 = 2;
const FINISHED: i32 = 3;
const MOMENT_BITS: i32 = 2;

// A tag is the value that is copied, one of these, or below them a parameter; see `parameterOfTag`.
/** The contents were there before. */
export const CARRIED: i32 = -1;
export const FRESH: i32 = -2;

export let lifetimes: IntervalSets = new IntervalSets(0, 0);

// By value: its last interval, and the start and the tag of the one that is open, if any is.
let latest: Ints = NO_INTS;
let openSince: Ints = NO_INTS;
let openTag: Ints = NO_INTS;
/** By value: how far the open interval must reach for the current block's mentions so far, or NONE. */
let neededUntil: Ints = NO_INTS;
/** Pairs of a value that the current block touches, and whether it is live into it. */
let touched: IntList = new IntList(0);
/** By position: a linked list of pairs, of a value or for one that ceases its complement, and the next. */
let firstChange: Ints = NO_INTS;
let changes: IntList = new IntList(0);

/** Between the tag and the index in `parameters`, both ways. */
export function parameterOfTag(tag: i32): i32 {
  return FRESH - 1 - tag;
}

function noteChange(value: i32, position: i32, isLive: bool): void {
  changes.push(isLive ? value : ~value);
  changes.push(firstChange[position]);
  firstChange[position] = changes.length - 2;
}

function close(value: i32, end: i32): void {
  const start = openSince[value];
  const last = latest[value];
  openSince[value] = NONE;
  if (start == NONE || end <= start) return;
  if (openTag[value] == CARRIED && last != NONE && lifetimes.endOf(last) == start)
    lifetimes.setEnd(last, end);
  else latest[value] = lifetimes.insert(value, last, start, end, openTag[value]);
}

function open(value: i32, start: i32, tag: i32): void {
  openSince[value] = start;
  openTag[value] = tag;
}

function need(value: i32, until: i32): void {
  if (neededUntil[value] == NONE) {
    touched.push(value);
    touched.push(openSince[value] == NONE ? 0 : 1);
  }
  neededUntil[value] = greatest(neededUntil[value], until);
}

/** Even a result that nothing reads takes a place for a moment. */
function noteDefinition(value: i32, start: i32, until: i32, tag: i32): void {
  need(value, 0);
  close(value, least(neededUntil[value], start));
  open(value, start, tag);
  need(value, until);
}

function passInstruction(instruction: i32, isWanted: ReadonlyInts): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  const now = timeOf(instruction) << MOMENT_BITS;
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & READS && isWanted[mentionValue[mention]])
      need(mentionValue[mention], now + (mentionFlags[mention] & LATE ? FINISHED : WRITING));
  }
  for (let mention = first; mention < end; mention++) {
    if (!(mentionFlags[mention] & WRITES) || !isWanted[mentionValue[mention]]) continue;
    const start = now + (mentionFlags[mention] & EARLY ? READING : WRITING);
    const tag = isPlainCopy(instruction) ? mentionValue[mention + 1] : FRESH;
    noteDefinition(mentionValue[mention], start, now + FINISHED, tag);
  }
}

/** What was live into the block is left open after it, as the next block's changes count from there. */
function leaveBlock(block: i32): void {
  const end = (timeOf(terminator[block]) + 1) << MOMENT_BITS;
  lookAtExit(block);
  for (let at = 0; at < touched.length; at += 2) {
    const value = touched.items[at];
    close(value, isLiveOut(value) ? end : neededUntil[value]);
    neededUntil[value] = NONE;
    if (touched.items[at + 1]) open(value, end, CARRIED);
  }
  touched.length = 0;
}

function passBlock(block: i32, isWanted: ReadonlyInts): void {
  const top = (timeOf(firstInstruction[block]) << MOMENT_BITS) + ENTERING;
  for (let at = firstChange[rank[block]]; at != NONE; at = changes.items[at + 1]) {
    if (changes.items[at] < 0) close(~changes.items[at], top);
    else open(changes.items[at], top, CARRIED);
  }
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    if (isWanted[parameters[index]])
      noteDefinition(parameters[index], top, top + 1, block == 0 ? FRESH : parameterOfTag(index));
  }
  for (let mention = firstMentionIn(block), end = mentionEndIn(block); mention < end; mention++) {
    if (!isWanted[mentionValue[mention]]) continue;
    passInstruction(mentionInstruction[mention], isWanted);
    mention = mentionStart[mentionInstruction[mention] + 1] - 1;
  }
  if (touched.length > 0) leaveBlock(block);
}

/** `isWanted` is by value, and must have every parameter and argument of the bank. */
export function findLifetimes(isWanted: ReadonlyInts, expected: i32): void {
  gatherFacts();
  keepCrossingValues(isWanted);
  solveLiveSets();
  firstChange = newNones(blockCount);
  changes = new IntList(0);
  visitLiveChanges(noteChange);

  lifetimes = new IntervalSets(valueCount, expected + (changes.length >> 2));
  latest = newNones(valueCount);
  openSince = newNones(valueCount);
  openTag = newUnsetInts(valueCount);
  neededUntil = newNones(valueCount);
  touched = new IntList(0);
  for (let position = 0; position < blockCount; position++) passBlock(order[position], isWanted);
  for (let index = 0; index < crossingValues.length; index++)
    close(crossingValues[index], instructionCount << MOMENT_BITS);
}
