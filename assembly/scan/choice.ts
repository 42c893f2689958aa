// Choosing a register for a value, and a value to give up its register.

import { countBits, lowestBit } from "kernel-platform";
import { calleeSaved } from "../bank";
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
  recomputeWith,
  terminator,
  TIED,
  tiedMention,
} from "../code";
import { COPY, NONE, WRITES } from "../encoding";
import { BEYOND, DEAD, nextCall, nextContest, nextRead } from "../liveness/chains";
import { mergeSuccessors, remotenessAtExit } from "../next-use";
import { everUsed, SAVED } from "../placement";
import { callBenefit, distantWish, headerRegisters } from "./preferences";
import { currentBlock, holder, saveState, upcoming } from "./registers";

const READS_AHEAD: i32 = 8;
const CONTESTS_AHEAD: i32 = 8;
/** The benefit that pays for saving and restoring one more callee-saved register. */
const NEW_CALLEE_SAVED_COST: f64 = 0.5;
/** Below this benefit, a value that leaves the block does not look for shelter yet. */
const SHELTER_BENEFIT: f64 = 0.05;

// What `lookAhead` found.
let wish: i32 = NONE;
let contested: i32 = 0;
let crossesCall: bool = false;
let benefit: f64 = 0;

let mergedBlock: i32 = NONE;

export function resetChoices(): void {
  mergedBlock = NONE;
}

/** Notes what the instructions from `start` up to, but without, `end` do to registers. */
function passOver(start: i32, end: i32): void {
  if (start >= end || crossesCall) return;
  if (nextCall[start] < end) {
    crossesCall = true;
    return;
  }
  let instruction = nextContest[start];
  for (let step = 0; step < CONTESTS_AHEAD && instruction < end; step++) {
    contested |= contestedAt[instruction];
    instruction = instruction + 1 < end ? nextContest[instruction + 1] : end;
  }
}

/** The definition that takes over the register of a last use, through a copy or a tie; or NONE. */
function heirOf(read: i32): i32 {
  if (mentionFlags[read] & TIED) return tiedMention(read);
  const instruction = mentionInstruction[read];
  const isCopy = (instructionFacts[instruction] & COPY) != 0;
  return isCopy && read > mentionStart[instruction] ? read - 1 : NONE;
}

function noteWishAt(read: i32): void {
  const instruction = mentionInstruction[read];
  if (mentionFlags[read] & FIXED) {
    if (wish == NONE) wish = lowestBit(mentionRegisters[read]);
  } else if (instructionFacts[instruction] & COPY && physicalWrites[instruction] != 0) {
    if (wish == NONE) wish = lowestBit(physicalWrites[instruction]);
  } else if (!crossesCall) {
    contested |= ~mentionRegisters[read];
  }
}

/** Follows a value through the block from `start`, and on into the values that it is copied to. */
function lookAhead(value: i32, read: i32, start: i32): void {
  wish = NONE;
  contested = 0;
  crossesCall = false;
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
      if (callBenefit[value] > benefit) benefit = callBenefit[value];
    } else if (!(mentionFlags[read] & WRITES)) {
      if (nextCall[instruction] == instruction) crossesCall = true;
      else contested |= physicalWrites[instruction] | clobbered[instruction];
    }
    read = nextRead[read];
  }
  if (read == DEAD) return;
  if (read == BEYOND) passOver(start, terminator[currentBlock] + 1);
  if (callBenefit[value] >= SHELTER_BENEFIT) crossesCall = true;
  if (distantWish(value) != NONE) wish = distantWish(value);
}

function narrowed(registers: i32, preferred: i32): i32 {
  return registers & preferred ? registers & preferred : registers;
}

/** The callee-saved registers that are worth taking for so much benefit. */
export function shelters(expectedBenefit: f64): i32 {
  return expectedBenefit >= NEW_CALLEE_SAVED_COST ? calleeSaved : calleeSaved & everUsed;
}

/**
 * Picks one of the `free` registers for a value whose next read is `read`, looking from the
 * instruction `start`. Taking `source`, unless that is NONE, would save a move right now.
 */
export function chooseRegister(value: i32, read: i32, start: i32, free: i32, source: i32): i32 {
  if (countBits(free) == 1) return lowestBit(free);
  lookAhead(value, read, start);
  let choices = narrowed(free, ~calleeSaved | shelters(crossesCall ? benefit : 0));
  if (crossesCall) choices = narrowed(choices, calleeSaved);
  choices = narrowed(choices, ~contested);
  if (source != NONE && choices & (1 << source)) return source;
  if (wish != NONE && choices & (1 << wish)) return wish;
  // Registers already in use come first, which is what makes the colouring of a tree minimal.
  choices = narrowed(choices, everUsed);
  if (!crossesCall) choices = narrowed(choices, ~calleeSaved);
  return lowestBit(narrowed(choices, ~headerRegisters));
}

/** Whether the next call in the block comes before the value's next read. */
export function waitsForCall(value: i32, instruction: i32): bool {
  const read = upcoming[value];
  const reader = read == BEYOND ? terminator[currentBlock] + 1 : mentionInstruction[read];
  return nextCall[instruction] < reader;
}

/** Belady's rule, leaning toward values that need no store, and more so no load. */
export function evictionScore(value: i32, instruction: i32): f64 {
  let distance: f64;
  if (upcoming[value] == BEYOND) {
    if (mergedBlock != currentBlock) mergeSuccessors(currentBlock);
    mergedBlock = currentBlock;
    distance = terminator[currentBlock] + 1 - instruction + remotenessAtExit(value);
  } else {
    distance = mentionInstruction[upcoming[value]] - instruction;
  }
  if (recomputeWith[value] != NONE) return distance * 3;
  return saveState[value] == SAVED ? distance * 1.5 : distance;
}

/** Of some occupied registers, the one whose value is best given up. */
export function chooseVictim(registers: i32, instruction: i32): i32 {
  let victim = NONE;
  let highest: f64 = -1;
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    const score = evictionScore(holder[lowestBit(rest)], instruction);
    if (score > highest) {
      highest = score;
      victim = lowestBit(rest);
    }
  }
  return victim;
}

/** Of some occupied registers, the one whose value gains least from surviving calls. */
export function chooseLeastSheltered(registers: i32): i32 {
  let victim = lowestBit(registers);
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    if (callBenefit[holder[lowestBit(rest)]] < callBenefit[holder[victim]])
      victim = lowestBit(rest);
  }
  return victim;
}
