// The scan's choices among the registers that the claims leave to an operand. They follow what the
// registers hold now, and displace as little as they can.

import { countBits, lowestBit } from "kernel-platform";
import { DEAD, nextRead } from "../analysis";
import { ANYWHERE, COPY, EARLY, NONE, READS } from "../encoding";
import {
  blockedOut,
  clobbered,
  instructionFacts,
  mentionFlags,
  mentionStart,
  mentionValue,
  physicalReads,
  TIED,
  tiedMention,
} from "../model";
import {
  claim,
  claimedIn,
  claimRequired,
  exclusive,
  incoming,
  mentionLocation,
  optionsFor,
  written,
} from "../placement";
import { chooseRegister, chooseVictim } from "./choice";
import { registerToSeize } from "./look-ahead";
import { occupied, registerOf, upcomingRead } from "./registers";

let instruction: i32 = NONE;
/** Where the inputs are now. */
export let inputRegisters: i32 = 0;
/** Of those, the ones whose values end at the instruction. */
let endingRegisters: i32 = 0;

/** The registers that will hold a value that outlives the instruction, as things stand. */
function survivors(): i32 {
  let registers = occupied & ~claimedIn & ~endingRegisters;
  for (let rest = claimedIn & ~exclusive; rest != 0; rest &= rest - 1) {
    const value = incoming[lowestBit(rest)];
    const isSpareCopy = registerOf(value) != NONE && registerOf(value) != lowestBit(rest);
    if (upcomingRead(value) != DEAD && !isSpareCopy) registers |= rest & -rest;
  }
  return registers;
}

/** The register that the source of a copy is in, or NONE. */
export function copySource(copy: i32): i32 {
  if (!(instructionFacts[copy] & COPY)) return NONE;
  if (physicalReads(copy) != 0) return lowestBit(physicalReads(copy));
  const first = mentionStart[copy];
  return mentionStart[copy + 1] == first + 2 ? mentionLocation[first + 1] : NONE;
}

/** Takes the register of another value: one that must leave anyway, if there is one. */
function displace(options: i32): i32 {
  const bystanders = options & occupied & ~inputRegisters & ~claimedIn;
  const leaving = bystanders & (written | blockedOut(instruction) | clobbered(instruction));
  if (leaving != 0) return chooseVictim(leaving, instruction);
  return bystanders != 0 ? chooseVictim(bystanders, instruction) : lowestBit(options);
}

function chooseForResult(mention: i32, options: i32): i32 {
  const isEarly = (mentionFlags[mention] & EARLY) != 0;
  const free = options & ~(isEarly ? occupied : survivors() & ~clobbered(instruction));
  const seized = isEarly ? NONE : registerToSeize(mention, options & ~free & ~claimedIn);
  if (seized != NONE) return seized;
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
  const current = registerOf(value) == NONE ? 0 : options & (1 << registerOf(value));
  const free = options & ~occupied & ~claimedIn;
  if (mentionFlags[mention] & TIED && upcomingRead(value) != DEAD && free != 0) {
    // The result would overwrite a value that lives on, so it starts from a copy.
    const result = tiedMention[mention];
    return chooseRegister(mentionValue[result], nextRead[result], instruction + 1, free, NONE);
  }
  if (current != 0) return registerOf(value);
  if (options & claimedIn) return lowestBit(options & claimedIn);
  return free != 0 ? chooseRegister(value, mention, instruction, free, NONE) : displace(options);
}

function choose(mention: i32, options: i32): i32 {
  if (countBits(options) == 1) return lowestBit(options);
  if (mentionFlags[mention] & READS) return chooseForInput(mention, options);
  return chooseForResult(mention, options);
}

/** An operand that accepts a slot takes a register only where that displaces nothing. */
function claimIfFree(mention: i32): void {
  const flags = mentionFlags[mention];
  const value = mentionValue[mention];
  let options = optionsFor(mention);
  if (flags & READS)
    options &= claimedIn | (registerOf(value) == NONE ? 0 : 1 << registerOf(value));
  else options &= ~(flags & EARLY ? occupied : survivors());
  if (options != 0) claim(mention, choose(mention, options));
}

/** Sets the location of every mention of an instruction, or tells that there is no way to. */
export function claimOperands(claimant: i32): bool {
  instruction = claimant;
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  inputRegisters = endingRegisters = 0;
  for (let mention = first; mention < end; mention++) {
    const register = registerOf(mentionValue[mention]);
    const bit = register == NONE ? 0 : 1 << register;
    inputRegisters |= bit;
    endingRegisters |= upcomingRead(mentionValue[mention]) == DEAD ? bit : 0;
  }
  if (!claimRequired(0, choose)) return false;
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & ANYWHERE) claimIfFree(mention);
  }
  return true;
}
