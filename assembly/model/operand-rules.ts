// Narrows the mentions of an instruction where its operands constrain one another.

import { writable } from "kernel-platform";
import {
  ANYWHERE,
  COMMUTES,
  CONSTRAINT_SHIFT,
  EARLY,
  FOLDS,
  LATE,
  NONE,
  ON_STACK,
  READS,
  TIE_MASK,
  TIE_SHIFT,
  WRITES,
  WRONG_BANK,
} from "../encoding";
import { constraintRegisters, fail } from "./bank";
import {
  confineToRegisters,
  FIXED,
  flagsPresent,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
  TIED,
  tiedMention,
} from "./code";
import { addEffects } from "./effects";
import { instructionFacts, operandForm, operandStart, valueClass } from "./function";

/** A fixed register need not be on offer, so a fixed half of a tie overrules the other's class. */
function registersBeside(mention: i32, partner: i32): i32 {
  if (!(mentionFlags[partner] & FIXED)) return mentionRegisters[mention];
  return constraintRegisters[operandForm[mentionOperand[mention]] >> CONSTRAINT_SHIFT];
}

/** It is NONE if the operand is in another bank. */
function tiedInput(result: i32, instruction: i32): i32 {
  const tie = (operandForm[mentionOperand[result]] >> TIE_SHIFT) & TIE_MASK;
  const operand = operandStart[instruction] + tie - 1;
  for (let input = mentionStart[instruction]; input < mentionStart[instruction + 1]; input++) {
    if (mentionOperand[input] == operand) return input;
  }
  return NONE;
}

/** Gives both halves of each tie the registers that suit both. */
function joinTies(instruction: i32): void {
  for (let result = mentionStart[instruction]; result < mentionStart[instruction + 1]; result++) {
    if ((mentionFlags[result] & (TIED | WRITES)) != (TIED | WRITES)) continue;
    const input = tiedInput(result, instruction);
    if (input == NONE) {
      fail(WRONG_BANK, instruction);
      return;
    }
    writable(tiedMention)[input] = result;
    writable(tiedMention)[result] = input;
    const registers = registersBeside(input, result) & registersBeside(result, input);
    writable(mentionRegisters)[input] = registers;
    writable(mentionRegisters)[result] = registers;
    const shared = TIED | ((mentionFlags[input] | mentionFlags[result]) & (EARLY | FIXED));
    writable(mentionFlags)[result] = (mentionFlags[result] & ~ANYWHERE) | shared;
    writable(mentionFlags)[input] = (mentionFlags[input] & ~ANYWHERE) | shared;
  }
}

/** A value has one slot, which cannot hold its old and its new contents at the same time. */
function keepOverlapsInRegisters(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  for (let result = first; result < end; result++) {
    if (!(mentionFlags[result] & WRITES)) continue;
    for (let input = first; input < end; input++) {
      if (input == result || mentionValue[input] != mentionValue[result]) continue;
      if (!((mentionFlags[input] | mentionFlags[result]) & (EARLY | LATE))) continue;
      if (mentionFlags[result] & ON_STACK) confineToRegisters(input);
      else if (mentionFlags[input] & (ON_STACK | ANYWHERE)) confineToRegisters(result);
    }
  }
}

export function applyOperandRules(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  let flags = 0;
  for (let mention = first; mention < end; mention++) flags |= mentionFlags[mention];
  if (flags & TIED) joinTies(instruction);
  if (flags & ANYWHERE && flags & (EARLY | LATE)) keepOverlapsInRegisters(instruction);
  for (let mention = first; mention < end && flags & FIXED; mention++) {
    if (mentionFlags[mention] & FIXED) addEffects(instruction, 0, 0, mentionRegisters[mention], 0);
  }
}

function isPlainUse(mention: i32): bool {
  return (operandForm[mentionOperand[mention]] & ~ANYWHERE) == READS;
}

/** The use that the result of an instruction could be tied to in place of its own, or NONE. */
export function otherTieOf(instruction: i32): i32 {
  const result = mentionStart[instruction];
  if (!(instructionFacts[instruction] & COMMUTES) || mentionStart[instruction + 1] != result + 3)
    return NONE;
  if (mentionFlags[result] & (EARLY | FIXED)) return NONE;
  const tied = tiedMention[result];
  const other = 2 * result + 3 - tied;
  // Giving up a place on the stack is safe only where all operands are known to fit.
  if (mentionFlags[other] & ANYWHERE && !(instructionFacts[instruction] & FOLDS)) return NONE;
  const areAlike = valueClass[mentionValue[tied]] == valueClass[mentionValue[other]];
  return areAlike && isPlainUse(tied) && isPlainUse(other) ? other : NONE;
}

/** Ties a result to the use that `otherTieOf` gave. */
export function moveTie(result: i32, other: i32): void {
  const tied = tiedMention[result];
  const registers = mentionRegisters[other];
  writable(mentionFlags)[other] = mentionFlags[tied];
  writable(mentionRegisters)[other] = mentionRegisters[tied];
  writable(mentionFlags)[tied] = READS;
  writable(mentionRegisters)[tied] = registers;
  writable(tiedMention)[result] = other;
  writable(tiedMention)[other] = result;
}

/** For allocators that decide on each operand alone: only the last of a folding instruction's may fold. */
export function keepOneFoldableOperand(): void {
  for (let mention = 0; mention < mentionCount && flagsPresent & ANYWHERE; mention++) {
    const instruction = mentionInstruction[mention];
    if (!(mentionFlags[mention] & ANYWHERE) || !(instructionFacts[instruction] & FOLDS)) continue;
    for (let earlier = mentionStart[instruction]; earlier < mention; earlier++)
      confineToRegisters(earlier);
  }
}
