// Finds registers for the operands of one instruction, as if the registers were otherwise empty.
//
// An instruction has two phases: inputs are read, then results are written. Each operand claims a
// register for one phase or both. Choices follow what the registers hold now, but only other claims
// can rule a register out, so the search succeeds whenever the constraints can be met at all.

import { countBits, Ints, lowestBit, newInts, newUnsetInts, NO_INTS } from "kernel-platform";
import {
  blockedIn,
  blockedOut,
  clobbered,
  FIXED,
  instructionFacts,
  mentionFlags,
  mentionRegisters,
  mentionStart,
  mentionValue,
  mostMentions,
  physicalReads,
  TIED,
  tiedMention,
} from "../code";
import {
  ANYWHERE,
  BANK_SIZE,
  COPY,
  EARLY,
  LATE,
  MEMORY,
  NONE,
  ON_STACK,
  READS,
  WRITES,
} from "../encoding";
import { DEAD, nextRead } from "../liveness/chains";
import { mentionLocation } from "../placement";
import { chooseRegister, chooseVictim } from "./choice";
import { holder, occupied, registerOf, upcoming } from "./registers";

/** Far more than any real instruction needs. It bounds the search for one that cannot be met. */
const MAX_RETRIES: i32 = 100000;
/** A step of the search keeps the four claim sets, and the registers it has not tried. */
const STEP_WORDS: i32 = 5;

/** Registers claimed while the inputs are read, and by register the value to be there, or NONE. */
export let claimedIn: i32 = 0;
export let incoming: Ints = NO_INTS;
/** Of those, the ones that early results take, and that no other input can share. */
let exclusive: i32 = 0;
/** Registers whose inputs must outlast the results. */
let kept: i32 = 0;
export let written: i32 = 0;

let instruction: i32 = NONE;
/** Where the inputs are now. */
let inputRegisters: i32 = 0;
let demands: Ints = NO_INTS;
let demandCount: i32 = 0;
let steps: Ints = NO_INTS;

export function resetClaims(): void {
  incoming = newInts(BANK_SIZE);
  demands = newUnsetInts(mostMentions);
  steps = newUnsetInts(mostMentions * STEP_WORDS);
}

export function beginClaims(claimant: i32): void {
  instruction = claimant;
  claimedIn = exclusive = kept = written = 0;
}

/** Claims a register in which a value must be before the instruction and after it. */
export function claimThrough(register: i32, value: i32): void {
  claimedIn |= 1 << register;
  kept |= 1 << register;
  incoming[register] = value;
}

