// Changes the bank's view once values are joined: each takes its family's name, and what only passed
// contents within a family drops out. An operand whose mention is dropped follows another operand.

import {
  enlarged,
  markMemory,
  newUnsetInts,
  ReadonlyInts,
  releaseMemory,
  writable,
} from "kernel-platform";
import { ANYWHERE, COPY, FOLDS, NONE, READS, VANISHES, WRITES } from "../encoding";
import { IntList } from "../support";
import { sizeOf } from "./bank";
import {
  confineToRegisters,
  CONSTRAINED,
  ECHO,
  flagsPresent,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
  mostMentions,
  moveMention,
  setCodeSize,
  TIED,
  tiedMention,
} from "./code";
import {
  argumentStart,
  blockCount,
  edgeArguments,
  edgeTarget,
  instructionCount,
  instructionFacts,
  operandStart,
  parameters,
  parameterStart,
  replacePassedValues,
} from "./function";
import { copies } from "./owners";

/** The flags of a mention that `compactMentions` will remove. */
const DROPPED: i32 = 0;

/** Pairs of an operand and the one whose location it takes, or NONE for none at all. */
let followers: IntList = new IntList(0);
/** Pairs of a copy and the constant that is recomputed in its place. */
let recomputations: IntList = new IntList(0);

export function beginRenaming(): void {
  followers = new IntList(0);
  recomputations = new IntList(0);
}

export function listFollowers(): ReadonlyInts {
  return followers.finish();
}

export function listRecomputedCopies(): ReadonlyInts {
  return recomputations.finish();
}

export function dropMention(mention: i32, leadingOperand: i32): void {
  writable(mentionFlags)[mention] = DROPPED;
  followers.push(mentionOperand[mention]);
  followers.push(leadingOperand);
}

export function isDropped(mention: i32): bool {
  return mentionFlags[mention] == DROPPED;
}

/** Whether a mention asks for nothing but a place. It may rule out some registers. */
export function isPlain(mention: i32): bool {
  const flags = mentionFlags[mention] & ~ANYWHERE;
  return flags == READS || flags == WRITES;
}

/** Whether an instruction copies one value of the bank to another, and could do so in one register. */
export function isPlainCopy(instruction: i32): bool {
  const result = mentionStart[instruction];
  if (!(instructionFacts[instruction] & COPY) || mentionStart[instruction + 1] != result + 2)
    return false;
  const shared = mentionRegisters[result] & mentionRegisters[result + 1];
  return shared != 0 && isPlain(result) && isPlain(result + 1);
}

/** Keeps the parameters that are marked, by index, with their arguments. `name` is by value. */
export function keepParameters(isKept: ReadonlyInts, name: ReadonlyInts): void {
  const blockStarts = newUnsetInts(blockCount + 1);
  const kept = new IntList(parameters.length);
  for (let block = 0; block < blockCount; block++) {
    blockStarts[block] = kept.length;
    for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
      if (isKept[index]) kept.push(name[parameters[index]]);
    }
  }
  blockStarts[blockCount] = kept.length;

  const edgeStarts = newUnsetInts(edgeTarget.length + 1);
  const passed = new IntList(edgeArguments.length);
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    edgeStarts[edge] = passed.length;
    const shift = parameterStart[edgeTarget[edge]] - argumentStart[edge];
    for (let index = argumentStart[edge]; index < argumentStart[edge + 1]; index++) {
      if (isKept[index + shift]) passed.push(name[edgeArguments[index]]);
    }
  }
  edgeStarts[edgeTarget.length] = passed.length;
  replacePassedValues(blockStarts, kept.finish(), edgeStarts, passed.finish());
}

/** `pairs` has a name after each mention; or after their count plus an index in `parameters`, and then in `edgeArguments`. */
export function renameOccurrences(pairs: ReadonlyInts): void {
  const blockValues = enlarged(parameters, parameters.length);
  const edgeValues = enlarged(edgeArguments, edgeArguments.length);
  for (let at = 0; at < pairs.length; at += 2) {
    const index = pairs[at] - mentionCount;
    if (index < 0) writable(mentionValue)[pairs[at]] = pairs[at + 1];
    else if (index < parameters.length) blockValues[index] = pairs[at + 1];
    else edgeValues[index - parameters.length] = pairs[at + 1];
  }
  replacePassedValues(parameterStart, blockValues, argumentStart, edgeValues);
}

/** A copy within a family is nothing at all if it may vanish, and else a read. */
function dissolveCopy(copy: i32): void {
  const result = mentionStart[copy];
  const source = result + 1;
  if (instructionFacts[copy] & VANISHES) {
    dropMention(result, NONE);
    dropMention(source, NONE);
    return;
  }
  if (!(mentionFlags[result] & ANYWHERE) || instructionFacts[copy] & FOLDS)
    confineToRegisters(source);
  writable(mentionFlags)[source] |= ECHO;
  writable(mentionRegisters)[source] &= mentionRegisters[result];
  dropMention(result, mentionOperand[source]);
}

export function isPlainTie(result: i32): bool {
  return (mentionFlags[result] & (WRITES | CONSTRAINED)) == (WRITES | TIED);
}

/** `name` is by value. A family is named for a member of its widest class and its greatest size. */
export function renameMentions(name: ReadonlyInts): void {
  const values = writable(mentionValue);
  for (let mention = 0; mention < mentionCount; mention++) {
    const value = values[mention];
    values[mention] = name[value];
    // A narrow write to a slot would leave stale bytes above it, where one to a register may not.
    if ((mentionFlags[mention] & (WRITES | ANYWHERE)) != (WRITES | ANYWHERE)) continue;
    const folds = (instructionFacts[mentionInstruction[mention]] & FOLDS) != 0;
    if (folds && sizeOf(value) < sizeOf(name[value])) confineToRegisters(mention);
  }
  for (let index = 0; index < copies.length; index++) {
    const result = mentionStart[copies[index]];
    if (isPlainCopy(copies[index]) && values[result] == values[result + 1])
      dissolveCopy(copies[index]);
  }
}

/** Has a copy's source, a constant, recomputed straight into the place of its result. */
export function recomputeAtCopy(copy: i32): void {
  const source = mentionStart[copy + 1] - 1;
  if (source > mentionStart[copy]) confineToRegisters(source - 1);
  dropMention(source, operandStart[copy]);
  recomputations.push(copy);
  recomputations.push(mentionValue[source]);
}

export function compactMentions(): void {
  if (followers.length == 0) return;
  const mark = markMemory();
  const moved = newUnsetInts(mentionCount + 1);
  let count = 0;
  for (let mention = 0; mention < mentionCount; mention++) {
    moved[mention] = count;
    moveMention(mention, count);
    count += isDropped(mention) ? 0 : 1;
  }
  moved[mentionCount] = count;
  for (let instruction = 0; instruction <= instructionCount; instruction++)
    writable(mentionStart)[instruction] = moved[mentionStart[instruction]];
  for (let mention = 0; mention < count && flagsPresent & TIED; mention++) {
    if (mentionFlags[mention] & TIED) writable(tiedMention)[mention] = moved[tiedMention[mention]];
  }
  setCodeSize(count, mostMentions, flagsPresent);
  releaseMemory(mark);
}
