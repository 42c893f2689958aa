// The plan: a home register for each value that outlives a block or a call, the hottest first.
//
// The scan sees no further than the end of its block. Alone, it would put a value where a later block
// needs a shift count, and give each handler of an interpreter its own idea of where things go. So each
// long lifetime first books a register that is free wherever that matters, in the ledger of
// bookings.ts. The scan defines and reloads a value in its home, and keeps the others out of it.
// A value that finds no home is placed as it comes. The plan never decides what is spilled.

import {
  Floats,
  Ints,
  lowestBit,
  markMemory,
  newFloats,
  newInts,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
  releaseMemory,
  truncated,
} from "kernel-platform";
import {
  activeBlocks,
  ANY_DISTANCE,
  crossesEdges,
  frequency,
  listNear,
  loopHeader,
  nearCount,
  nearValue,
  order,
  readWeight,
  recomputeWith,
} from "../../analysis";
import { ANYWHERE, BANK_SIZE, COPY, INDIRECT_EDGE, NONE, READS } from "../../encoding";
import {
  anyEdgeIsRigid,
  blockCount,
  blockOf,
  calleeSaved,
  ECHO,
  edgeKind,
  edgeTarget,
  FIXED,
  instructionCount,
  instructionFacts,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionRegisters,
  mentionStart,
  mentionValue,
  physicalReads,
  physicalWrites,
  registersFor,
  registerWidth,
  TIED,
  valueCount,
} from "../../model";
import { coldnessOf, HEAT_COUNT, IntList, sortByKey } from "../../support";
import { callBenefit } from "../calls";
import {
  beginBookings,
  bookBetween,
  bookFixedNeeds,
  bookLoosely,
  bookThroughout,
  looselyBooked,
  plannable,
  refusedBetween,
  refusedThroughout,
} from "./bookings";
import { beginIdleLoops, entriesOf, idleLoopAround, noteMentionIn } from "./idle-loops";
import {
  beginSpans,
  firstMentionOf,
  listSpans,
  nextMentionOf,
  SPAN_BLOCK,
  SPAN_FIRST,
  SPAN_LAST,
  SPAN_WORDS,
  spans,
  THROUGH,
} from "./spans";

/** For each instruction and block, how many points and spans may be looked at. The coldest go without. */
const STEPS_EACH: i32 = 24;

// Costs are expected executions of one instruction.
/** An operand that cannot be in a slot is worth this much more. */
const REGISTER_OPERAND_WORTH: f64 = 1.5;
/** A fixed operand has booked its register, which must not count against its own value. */
const OWN_BOOKING_CREDIT: f64 = 3;
const COPY_COST: f64 = 2;
/** A store before a call and a load after it. */
const CALL_COST: f64 = 2;
const NEW_CALLEE_SAVED_COST: f64 = 1;
/** The share of its worth that a value forgoes to leave a callee-saved register to others. */
const CALLEE_SAVED_SHARE: f64 = 0.001;
/** The share that conflicts may cost. With more, the scan does better without a home to return to. */
const CONFLICT_SHARE: f64 = 0.05;

/** A function gets no plan unless some loop is expected to run this often. */
const LEAST_TRIPS: f64 = 4;
// A value gets no home if its worth is below the one, and below the other share of the highest.
const LEAST_WORTH: f64 = 0.3;
const LEAST_SHARE: f64 = 0.05;

export let hasPlan: bool = false;

// By value.
let homes: Ints = NO_INTS;
let worth: Floats = NO_FLOATS;
/** Whether an indirect jump may carry it. Only a value with a home can be carried, so any will do. */
let mayBeCarried: Ints = NO_INTS;

/** The registers that are still in question for the value at hand, and by register their costs. */
let candidates: i32 = 0;
let cost: Floats = NO_FLOATS;
/** A register drops out at this cost. */
let tolerance: f64 = 0;
/** What was refused to the value in the last block, and how often that runs. */
let refusedBefore: i32 = 0;
let runsBefore: f64 = 0;
let handedOut: i32 = 0;
let stepsLeft: i32 = 0;

/** It is NONE for a value that has none. */
export function plannedHome(value: i32): i32 {
  return hasPlan ? homes[value] : NONE;
}