function claim(mention: i32, register: i32): void {
  const flags = mentionFlags[mention];
  const bit = 1 << register;
  mentionLocation[mention] = register;
  if (flags & (READS | EARLY)) {
    claimedIn |= bit;
    incoming[register] = flags & READS ? mentionValue[mention] : NONE;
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

/** The registers that the claims so far leave to a mention. */
function optionsFor(mention: i32): i32 {
  const flags = mentionFlags[mention];
  let options = mentionRegisters[mention];
  if (flags & EARLY) options &= ~(claimedIn | blockedIn[instruction]);
  else if (flags & READS) {
    options &= ~blockedIn[instruction] & (~claimedIn | claimsHolding(mentionValue[mention]));
  }
  if (flags & LATE) options &= ~(written | blockedOut[instruction] | clobbered[instruction]);
  if (flags & (WRITES | TIED)) options &= ~(written | kept | blockedOut[instruction]);
  return options;
}

/** The registers that will hold a value that outlives the instruction, as things stand. */
function survivors(): i32 {
  let registers = 0;
  for (let rest = occupied & ~claimedIn; rest != 0; rest &= rest - 1) {
    if (upcoming[holder[lowestBit(rest)]] != DEAD) registers |= rest & -rest;
  }
  for (let rest = claimedIn & ~exclusive; rest != 0; rest &= rest - 1) {
    const value = incoming[lowestBit(rest)];
    const isSpareCopy = registerOf[value] != NONE && registerOf[value] != lowestBit(rest);
    if (upcoming[value] != DEAD && !isSpareCopy) registers |= rest & -rest;
  }
  return registers;
}

/** The register that the source of a copy is in, or NONE. */
export function copySource(copy: i32): i32 {
  if (!(instructionFacts[copy] & COPY)) return NONE;
  if (physicalReads[copy] != 0) return lowestBit(physicalReads[copy]);
  const first = mentionStart[copy];
  return mentionStart[copy + 1] == first + 2 ? mentionLocation[first + 1] : NONE;
}

/** Takes the register of another value: one that must leave anyway, if there is one. */
function displace(options: i32): i32 {
  const bystanders = options & occupied & ~inputRegisters & ~claimedIn;
  const leaving = bystanders & (written | blockedOut[instruction] | clobbered[instruction]);
  if (leaving != 0) return chooseVictim(leaving, instruction);
  return bystanders != 0 ? chooseVictim(bystanders, instruction) : lowestBit(options);
}

function chooseForResult(mention: i32, options: i32): i32 {
  const isEarly = (mentionFlags[mention] & EARLY) != 0;
  const free = options & ~(isEarly ? occupied : survivors() & ~clobbered[instruction]);
  if (free != 0) {
    const source = copySource(instruction);
    return chooseRegister(mentionValue[mention], nextRead[mention], instruction + 1, free, source);
  }
  const unmoved = options & ~claimedIn;
  if (isEarly || unmoved == 0) return displace(options);
  return chooseVictim(unmoved, instruction);
}

function chooseForInput(mention: i32, options: i32): i32 {
  const value = mentionValue[mention];
  const current = registerOf[value] == NONE ? 0 : options & (1 << registerOf[value]);
  const free = options & ~occupied & ~claimedIn;
  if (mentionFlags[mention] & TIED && upcoming[value] != DEAD && free != 0) {
    // The result would overwrite a value that lives on, so it starts from a copy.
    const result = tiedMention(mention);
    return chooseRegister(mentionValue[result], nextRead[result], instruction + 1, free, NONE);
  }
  if (current != 0) return registerOf[value];
  if (options & claimedIn) return lowestBit(options & claimedIn);
  return free != 0 ? chooseRegister(value, mention, instruction, free, NONE) : displace(options);
}

function choose(mention: i32, options: i32): i32 {
  if (countBits(options) == 1) return lowestBit(options);
  if (mentionFlags[mention] & READS) return chooseForInput(mention, options);
  return chooseForResult(mention, options);
}

/** The registers that are no different from `register` to the demands after `step`. */
function equivalents(register: i32, step: i32): i32 {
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

/** A depth-first search over the demands in order. A failure leaves the claims as they were. */
function search(retries: i32): bool {
  for (let step = 0; step < demandCount; step++) {
    let options = optionsFor(demands[step]);
    saveStep(step, options);
    while (options == 0) {
      if (step == 0 || retries == 0) {
        restoreStep(0);
        return false;
      }
      retries--;
      step--;
      options = restoreStep(step);
      options &= ~equivalents(mentionLocation[demands[step]], step);
      saveStep(step, options);
    }
    claim(demands[step], choose(demands[step], options));
  }
  return true;
}

function addDemands(mask: i32, wanted: i32): void {
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    const flags = mentionFlags[mention];
    const followsItsInput = (flags & (TIED | WRITES)) == (TIED | WRITES);
    if (followsItsInput || flags & (ON_STACK | ANYWHERE) || (flags & mask) != wanted) continue;
    demands[demandCount] = mention;
    demandCount++;
  }
}

function sortDemandsByFreedom(): void {
  for (let next = 1; next < demandCount; next++) {
    const mention = demands[next];
    const freedom = countBits(optionsFor(mention));
    let at = next;
    for (; at > 0 && countBits(optionsFor(demands[at - 1])) > freedom; at--) {
      demands[at] = demands[at - 1];
    }
    demands[at] = mention;
  }
}

/** An operand that accepts a slot takes a register only where that displaces nothing. */
function claimIfFree(mention: i32): void {
  const flags = mentionFlags[mention];
  const value = mentionValue[mention];
  let options = optionsFor(mention);
  if (flags & READS)
    options &= claimedIn | (registerOf[value] == NONE ? 0 : 1 << registerOf[value]);
  else options &= ~(flags & EARLY ? occupied : survivors());
  if (options != 0) claim(mention, choose(mention, options));
}

/** Sets the location of every mention of the instruction, or tells that there is no way to. */
export function claimOperands(): bool {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  inputRegisters = 0;
  for (let mention = first; mention < end; mention++) {
    mentionLocation[mention] = MEMORY;
    const register = registerOf[mentionValue[mention]];
    if (register != NONE) inputRegisters |= 1 << register;
  }

  // The natural order gives the best code. The search is for when it runs into a dead end.
  demandCount = 0;
  addDemands(FIXED, FIXED);
  addDemands(FIXED | READS, READS);
  addDemands(FIXED | READS, 0);
  if (!search(0)) {
    sortDemandsByFreedom();
    if (!search(MAX_RETRIES)) return false;
  }

  for (let mention = first; mention < end; mention++) {
    const flags = mentionFlags[mention];
    if (flags & ANYWHERE) claimIfFree(mention);
    else if (flags & TIED && flags & WRITES) {
      mentionLocation[mention] = mentionLocation[tiedMention(mention)];
    }
  }
  return true;
}
