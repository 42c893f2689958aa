// Choosing a register for a value, and a value to give up its register.

import { countBits, greatest, lowestBit } from "kernel-platform";
import {
  activeBlocks,
  BEYOND,
  DEAD,
  nextCall,
  nextContest,
  nextRead,
  peakPressure,
  recomputeWith,
  remotenessAtExit,
} from "../analysis";
import { BANK_SIZE, COPY, NONE, WRITES } from "../encoding";
import {
  calleeSaved,
  clobbered,
  contestedAt,
  FIXED,
  flagsPresent,
  instructionFacts,
  mentionFlags,
  mentionInstruction,
  mentionRegisters,
  mentionStart,
  mentionValue,
  physicalWrites,
  physicalWritten,
  terminator,
  TIED,
  tiedMention,
} from "../model";
import { everUsed, markUsed } from "../placement";
import { callBenefit } from "./calls";
import { distantWish, headerRegisters, isHeldByHeader } from "./preferences";
import { currentBlock, holderOf, isSaved, upcomingRead } from "./registers";

const READS_AHEAD: i32 = 8;
const CONTESTS_AHEAD: i32 = 8;
/** The benefit that pays for saving and restoring one more callee-saved register. */
const NEW_CALLEE_SAVED_COST: f64 = 0.5;
/** Below this benefit, a value that leaves the block does not look for shelter yet. */
const SHELTER_BENEFIT: f64 = 0.05;

// What `lookAhead` found.
let wish: i32 = NONE;
/** Whether the back edge will need the value there, so that any other register only delays a move. */
let isWishFirm: bool = false;
let contested: i32 = 0;
let crossesCall: bool = false;
let benefit: f64 = 0;

let registerBudget: i32 = 0;

export function resetChoices(): void {
  // With constraints, the peak pressure is out of reach anyway.
  registerBudget = physicalWritten != 0 || flagsPresent & FIXED ? BANK_SIZE : 0;
  for (let index = 0; index < activeBlocks.length && registerBudget < BANK_SIZE; index++) {
    registerBudget = greatest(registerBudget, peakPressure[activeBlocks[index]]);
  }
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
function lookAhead(value: i32, read: i32, start: i32): void {
  wish = NONE;
  isWishFirm = false;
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
      else contested |= physicalWrites(instruction) | clobbered(instruction);
    }
    read = nextRead[read];
  }
  if (read == DEAD) return;
  if (read == BEYOND) passOver(start, terminator[currentBlock] + 1);
  if (callBenefit[value] >= SHELTER_BENEFIT) crossesCall = true;
  if (distantWish(value) != NONE) wish = distantWish(value);
  isWishFirm = read == BEYOND && isHeldByHeader(value);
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
  if (countBits(free) == 1) {
    markUsed(free);
    return lowestBit(free);
  }
  lookAhead(value, read, start);
  // A register that is wished for will be written in any case, so it costs no extra save.
  const wished = wish == NONE ? 0 : 1 << wish;
  let choices = narrowed(free, ~calleeSaved | wished | shelters(crossesCall ? benefit : 0));
  if (crossesCall) choices = narrowed(choices, calleeSaved);
  choices = narrowed(choices, ~contested);
  const canHaveWish = (choices & wished) != 0;
  if (source != NONE && choices & (1 << source) && !(canHaveWish && isWishFirm)) return source;
  if (canHaveWish) return wish;
  // Going beyond the registers in use only up to the peak pressure keeps the colouring minimal.
  if (countBits(everUsed) >= registerBudget) choices = narrowed(choices, everUsed);
  choices = narrowed(choices, crossesCall ? everUsed : ~calleeSaved);
  const register = lowestBit(narrowed(choices, ~headerRegisters));
  markUsed(1 << register);
  return register;
}

/** Whether the next call in the block comes before the value's next read. */
export function waitsForCall(value: i32, instruction: i32): bool {
  const read = upcomingRead(value);
  const reader = read == BEYOND ? terminator[currentBlock] + 1 : mentionInstruction[read];
  return nextCall[instruction] < reader;
}

/** In instructions, and for a read in another block its remoteness. */
export function distanceToRead(value: i32, instruction: i32): i32 {
  if (upcomingRead(value) != BEYOND) return mentionInstruction[upcomingRead(value)] - instruction;
  return terminator[currentBlock] + 1 - instruction + remotenessAtExit(currentBlock, value);
}

/** Belady's rule, leaning toward values that need no store, and more so no load. */
export function evictionScore(value: i32, instruction: i32): i32 {
  const leaning = isSaved(value) ? 3 : 2;
  return distanceToRead(value, instruction) * (recomputeWith[value] != NONE ? 6 : leaning);
}

/** Of some occupied registers, the one whose value is best given up. */
export function chooseVictim(registers: i32, instruction: i32): i32 {
  let victim = NONE;
  let highest = -1;
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    const score = evictionScore(holderOf(lowestBit(rest)), instruction);
    victim = score > highest ? lowestBit(rest) : victim;
    highest = greatest(highest, score);
  }
  return victim;
}

/** Of some occupied registers, the one whose value gains least from surviving calls. */
export function chooseLeastSheltered(registers: i32): i32 {
  let victim = lowestBit(registers);
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    if (callBenefit[holderOf(lowestBit(rest))] < callBenefit[holderOf(victim)])
      victim = lowestBit(rest);
  }
  return victim;
}