function charge(registers: i32, amount: f64): void {
  let remaining = candidates;
  for (let rest = registers & remaining; rest != 0; rest &= rest - 1) {
    const total = cost[lowestBit(rest)] + amount;
    cost[lowestBit(rest)] = total;
    remaining &= total < tolerance ? -1 : ~(rest & -rest);
  }
  candidates = remaining;
}

/** The register at the other end of a mention's copy, as a set. It is empty if that is not known. */
function otherEndOfCopy(mention: i32): i32 {
  const copy = mentionInstruction[mention];
  const first = mentionStart[copy];
  if (mentionStart[copy + 1] == first + 1) return physicalReads(copy) | physicalWrites(copy);
  const home = homes[mentionValue[2 * first + 1 - mention]];
  return home == NONE ? 0 : 1 << home;
}

/** Credits the registers that save a move at a mention. */
function creditMentions(value: i32): void {
  for (let mention = firstMentionOf[value]; mention != NONE; mention = nextMentionOf[mention]) {
    const instruction = mentionInstruction[mention];
    const runs = frequency[blockOf[instruction]];
    noteMentionIn(blockOf[instruction], value);
    const saved = mentionFlags[mention] & FIXED ? OWN_BOOKING_CREDIT * runs : runs;
    if (registersFor(value) & ~mentionRegisters[mention]) charge(mentionRegisters[mention], -saved);
    if (instructionFacts[instruction] & COPY) charge(otherEndOfCopy(mention), -runs * COPY_COST);
  }
}

/** A conflict costs a move where it begins or grows hotter. */
function chargeBlock(block: i32, refused: i32, runs: f64): void {
  const loose = looselyBooked(block) & ~refused & candidates;
  if (loose != 0) charge(loose, entriesOf(loopHeader[block]));
  charge(refused & ~refusedBefore, runs);
  if (runs > runsBefore) charge(refused & refusedBefore, runs - runsBefore);
  refusedBefore = refused;
  runsBefore = runs;
}

function chargeRun(value: i32, first: i32, last: i32): void {
  let position = first;
  for (; position <= last && candidates != 0; position++) {
    const block = order[position];
    const refused = refusedThroughout(block);
    if ((refused | looselyBooked(block)) & candidates) {
      const idle = idleLoopAround(block, value);
      chargeBlock(block, refused, idle == NONE ? frequency[block] : entriesOf(idle));
    } else {
      refusedBefore = 0;
    }
  }
  stepsLeft -= position - first;
}

function chargeConflicts(value: i32): void {
  const items = spans.items;
  refusedBefore = 0;
  for (let at = 0; at < spans.length && candidates != 0; at += SPAN_WORDS) {
    const block = items[at + SPAN_BLOCK];
    const first = items[at + SPAN_FIRST];
    const last = items[at + SPAN_LAST];
    if (block == THROUGH) {
      chargeRun(value, first, last);
      continue;
    }
    stepsLeft -= last - first;
    const refused = refusedBetween(block, first, last);
    // Here the value is needed, so it also loses what the register is for.
    charge(refused, frequency[block]);
    chargeBlock(block, refused, frequency[block]);
  }
}

/** The scan takes the lowest free register, so among equals the plan takes the highest caller-saved one. */
function chooseHome(value: i32): i32 {
  candidates = registersFor(value) & plannable;
  tolerance = (mayBeCarried[value] ? 1 : CONFLICT_SHARE) * worth[value];
  for (let register = 0; register < registerWidth; register++) cost[register] = 0;
  creditMentions(value);
  chargeConflicts(value);

  const unsheltered = CALL_COST * callBenefit[value];
  const sheltered = CALLEE_SAVED_SHARE * worth[value];
  let best = NONE;
  let lowest = worth[value];
  for (let rest = candidates; rest != 0; rest &= rest - 1) {
    const bit = rest & -rest;
    let total = cost[lowestBit(rest)] + (calleeSaved & bit ? sheltered : unsheltered);
    if (calleeSaved & ~handedOut & bit) total += NEW_CALLEE_SAVED_COST;
    if (total < lowest || (total == lowest && best != NONE && !(calleeSaved & bit))) {
      best = lowestBit(rest);
      lowest = total;
    }
  }
  return best;
}

function bookRun(value: i32, first: i32, last: i32, bit: i32): void {
  let header = NONE;
  let isIdle = false;
  for (let position = first; position <= last; position++) {
    const block = order[position];
    if (loopHeader[block] != header) isIdle = idleLoopAround(block, value) != NONE;
    header = loopHeader[block];
    if (isIdle) bookLoosely(block, bit);
    else bookThroughout(block, bit);
  }
}

