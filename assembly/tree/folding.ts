// Folding: an operand that may be in memory goes there if a register would serve it only this once.

import { BEYOND, DEAD, nextRead } from "../analysis";
import { ANYWHERE, COPY, NONE, READS } from "../encoding";
import {
  blockedIn,
  confineToRegisters,
  confineToStack,
  fitsInRegisters,
  instructionFacts,
  mentionFlags,
  mentionRegisters,
  mentionStart,
  mentionValue,
  registersFor,
} from "../model";
import { callBenefit } from "./calls";
import { chooseVictim, distanceToRead, shelters, waitsForCall } from "./choice";
import { isHeldByHeader } from "./preferences";
import { expectRead, holderOf, occupied, registerOf } from "./registers";

/** A value is worth loading for a read in another block that is at most this remote. */
const WORTH_LOADING: i32 = 150;

function isWantedSoon(mention: i32, instruction: i32): bool {
  const value = mentionValue[mention];
  if (nextRead[mention] == DEAD) return false;
  expectRead(value, nextRead[mention]);
  if (waitsForCall(value, instruction))
    return (registersFor(value) & shelters(callBenefit[value]) & ~occupied) != 0;
  return (
    nextRead[mention] != BEYOND ||
    isHeldByHeader(value) ||
    distanceToRead(value, instruction) < WORTH_LOADING
  );
}

/** Whether every register for a value is held by one that is read sooner. */
function isCrowdedOut(mention: i32, instruction: i32): bool {
  const registers = mentionRegisters[mention] & ~blockedIn(instruction);
  if (registers == 0) return true;
  if (registers & ~occupied) return false;
  const victim = holderOf(chooseVictim(registers, instruction));
  return distanceToRead(victim, instruction) <= distanceToRead(mentionValue[mention], instruction);
}

function isBestInMemory(mention: i32, instruction: i32): bool {
  const value = mentionValue[mention];
  if (mentionFlags[mention] & READS) {
    return (
      registerOf(value) == NONE &&
      (!isWantedSoon(mention, instruction) || isCrowdedOut(mention, instruction))
    );
  }
  // A result goes straight to its slot only if it would be stored before its first read.
  if (nextRead[mention] == DEAD || registerOf(value) != NONE) return false;
  expectRead(value, nextRead[mention]);
  return (
    waitsForCall(value, instruction) &&
    (registersFor(value) & shelters(callBenefit[value]) & ~occupied) == 0
  );
}

/** Settles each operand of a folding instruction: one at most on the stack, the rest in registers. Tells whether one is. */
export function foldOperand(instruction: i32): bool {
  let hasFolded = false;
  for (
    let mention = mentionStart[instruction + 1] - 1;
    mention >= mentionStart[instruction];
    mention--
  ) {
    if (!(mentionFlags[mention] & ANYWHERE)) continue;
    if (hasFolded || !isBestInMemory(mention, instruction)) {
      confineToRegisters(mention);
    } else {
      confineToStack(mention);
      hasFolded = true;
    }
  }
  return hasFolded;
}

/** A copy gains nothing by having both its operands in slots, so it is settled like one that folds. */
export function isFoldingCopy(instruction: i32): bool {
  return (instructionFacts[instruction] & COPY) != 0 && fitsInRegisters(instruction);
}
