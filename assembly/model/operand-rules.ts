// Narrows the mentions of an instruction where its operands constrain one another.

import { constraintRegisters, fail } from "./bank";
import {
  FIXED,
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
import { instructionFacts, operandForm, operandStart, valueClass } from "./function";
import { DEAD, nextRead } from "../analysis/liveness/chains";
import { constrained, flagsPresent } from "./lower";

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
    tiedMention[input] = result;
    tiedMention[result] = input;
    const registers = registersBeside(input, result) & registersBeside(result, input);
    mentionRegisters[input] = registers;
    mentionRegisters[result] = registers;
    const shared = TIED | ((mentionFlags[input] | mentionFlags[result]) & (EARLY | FIXED));
    mentionFlags[result] = (mentionFlags[result] & ~ANYWHERE) | shared;
    mentionFlags[input] = (mentionFlags[input] & ~ANYWHERE) | shared;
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
      if (mentionFlags[result] & ON_STACK) mentionFlags[input] &= ~ANYWHERE;
      else if (mentionFlags[input] & (ON_STACK | ANYWHERE)) mentionFlags[result] &= ~ANYWHERE;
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

/** Ties the result of a commuting instruction to the use that dies there, which saves a copy. */
export function commuteTies(): void {
  for (let index = 0; index < constrained.length; index++) {
    const instruction = constrained.items[index];
    const result = mentionStart[instruction];
    if (!(instructionFacts[instruction] & COMMUTES) || mentionStart[instruction + 1] != result + 3)
      continue;
    const tied = tiedMention[result];
    const other = 2 * result + 3 - tied;
    if (nextRead[tied] == DEAD || nextRead[other] != DEAD || mentionFlags[result] & (EARLY | FIXED))
      continue;
    // Giving up a place on the stack is safe only where all operands are known to fit.
    if (mentionFlags[other] & ANYWHERE && !(instructionFacts[instruction] & FOLDS)) continue;
    if (
      !isPlainUse(tied) ||
      !isPlainUse(other) ||
      valueClass[mentionValue[tied]] != valueClass[mentionValue[other]]
    )
      continue;

    const registers = mentionRegisters[other];
    mentionFlags[other] = mentionFlags[tied];
    mentionRegisters[other] = mentionRegisters[tied];
    mentionFlags[tied] = READS;
    mentionRegisters[tied] = registers;
    tiedMention[result] = other;
    tiedMention[other] = result;
  }
}

/** For allocators that decide on each operand alone: only the last of a folding instruction's may fold. */
export function keepOneFoldableOperand(): void {
  for (let mention = 0; mention < mentionCount && flagsPresent & ANYWHERE; mention++) {
    const instruction = mentionInstruction[mention];
    if (!(mentionFlags[mention] & ANYWHERE) || !(instructionFacts[instruction] & FOLDS)) continue;
    for (let earlier = mentionStart[instruction]; earlier < mention; earlier++)
      mentionFlags[earlier] &= ~ANYWHERE;
  }
}