function planValue(value: i32): void {
  listSpans(value);
  homes[value] = chooseHome(value);
  if (homes[value] == NONE) return;
  const bit = 1 << homes[value];
  handedOut |= bit;
  const items = spans.items;
  for (let at = 0; at < spans.length; at += SPAN_WORDS) {
    const block = items[at + SPAN_BLOCK];
    const first = items[at + SPAN_FIRST];
    const last = items[at + SPAN_LAST];
    if (block == THROUGH) bookRun(value, first, last, bit);
    else bookBetween(block, first, last, bit);
  }
}

/** What a register saves the value. A tie counts once, like the modification that it stands for. */
function worthOf(value: i32): f64 {
  if (recomputeWith[value] != NONE) return readWeight[value];
  let sum: f64 = 0;
  for (let mention = firstMentionOf[value]; mention != NONE; mention = nextMentionOf[mention]) {
    const flags = mentionFlags[mention];
    if (flags & ECHO || (flags & (TIED | READS)) == (TIED | READS)) continue;
    const runs = frequency[blockOf[mentionInstruction[mention]]];
    sum += flags & ANYWHERE ? runs : REGISTER_OPERAND_WORTH * runs;
  }
  return sum;
}

function findCarriedValues(): void {
  mayBeCarried = newInts(valueCount);
  const isListed = newInts(anyEdgeIsRigid ? blockCount : 0);
  for (let edge = 0; edge < edgeTarget.length && anyEdgeIsRigid; edge++) {
    if (edgeKind[edge] != INDIRECT_EDGE || isListed[edgeTarget[edge]]) continue;
    isListed[edgeTarget[edge]] = 1;
    listNear(edgeTarget[edge], ANY_DISTANCE);
    for (let entry = 0; entry < nearCount; entry++) mayBeCarried[nearValue[entry]] = 1;
  }
}

/** Marks them too. They come in the order of the code, so that their numbers do not matter. */
function listLongLivedValues(isLong: Ints): Ints {
  const values = new IntList(0);
  for (let mention = 0; mention < mentionCount; mention++) {
    const value = mentionValue[mention];
    if (isLong[value] || (!crossesEdges[value] && callBenefit[value] == 0)) continue;
    isLong[value] = 1;
    values.push(value);
  }
  return values.finish();
}

/** Leaves out the values that are too cold to matter. */
function sortByWorth(values: Ints): Ints {
  let most: f64 = 0;
  for (let index = 0; index < values.length; index++) {
    worth[values[index]] = worthOf(values[index]);
    if (worth[values[index]] > most) most = worth[values[index]];
  }
  const coldness = newUnsetInts(valueCount);
  let count = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (worth[value] < LEAST_WORTH && worth[value] < LEAST_SHARE * most) continue;
    coldness[value] = coldnessOf(worth[value]);
    values[count++] = value;
  }
  return sortByKey(truncated(values, count), coldness, HEAT_COUNT);
}

/** Where little repeats, the scan alone does as well. Indirect jumps hide how much does. */
function isWorthPlanning(): bool {
  for (let index = 0; index < activeBlocks.length; index++) {
    const block = activeBlocks[index];
    if (loopHeader[block] == block && (anyEdgeIsRigid || frequency[block] >= LEAST_TRIPS))
      return true;
  }
  return false;
}

/** `registers` are those to hand out. With none there is no plan. */
export function makePlan(registers: i32): void {
  hasPlan = false;
  if (registers == 0 || !isWorthPlanning()) return;
  const isLong = newInts(valueCount);
  const values = listLongLivedValues(isLong);
  if (values.length == 0) return;
  hasPlan = true;
  homes = newNones(valueCount);
  beginBookings(registers);
  for (let index = 0; index < activeBlocks.length; index++)
    bookFixedNeeds(activeBlocks[index], isLong);

  const mark = markMemory();
  worth = newFloats(valueCount);
  cost = newFloats(BANK_SIZE);
  handedOut = 0;
  stepsLeft = STEPS_EACH * (instructionCount + blockCount);
  findCarriedValues();
  beginIdleLoops();
  beginSpans();
  const sorted = sortByWorth(values);
  for (let index = 0; index < sorted.length && stepsLeft > 0; index++) planValue(sorted[index]);
  releaseMemory(mark);
}
