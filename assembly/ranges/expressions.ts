// Rematerialization of expressions (Matz, section 2.2): a cheap instruction with inputs is repeated
// in place of a reload, if at every reload those inputs are in registers anyway.
//
// The result and the inputs must have one definition each, and never be read before it. Then each
// definition dominates its uses, so no input can have changed since the result was computed.

import { Ints, newNones, NO_INTS } from "kernel-platform";
import { definitionCount, isLiveIn, setRecomputation } from "../analysis";
import { CHEAP, INPUT_BITS, LITERAL, NONE, READS, WRITES } from "../encoding";
import {
  blockOf,
  edgeArguments,
  instructionCount,
  instructionFacts,
  mentionCount,
  mentionFlags,
  mentionOperand,
  mentionStart,
  mentionValue,
  operandForm,
  operandStart,
  OUTSIDE_CLASS,
  valueCount,
} from "../model";
import { MEMORY } from "../placement";
import { blockOfPiece, firstPhase, lastPhase } from "./pieces";
import { label } from "./ranges";

const MAX_INPUTS: i32 = 4;

/** By value: its defining instruction, while it may still be recomputed everywhere; else NONE. */
export let expressionOf: Ints = NO_INTS;

function isPlainAndStrict(mention: i32): bool {
  const value = mentionValue[mention];
  const isPlain = (operandForm[mentionOperand[mention]] & ~(READS | WRITES)) == 0;
  return isPlain && definitionCount[value] == 1 && !isLiveIn(0, value);
}

function resultOfExpression(instruction: i32): i32 {
  if (instructionFacts[instruction] != CHEAP) return NONE;

  let operands = 0;
  for (
    let operand = operandStart[instruction];
    operand < operandStart[instruction + 1];
    operand++
  ) {
    if (!(operandForm[operand] & LITERAL)) operands++;
  }
  const mentions = mentionStart[instruction + 1] - mentionStart[instruction];
  if (mentions != operands || mentions < 2 || mentions > MAX_INPUTS + 1) return NONE;
  let result = NONE;
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    if (!isPlainAndStrict(mention)) return NONE;
    if (mentionFlags[mention] & WRITES) result = mentionValue[mention];
  }
  return result;
}

/** Returns whether there is any candidate. */
export function findExpressions(isWanted: bool): bool {
  expressionOf = newNones(valueCount);
  let found = false;
  for (let instruction = 0; instruction < instructionCount && isWanted; instruction++) {
    const result = resultOfExpression(instruction);
    if (result == NONE) continue;
    expressionOf[result] = instruction;
    found = true;
  }
  // An argument, or an operand on the stack or outside its class, needs a slot.
  for (let index = 0; index < edgeArguments.length && found; index++)
    expressionOf[edgeArguments[index]] = NONE;
  for (let mention = 0; mention < mentionCount && found; mention++) {
    if (label[mention] == MEMORY || mentionFlags[mention] & OUTSIDE_CLASS)
      expressionOf[mentionValue[mention]] = NONE;
  }
  return found;
}

/** The register of an input while `instruction` reads its own, or NONE. */
function registerOfInput(input: i32, instruction: i32, homes: Ints, holding: Ints): i32 {
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    if (mentionValue[mention] != input || homes[mention] == MEMORY) continue;
    if (mentionFlags[mention] & OUTSIDE_CLASS) continue;
    // If it is being recomputed itself, it may not be there yet.
    return expressionOf[input] != NONE && homes[holding[input]] == MEMORY ? NONE : homes[mention];
  }
  const piece = holding[input];
  if (piece == NONE || blockOfPiece(piece) != blockOf[instruction]) return NONE;
  return firstPhase(piece) <= 2 * instruction && lastPhase(piece) >= 2 * instruction
    ? homes[piece]
    : NONE;
}

/** The registers of a value's inputs as INPUT_BITS each, or zero if one is in none. */
export function locateInputs(value: i32, instruction: i32, homes: Ints, holding: Ints): i32 {
  const definition = expressionOf[value];
  let packed = 0;
  for (
    let mention = mentionStart[definition + 1] - 1;
    mention >= mentionStart[definition];
    mention--
  ) {
    if (mentionFlags[mention] & WRITES) continue;
    const register = registerOfInput(mentionValue[mention], instruction, homes, holding);
    if (register == NONE) return 0;
    packed = (packed << INPUT_BITS) | (register + 1);
  }
  return packed;
}

/** After a trial: the candidates that are left are recomputed, and need no slot. */
export function adoptExpressions(): void {
  for (let value = 0; value < valueCount; value++) {
    if (expressionOf[value] != NONE) setRecomputation(value, expressionOf[value]);
  }
}
