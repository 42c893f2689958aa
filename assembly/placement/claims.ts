// Finds registers for the operands of one instruction, as if the registers were otherwise empty.
//
// An instruction has two phases: inputs are read, then results are written. Each operand claims a
// register for one phase or both. A chooser says which it likes best, but only other claims
// can rule a register out, so the search succeeds whenever the constraints can be met at all.

import {
  countBits,
  Ints,
  lowestBit,
  newInts,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  writable,
} from "kernel-platform";
import { ANYWHERE, BANK_SIZE, EARLY, LATE, NONE, ON_STACK, READS, WRITES } from "../encoding";
import {
  blockedIn,
  blockedOut,
  clobbered,
  FIXED,
  FOLLOWS,
  mentionFlags,
  mentionRegisters,
  mentionStart,
  mentionValue,
  mostMentions,
  TIED,
  tiedMention,
} from "../model";
import { beginMatching, match, resetMatching } from "./matching";
import { MEMORY, mentionLocation } from "./placement";

/** Far more than any real instruction needs. The problem is NP-complete, so there must be a bound. */
const MAX_RETRIES: i32 = 100000;
/** A step of the search keeps the four claim sets, and the registers it has not tried. */
const STEP_WORDS: i32 = 5;

/** Picks one of the registers that are left to a mention. */
export type Chooser = (mention: i32, options: i32) => i32;

/** Registers claimed while the inputs are read, and by register the value to be there, or NONE. */
export let claimedIn: i32 = 0;
export let incoming: ReadonlyInts = NO_INTS;
/** Of those, the ones that early results take, and that no other input can share. */
export let exclusive: i32 = 0;
/** Registers whose inputs must outlast the results. */
let kept: i32 = 0;
export let written: i32 = 0;

export let claimant: i32 = NONE;
/** Whether a search for the claimant has run out of retries, and so proved nothing. */
export let gaveUp: bool = false;

let demands: Ints = NO_INTS;
let demandCount: i32 = 0;
/** Whether some demand must be in the register after that of the one before. */
let hasTuples: bool = false;
let steps: Ints = NO_INTS;

export function resetClaims(): void {
  incoming = newInts(BANK_SIZE);
  demands = newUnsetInts(mostMentions);
  steps = newUnsetInts(mostMentions * STEP_WORDS);
  resetMatching();
}

export function beginClaims(instruction: i32): void {
  claimant = instruction;
  gaveUp = false;
  claimedIn = exclusive = kept = written = 0;
}

/** Claims a register in which a value must be before the instruction and after it. */
export function claimThrough(register: i32, value: i32): void {
  claimedIn |= 1 << register;
  kept |= 1 << register;
  writable(incoming)[register] = value;
}

export function claim(mention: i32, register: i32): void {
  const flags = mentionFlags[mention];
  const bit = 1 << register;
  writable(mentionLocation)[mention] = register;
  if (flags & (READS | EARLY)) {
    claimedIn |= bit;
    writable(incoming)[register] = flags & READS ? mentionValue[mention] : NONE;
  }
  if (flags & EARLY) exclusive |= bit;
  if (flags & LATE) kept |= bit;
  if (flags & (WRITES | TIED)) written |= bit;
}

function claimsHolding(value: i32): i32 {
  let registers = 0;
  for (let rest = claimedIn & ~exclusive; rest != 0; rest &= rest - 1) {
    if (incoming[lowestBit(rest)] == value) registers |= rest & -rest;
  }
  return registers;
}

/** The registers that the claims so far leave to a mention. Its neighbours in a tuple do not count. */
export function optionsFor(mention: i32): i32 {
  const flags = mentionFlags[mention];
  let options = mentionRegisters[mention];
  if (flags & EARLY) options &= ~(claimedIn | blockedIn(claimant));
  else if (flags & READS) {
    options &= ~blockedIn(claimant) & (~claimedIn | claimsHolding(mentionValue[mention]));
  }
  if (flags & LATE) options &= ~(written | blockedOut(claimant) | clobbered(claimant));
  if (flags & (WRITES | TIED)) options &= ~(written | kept | blockedOut(claimant));
  return options;
}

/** The registers that are no different from `register` to the demands after `step`. */
function equivalents(register: i32, step: i32): i32 {
  if (hasTuples) return 1 << register;
  let same = -1;
  for (let later = step + 1; later < demandCount; later++) {
    const options = optionsFor(demands[later]);
    same &= options & (1 << register) ? options : ~options;
  }
  // Registers with claims differ in what they can share.
  const claimed = claimedIn | written;
  return claimed & (1 << register) ? 1 << register : same & ~claimed;
}

