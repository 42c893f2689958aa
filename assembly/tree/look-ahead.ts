// What lies ahead of a value in its block: the register that it is wanted in, and those that others want.

import { least, lowestBit } from "kernel-platform";
import { BEYOND, DEAD, nextCall, nextContest, nextRead } from "../analysis";
import { COPY, NONE, WRITES } from "../encoding";
import {
  clobbered,
  contestedAt,
  FIXED,
  instructionFacts,
  mentionFlags,
  mentionInstruction,
  mentionRegisters,
  mentionStart,
  mentionValue,
  physicalWrites,
  terminator,
  TIED,
  tiedMention,
} from "../model";
import { callBenefit } from "./calls";
import { bookedBetween } from "./plan/bookings";
import { hasPlan, plannedHome } from "./plan/plan";
import { distantWish, homeRegister, isHeldByHeader } from "./preferences";
import { currentBlock, holderOf, upcomingRead } from "./registers";

const READS_AHEAD: i32 = 8;
const CONTESTS_AHEAD: i32 = 8;
const BOOKINGS_AHEAD: i32 = 32;
/** Below this benefit, a value that leaves the block does not look for shelter yet. */
const SHELTER_BENEFIT: f64 = 0.05;

// What `lookAhead` found.
export let wish: i32 = NONE;
/** Whether the back edge will need the value there, so that any other register only delays a move. */
export let isWishFirm: bool = false;
/** The registers that instructions will take from it, and those that the plan has for other values. */
export let contested: i32 = 0;
export let booked: i32 = 0;
export let crossesCall: bool = false;
export let benefit: f64 = 0;

/** Notes what the instructions from `start` up to, but without, `end` do to registers. */
function passOver(start: i32, end: i32): void {
  if (hasPlan) {
    const last = least(least(end, start + BOOKINGS_AHEAD), terminator[currentBlock]);
    booked |= bookedBetween(currentBlock, start, last);
  }
  if (start >= end || crossesCall) return;
  if (nextCall[start] < end) {
    crossesCall = true;
    return;
  }
  let instruction = nextContest[start];
  for (let step = 0; step < CONTESTS_AHEAD && instruction < end; step++) {
    contested |= contestedAt(instruction);
    instruction = instruction + 1 < end ? nextContest[instruction + 1] : end;
  }
}

/** The definition that takes over the register of a last use, through a copy or a tie; or NONE. */
function heirOf(read: i32): i32 {
  if (mentionFlags[read] & TIED) return tiedMention[read];
  const instruction = mentionInstruction[read];
  const isCopy = (instructionFacts[instruction] & COPY) != 0;
  return isCopy && read > mentionStart[instruction] ? read - 1 : NONE;
}

function noteWishAt(read: i32): void {
  const instruction = mentionInstruction[read];
  if (mentionFlags[read] & FIXED) {
    if (wish == NONE) wish = lowestBit(mentionRegisters[read]);
  } else if (instructionFacts[instruction] & COPY && physicalWrites(instruction) != 0) {
    if (wish == NONE) wish = lowestBit(physicalWrites(instruction));
  } else if (!crossesCall) {
    contested |= ~mentionRegisters[read];
  }
}

/** Follows a value through the block from `start`, and on into the values that it is copied to. */
export function lookAhead(value: i32, read: i32, start: i32): void {
  wish = NONE;
  isWishFirm = crossesCall = false;
  contested = booked = 0;
  benefit = callBenefit[value];
  for (let step = 0; step < READS_AHEAD && read >= 0; step++) {
    const instruction = mentionInstruction[read];
    passOver(start, instruction);
    noteWishAt(read);
    start = instruction + 1;
    if (nextRead[read] == DEAD) {
      read = heirOf(read);
      if (read == NONE) return;
      value = mentionValue[read];
      if (wish == NONE && plannedHome(value) != NONE) {
        wish = homeRegister(value);
        booked &= ~(1 << wish);
        return;
      }
      if (callBenefit[value] > benefit) benefit = callBenefit[value];
    } else if (!(mentionFlags[read] & WRITES)) {
      if (nextCall[instruction] == instruction) crossesCall = true;
      else contested |= physicalWrites(instruction) | clobbered(instruction);
    }
    read = nextRead[read];
  }
  if (read == DEAD) return;
  if (read == BEYOND) passOver(start, terminator[currentBlock] + 1);
  if (callBenefit[value] >= SHELTER_BENEFIT) crossesCall = true;
  if (distantWish(value) != NONE) wish = distantWish(value);
  isWishFirm = read == BEYOND && isHeldByHeader(value);
  if (isWishFirm && wish != NONE) booked &= ~(1 << wish);
}

/**
 * The one of some occupied registers that a result's only read needs it in, or NONE. Its holder must
 * leave by then and is not read before, so it may as well leave now.
 */
export function registerToSeize(result: i32, registers: i32): i32 {
  const read = nextRead[result];
  if (read < 0 || nextRead[read] != DEAD) return NONE;
  const reader = mentionInstruction[read];
  let wanted = instructionFacts[reader] & COPY ? physicalWrites(reader) : 0;
  if (mentionFlags[read] & FIXED) wanted = mentionRegisters[read];
  if (!(wanted & registers) || nextCall[mentionInstruction[result]] < reader) return NONE;
  const holdersRead = upcomingRead(holderOf(lowestBit(wanted)));
  return holdersRead >= 0 && mentionInstruction[holdersRead] <= reader ? NONE : lowestBit(wanted);
}
