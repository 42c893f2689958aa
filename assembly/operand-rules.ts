// Narrows the mentions of an instruction where its operands constrain one another.

import { constraintRegisters, fail } from "./bank";
import {
  FIXED,
  mentionFlags,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
  sourceInstruction,
  TIED,
  tiedMention,
} from "./code";
import {
  ANYWHERE,
  CONSTRAINT_SHIFT,
  EARLY,
  LATE,
  NONE,
  ON_STACK,
  WRITES,
  WRONG_BANK,
} from "./encoding";
import { operandForm } from "./function";

/** A fixed register need not be on offer, so a fixed half of a tie overrules the other's class. */
function registersBeside(mention: i32, partner: i32): i32 {
  if (!(mentionFlags[partner] & FIXED)) return mentionRegisters[mention];
  return constraintRegisters[operandForm[mentionOperand[mention]] >> CONSTRAINT_SHIFT];
}

/** Gives both halves of each tie the registers that suit both. */
export function joinTies(instruction: i32): void {
  for (let result = mentionStart[instruction]; result < mentionStart[instruction + 1]; result++) {
    if ((mentionFlags[result] & (TIED | WRITES)) != (TIED | WRITES)) continue;
    const input = tiedMention(result);
    if (input == NONE) {
      fail(WRONG_BANK, sourceInstruction[instruction]);
      return;
    }
    const registers = registersBeside(input, result) & registersBeside(result, input);
    mentionRegisters[input] = registers;
    mentionRegisters[result] = registers;
    const shared = TIED | ((mentionFlags[input] | mentionFlags[result]) & (EARLY | FIXED));
    mentionFlags[result] = (mentionFlags[result] & ~ANYWHERE) | shared;
    mentionFlags[input] = (mentionFlags[input] & ~ANYWHERE) | shared;
  }
}

/** A value has one slot, which cannot hold its old and its new contents at the same time. */
export function keepOverlapsInRegisters(instruction: i32): void {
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
