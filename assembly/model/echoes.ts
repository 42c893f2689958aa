// An echo is what is left of a copy within a family: a read that does nothing. Most stand just after
// the definition that they pass on, or just before the use that they prepare. Those take that
// operand's location and drop out, and the transfers for the use go above them:
//
//     t = copy x                  load r1, x
//     u = copy y                  r1 = copy r1
//     add t, u                    r2 = copy r2
//                                 add r1, r2

import { countBits, Ints, newInts, NO_INTS } from "kernel-platform";
import { ANYWHERE, EARLY, LATE, NONE, ON_STACK, READS, WRITES } from "../encoding";
import { registersFor } from "./bank";
import {
  confineToRegisters,
  ECHO,
  mentionFlags,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
} from "./code";
import { hasEffects } from "./effects";
import { firstInstruction, instructionCount } from "./function";
import { physicalNamed } from "./lower";
import { mayBeOnStack } from "./operand-rules";
import { blockOf, copies } from "./owners";
import { dropMention, isDropped } from "./rename";

/** By instruction: how many echoes before it its transfers must precede. It is empty if there are none. */
let leads: Ints = NO_INTS;

export function forgetEchoes(): void {
  leads = newInts(0);
}

/** The instruction before which the transfers for one must stand. */
export function pointBefore(instruction: i32): i32 {
  return instruction < leads.length ? instruction - leads[instruction] : instruction;
}

/** Whether a copy is nothing to the bank, or nothing but an echo. */
function isQuiet(copy: i32): bool {
  const source = mentionStart[copy + 1] - 1;
  if (hasEffects(copy)) return false;
  return source < mentionStart[copy] || isDropped(source) || (mentionFlags[source] & ECHO) != 0;
}

/** It is NONE for a quiet copy that has none. */
function echoIn(copy: i32): i32 {
  const source = mentionStart[copy + 1] - 1;
  return source >= mentionStart[copy] && !isDropped(source) ? source : NONE;
}

/** Whether an instruction is sure to be placed with all its operands in registers. */
export function fitsInRegisters(instruction: i32): bool {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  for (let mention = first; mention < end; mention++) {
    const free = countBits(mentionRegisters[mention] & ~physicalNamed);
    if (mentionFlags[mention] & (EARLY | LATE | ON_STACK) || free < end - first) return false;
  }
  return true;
}

/** Makes an echo follow an operand of its neighbour that has the flag `access`, if one can lead it. */
function lean(echo: i32, neighbour: i32, access: i32): bool {
  for (let leader = mentionStart[neighbour]; leader < mentionStart[neighbour + 1]; leader++) {
    const flags = mentionFlags[leader];
    if (mentionValue[leader] != mentionValue[echo] || (flags & (access | EARLY | LATE)) != access)
      continue;
    if (mentionRegisters[leader] & ~mentionRegisters[echo]) continue;
    if (!(mentionFlags[echo] & ANYWHERE) && (flags & ON_STACK || mayBeOnStack(leader))) {
      if (!fitsInRegisters(neighbour)) continue;
      confineToRegisters(leader);
    }
    dropMention(echo, mentionOperand[leader]);
    return true;
  }
  return false;
}

/** A result in a register where it may not stay is moved before the very next instruction. */
function leavesStray(instruction: i32): bool {
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    const isOutside = (mentionRegisters[mention] & ~registersFor(mentionValue[mention])) != 0;
    if (isOutside && mentionFlags[mention] & WRITES) return true;
  }
  return false;
}

/** `first` to `end` are quiet copies, and `end` is none. */
function leanRun(first: i32, end: i32): void {
  const hasPrevious = first > firstInstruction[blockOf[first]];
  if (hasPrevious && leavesStray(first - 1)) return;
  let low = first;
  while (hasPrevious && low < end && (echoIn(low) == NONE || lean(echoIn(low), first - 1, WRITES)))
    low++;
  for (let copy = end - 1; copy >= low; copy--) {
    if (echoIn(copy) == NONE) continue;
    if (!lean(echoIn(copy), end, READS)) return;
    if (leads.length == 0) leads = newInts(instructionCount);
    leads[end] = end - copy;
  }
}

export function leanEchoes(): void {
  for (let index = 0; index < copies.length; index++) {
    const first = copies[index];
    let end = first;
    for (; index < copies.length && copies[index] == end && isQuiet(end); index++) end++;
    if (end == first) continue;
    leanRun(first, end);
    index--;
  }
}
