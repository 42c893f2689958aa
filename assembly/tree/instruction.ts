// The scan's step over one instruction: operands get registers, values in their way move or are
// spilled, and results take their places. All transfers before an instruction are parallel.

import { Ints, lowestBit, newUnsetInts, NO_INTS } from "kernel-platform";
import { DEAD, nextRead, recomputeWith, REMOTE } from "../analysis";
import { BANK_SIZE, FOLDS, NONE, READS, UNSATISFIABLE, WRITES } from "../encoding";
import {
  blockedIn,
  blockedOut,
  clobbered,
  fail,
  instructionFacts,
  mentionFlags,
  mentionStart,
  mentionValue,
  registersFor,
} from "../model";
import {
  addTransfer,
  beginClaims,
  claimedIn,
  endTransfers,
  incoming,
  markUsed,
  MEMORY,
  mentionLocation,
  written,
} from "../placement";
import { callBenefit } from "./calls";
import {
  chooseLeastSheltered,
  chooseRegister,
  chooseVictim,
  distanceToRead,
  evictionScore,
  shelters,
  waitsForCall,
} from "./choice";
import { foldOperand, isFoldingCopy } from "./folding";
import { claimOperands, inputRegisters } from "./operands";
import { rememberRegister } from "./preferences";
import { define, scanQuickly } from "./quick";
import {
  bringTo,
  expectRead,
  holderOf,
  markStray,
  occupied,
  occupy,
  registerOf,
  release,
  save,
  strays,
  upcomingRead,
} from "./registers";

/** A value takes a callee-saved register from one that gains this many times less by it. */
const SHELTER_MARGIN: f64 = 3;

/** The live values that lose their registers at the current instruction, and those registers. */
let displaced: Ints = NO_INTS;
let displacedFrom: Ints = NO_INTS;
let displacedCount: i32 = 0;

export function resetInstructionScan(): void {
  displaced = newUnsetInts(BANK_SIZE);
  displacedFrom = newUnsetInts(BANK_SIZE);
}

/** Gives the operands their locations and brings the inputs there. It is false on failure. */
export function placeOperands(instruction: i32): bool {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  for (let mention = first; mention < end; mention++) {
    expectRead(mentionValue[mention], mentionFlags[mention] & WRITES ? DEAD : nextRead[mention]);
  }
  if (!claimOperands(instruction)) {
    fail(UNSATISFIABLE, instruction);
    return false;
  }
  for (let mention = first; mention < end; mention++) {
    const value = mentionValue[mention];
    const readsSlot = mentionLocation[mention] == MEMORY && (mentionFlags[mention] & READS) != 0;
    if (readsSlot && registerOf(value) != NONE) save(value, registerOf(value));
  }
  for (let rest = claimedIn; rest != 0; rest &= rest - 1) {
    const register = lowestBit(rest);
    const value = incoming[register];
    if (value == NONE || registerOf(value) == register) continue;
    bringTo(value, register);
  }
  markUsed(claimedIn);
  return true;
}

/** Keeps the displaced values in falling order of what they gain by surviving a call. */
function addDisplaced(value: i32, register: i32): void {
  let at = displacedCount++;
  for (; at > 0 && callBenefit[displaced[at - 1]] < callBenefit[value]; at--) {
    displaced[at] = displaced[at - 1];
    displacedFrom[at] = displacedFrom[at - 1];
  }
  displaced[at] = value;
  displacedFrom[at] = register;
}

/** Empties the registers of dead and displaced values, and settles the inputs that live on. */
function clearTheWay(lost: i32): void {
  displacedCount = 0;
  for (
    let rest = occupied & (inputRegisters | claimedIn | lost | strays);
    rest != 0;
    rest &= rest - 1
  ) {
    const register = lowestBit(rest);
    const value = holderOf(register);
    const isTaken = (claimedIn & (1 << register)) != 0 && incoming[register] != value;
    if (upcomingRead(value) == DEAD) {
      release(register);
    } else if (isTaken || (lost | strays) & (1 << register)) {
      addDisplaced(value, register);
      release(register);
    }
  }
  for (let rest = claimedIn & ~lost; rest != 0; rest &= rest - 1) {
    const value = incoming[lowestBit(rest)];
    if (upcomingRead(value) == DEAD || registerOf(value) != NONE) continue;
    if (!(registersFor(value) & rest & -rest)) continue;
    occupy(lowestBit(rest), value);
    rememberRegister(value, lowestBit(rest));
  }
}

/** A register among `options` for a displaced value, perhaps another's; or NONE to spill it. */
function findRefuge(value: i32, instruction: i32, options: i32): i32 {
  const needsShelter = waitsForCall(value, instruction);
  if (recomputeWith[value] != NONE) return NONE;
  if (!needsShelter && distanceToRead(value, instruction) >= REMOTE) return NONE;
  if (needsShelter) options &= shelters(callBenefit[value]);
  if (options & ~occupied) {
    return chooseRegister(value, upcomingRead(value), instruction + 1, options & ~occupied, NONE);
  }
  if (options == 0) return NONE;
  if (needsShelter) {
    const weakest = chooseLeastSheltered(options);
    return callBenefit[value] > SHELTER_MARGIN * callBenefit[holderOf(weakest)] ? weakest : NONE;
  }
  const victim = chooseVictim(options, instruction);
  const gain = evictionScore(holderOf(victim), instruction) - evictionScore(value, instruction);
  return gain > 0 ? victim : NONE;
}

function relocateDisplaced(instruction: i32, unavailable: i32): void {
  for (let index = 0; index < displacedCount; index++) {
    const value = displaced[index];
    if (registerOf(value) != NONE) continue;
    const refuge = findRefuge(value, instruction, registersFor(value) & ~unavailable);
    if (refuge == NONE) {
      save(value, displacedFrom[index]);
      continue;
    }
    if (occupied & (1 << refuge)) {
      save(holderOf(refuge), refuge);
      release(refuge);
    }
    addTransfer(value, displacedFrom[index], refuge);
    occupy(refuge, value);
    rememberRegister(value, refuge);
    unavailable |= 1 << refuge;
  }
}

/** The general step. `hasTransfers` tells that some are already waiting to happen before it. */
export function scanInstruction(instruction: i32, hasTransfers: bool): void {
  if (instructionFacts[instruction] & FOLDS || isFoldingCopy(instruction)) {
    if (foldOperand(instruction) && !hasTransfers && scanQuickly(instruction)) return;
  }
  const before = occupied;
  beginClaims(instruction);
  if (!placeOperands(instruction)) return;
  const lost = written | blockedIn(instruction) | blockedOut(instruction) | clobbered(instruction);
  clearTheWay(lost);
  relocateDisplaced(instruction, lost | claimedIn);
  endTransfers(instruction, before | claimedIn | blockedIn(instruction));

  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    const register = mentionLocation[mention];
    if (!(mentionFlags[mention] & WRITES) || register == MEMORY) continue;
    define(mention, register);
    const mayStay = (registersFor(mentionValue[mention]) & (1 << register)) != 0;
    if (!mayStay && nextRead[mention] != DEAD) markStray(register);
  }
}