function saveStep(step: i32, untried: i32): void {
  const at = step * STEP_WORDS;
  steps[at] = claimedIn;
  steps[at + 1] = exclusive;
  steps[at + 2] = kept;
  steps[at + 3] = written;
  steps[at + 4] = untried;
}

/** Returns to the claims before a step, and gives the registers that it had left to try. */
function restoreStep(step: i32): i32 {
  const at = step * STEP_WORDS;
  claimedIn = steps[at];
  exclusive = steps[at + 1];
  kept = steps[at + 2];
  written = steps[at + 3];
  return steps[at + 4];
}

/** Whether the demands from `step` on have registers enough in the phase of these flags, each class counted. */
function fitInPhase(step: i32, phase: i32, sharable: i32): bool {
  beginMatching();
  for (; step < demandCount; step++) {
    const mention = demands[step];
    const flags = mentionFlags[mention];
    if (!(flags & phase)) continue;
    const options = optionsFor(mention);
    const shares = !(flags & phase & ~(READS | LATE));
    if (shares && options & sharable) continue;
    if (!match(options, shares ? mentionValue[mention] : NONE)) return false;
  }
  return true;
}

/** False only at a dead end, and there nearly always, which spares the search from exploring it. */
function mayFit(step: i32): bool {
  return fitInPhase(step, READS | EARLY, claimedIn) && fitInPhase(step, WRITES | TIED | LATE, kept);
}

/** The registers worth trying for a demand. */
function candidatesAt(step: i32, isThorough: bool): i32 {
  const mention = demands[step];
  const flags = mentionFlags[mention];
  let options = optionsFor(mention);
  if (flags & FOLLOWS) options &= 2 << mentionLocation[mention - 1];
  if (!isThorough) return options;
  // An input that can share a register at no cost to others has no better choice.
  const shared = options & (flags & LATE ? kept : claimedIn);
  if (shared != 0 && !hasTuples && !(flags & (WRITES | TIED))) return shared & -shared;
  return mayFit(step) ? options : 0;
}

/** A depth-first search over the demands in order. A failure leaves the claims as they were. */
function search(retries: i32, chooser: Chooser): bool {
  const isThorough = retries > 0;
  for (let step = 0; step < demandCount; step++) {
    let options = candidatesAt(step, isThorough);
    saveStep(step, options);
    while (options == 0) {
      if (step == 0 || retries == 0) {
        if (isThorough && step > 0) gaveUp = true;
        restoreStep(0);
        return false;
      }
      retries--;
      step--;
      options = restoreStep(step);
      options &= ~equivalents(mentionLocation[demands[step]], step);
      saveStep(step, options);
    }
    claim(demands[step], chooser(demands[step], options));
  }
  return true;
}

function addDemands(mask: i32, wanted: i32): void {
  for (let mention = mentionStart[claimant]; mention < mentionStart[claimant + 1]; mention++) {
    const flags = mentionFlags[mention];
    const followsItsInput = (flags & (TIED | WRITES)) == (TIED | WRITES);
    if (followsItsInput || flags & (ON_STACK | ANYWHERE) || (flags & mask) != wanted) continue;
    if (flags & FOLLOWS) hasTuples = true;
    demands[demandCount] = mention;
    demandCount++;
  }
}

/** The parts of a tuple count as its first, which keeps them together. */
function freedomOf(mention: i32): i32 {
  while (mentionFlags[mention] & FOLLOWS) mention--;
  return countBits(optionsFor(mention));
}

function sortDemandsByFreedom(): void {
  for (let next = 1; next < demandCount; next++) {
    const mention = demands[next];
    const freedom = freedomOf(mention);
    let at = next;
    for (; at > 0 && freedomOf(demands[at - 1]) > freedom; at--) {
      demands[at] = demands[at - 1];
    }
    demands[at] = mention;
  }
}

/** Does the work of `claimRequired`, with the mentions as they stand. */
export function searchClaims(only: i32, chooser: Chooser): bool {
  const first = mentionStart[claimant];
  const end = mentionStart[claimant + 1];
  for (let mention = first; mention < end; mention++) writable(mentionLocation)[mention] = MEMORY;

  // The natural order gives the best code. The search is for when it runs into a dead end.
  demandCount = 0;
  hasTuples = false;
  addDemands(FIXED, FIXED);
  if (only == 0) {
    addDemands(FIXED | READS, READS);
    addDemands(FIXED | READS, 0);
  }
  if (!search(0, chooser)) {
    if (!mayFit(0)) return false;
    sortDemandsByFreedom();
    if (!search(MAX_RETRIES, chooser)) return false;
  }
  for (let mention = first; mention < end; mention++) {
    if ((mentionFlags[mention] & (TIED | WRITES)) == (TIED | WRITES))
      writable(mentionLocation)[mention] = mentionLocation[tiedMention[mention]];
  }
  return true;
}
