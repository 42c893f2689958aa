// Narrows the mentions of an instruction where its operands constrain one another.

import { writable } from "kernel-platform";
import {
  ANYWHERE,
  COMMUTES,
  CONSTRAINT_SHIFT,
  COPY,
  EARLY,
  FOLDS,
  NONE,
  ON_STACK,
  PHYSICAL,
  READS,
  TIE_MASK,
  TIE_SHIFT,
  WRITES,
  WRONG_BANK,
} from "../encoding";
import { classRegistersOf, constraintRegisters, fail, inBank, registersFor } from "./bank";
import {
  confineToRegisters,
  FIXED,
  flagsPresent,
  markOutsideClass,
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
import { instructionFacts, operandForm, operandStart, operandValue, valueClass } from "./function";

/** A fixed register need not be on offer, so a fixed half of a tie overrules the other's class. */
function registersBeside(mention: i32, partner: i32): i32 {
  if (!(mentionFlags[partner] & FIXED)) return mentionRegisters[mention];
  return constraintRegisters[formOf(mention) >> CONSTRAINT_SHIFT];
}

/** It is NONE if the operand is in another bank. */
function tiedInput(result: i32, instruction: i32): i32 {
  const tie = (formOf(result) >> TIE_SHIFT) & TIE_MASK;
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

export function applyOperandRules(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  let flags = 0;
  for (let mention = first; mention < end; mention++) flags |= mentionFlags[mention];
  if (flags & TIED) joinTies(instruction);
  for (let mention = first; mention < end && flags & FIXED; mention++) {
    if (!(mentionFlags[mention] & FIXED)) continue;
    addEffects(instruction, 0, 0, mentionRegisters[mention], 0);
    if (mentionRegisters[mention] & ~classRegistersOf(mentionValue[mention]))
      markOutsideClass(mention);
  }
}

/** The value that the function names, whatever family it has joined. */
function ownValueOf(mention: i32): i32 {
  return operandValue[mentionOperand[mention]];
}

function formOf(mention: i32): i32 {
  return operandForm[mentionOperand[mention]];
}

function isPlainUse(mention: i32): bool {
  return (formOf(mention) & ~ANYWHERE) == READS;
}

/** The use that the result of an instruction may be tied to in place of its own, or NONE. */
export function tradingPartnerOf(instruction: i32): i32 {
  const result = mentionStart[instruction];
  if (!(instructionFacts[instruction] & COMMUTES) || mentionStart[instruction + 1] != result + 3)
    return NONE;
  const tied = tiedMention[result];
  const other = 2 * result + 3 - tied;
  return !(mentionFlags[result] & EARLY) && isPlainUse(tied) && isPlainUse(other) ? other : NONE;
}

/** Likewise, but only if the trade leaves the instruction as easy to place as it was. */
export function otherTieOf(instruction: i32): i32 {
  const other = tradingPartnerOf(instruction);
  if (other == NONE) return NONE;
  const tied = tiedMention[mentionStart[instruction]];
  if (mentionFlags[tied] & FIXED) return NONE;
  if (mentionFlags[other] & ANYWHERE && !(instructionFacts[instruction] & FOLDS)) return NONE;
  return valueClass[ownValueOf(tied)] == valueClass[ownValueOf(other)] ? other : NONE;
}

/** Ties a result to its trading partner. Both uses are then in registers. */
export function moveTie(result: i32, other: i32): void {
  const tied = tiedMention[result];
  let registers = constraintRegisters[formOf(result) >> CONSTRAINT_SHIFT];
  if (!(mentionFlags[result] & FIXED)) registers &= registersFor(ownValueOf(result));
  registers &= registersFor(ownValueOf(other));
  writable(mentionFlags)[other] = mentionFlags[tied];
  writable(mentionFlags)[tied] = READS;
  writable(mentionRegisters)[result] = registers;
  writable(mentionRegisters)[other] = registers;
  writable(mentionRegisters)[tied] = registersFor(ownValueOf(tied));
  writable(tiedMention)[result] = other;
  writable(tiedMention)[other] = result;
}

/** Whether a mention is the source of a copy whose result has joined it, and so stands for both. */
function standsForResult(mention: i32): bool {
  const copy = mentionInstruction[mention];
  if (!(instructionFacts[copy] & COPY) || mention != mentionStart[copy]) return false;
  const result = operandStart[copy];
  if (mentionOperand[mention] == result || operandForm[result] & PHYSICAL) return false;
  return inBank(operandValue[result]);
}

/** Whether the function allows a mention a slot, whatever has been chosen for it since. */
export function mayBeOnStack(mention: i32): bool {
  if (mentionFlags[mention] & TIED || standsForResult(mention)) return false;
  return (formOf(mention) & ANYWHERE) != 0;
}

/** Makes such a mention the only one of its instruction that is in a slot. */
export function leaveOnStack(mention: i32): void {
  const instruction = mentionInstruction[mention];
  for (let each = mentionStart[instruction]; each < mentionStart[instruction + 1]; each++)
    writable(mentionFlags)[each] &= ~(ANYWHERE | ON_STACK);
  writable(mentionFlags)[mention] |= ON_STACK;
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
