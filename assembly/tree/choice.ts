// Choosing a register for a value, and a value to give up its register.

import { countBits, greatest, least, lowestBit } from "kernel-platform";
import {
  activeBlocks,
  BEYOND,
  frequency,
  nextCall,
  peakPressure,
  recomputeWith,
  REMOTE,
  remotenessAtExit,
} from "../analysis";
import { BANK_SIZE, NONE } from "../encoding";
import {
  calleeSaved,
  FIXED,
  flagsPresent,
  hasCalls,
  listedClobbers,
  mentionInstruction,
  offered,
  physicalWritten,
  stepsBetween,
  terminator,
} from "../model";
import { everUsed, markUsed } from "../placement";
import { callBenefit } from "./calls";
import { benefit, booked, contested, crossesCall, isWishFirm, lookAhead, wish } from "./look-ahead";
import { plannedHome } from "./plan/plan";
import { headerRegisters, homeRegister, isLeftOutByHeader } from "./preferences";
import { currentBlock, holderOf, isSaved, upcomingRead } from "./registers";

/** The benefit that pays for saving and restoring one more callee-saved register. */
const SHELTER_COST: f64 = 1;
/** In a block that runs more often than this, one more callee-saved register beats another's home. */
const HOT: f64 = 2;

// How readily a value gives up its register, by what it would take to get it back.
const LEANING_OF_UNSAVED: i32 = 2;
const LEANING_OF_SAVED: i32 = 3;
const LEANING_OF_CONSTANT: i32 = 30;
/** A further factor for a value that the back edge would take out of its register anyway. */
const LEANING_OF_LEFT_OUT: i32 = 4;

/** As few registers as the peak pressure needs, which keeps the colouring minimal; or else all. */
export let budget: i32 = 0;

export function resetChoices(): void {
  // With constraints, the peak pressure is out of reach anyway.
  let peak = hasCalls || physicalWritten | listedClobbers | (flagsPresent & FIXED) ? BANK_SIZE : 0;
  for (let index = 0; index < activeBlocks.length && peak < BANK_SIZE; index++) {
    peak = greatest(peak, peakPressure[activeBlocks[index]]);
  }
  budget = peak >= countBits(offered) ? offered : 0;
  while (budget != offered && countBits(budget) < peak)
    budget |= 1 << lowestBit(narrowed(offered & ~budget, ~calleeSaved));
}

function narrowed(registers: i32, preferred: i32): i32 {
  return registers & preferred ? registers & preferred : registers;
}

/** The callee-saved registers that are worth taking for so much benefit. */
export function shelters(expectedBenefit: f64): i32 {
  return expectedBenefit >= SHELTER_COST ? calleeSaved : calleeSaved & everUsed;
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
  if (plannedHome(value) != NONE && free & (1 << homeRegister(value))) return homeRegister(value);
  lookAhead(value, read, start);
  // A register that is wished for will be written in any case, so it costs no extra save.
  const wished = wish == NONE ? 0 : 1 << wish;
  const copied = source == NONE ? 0 : 1 << source;
  const affordable = narrowed(free, budget | wished | copied);
  let choices = narrowed(affordable, ~calleeSaved | wished | shelters(crossesCall ? benefit : 0));
  if (!(choices & ~booked) && frequency[currentBlock] > HOT) choices = affordable;
  if (crossesCall) choices = narrowed(choices, calleeSaved);
  choices = narrowed(narrowed(choices, ~contested), ~booked);
  const canHaveWish = (choices & wished) != 0;
  if (choices & copied && !(canHaveWish && isWishFirm)) return source;
  if (canHaveWish) return wish;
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
  if (upcomingRead(value) != BEYOND)
    return stepsBetween(instruction, mentionInstruction[upcomingRead(value)]);
  return (
    stepsBetween(instruction, terminator[currentBlock] + 1) + remotenessAtExit(currentBlock, value)
  );
}

/** Belady's rule, leaning toward values that need no store, and more so no load. */
export function evictionScore(value: i32, instruction: i32): i32 {
  let leaning = isSaved(value) ? LEANING_OF_SAVED : LEANING_OF_UNSAVED;
  if (recomputeWith[value] != NONE) leaning = LEANING_OF_CONSTANT;
  const distance = distanceToRead(value, instruction);
  if (distance >= REMOTE && upcomingRead(value) == BEYOND && isLeftOutByHeader(value))
    leaning *= LEANING_OF_LEFT_OUT;
  return least(distance, 1 << 20) * leaning;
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
