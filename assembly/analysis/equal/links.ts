// The links between values: pairs that an argument, a tie or a copy would like in one place.

import { Ints, least, newInts, NO_INTS } from "kernel-platform";
import { COPY, NONE, READS, WRITES } from "../../encoding";
import {
  argumentFor,
  blockOf,
  constrained,
  copies,
  edgeArguments,
  edgeTarget,
  hasParameters,
  inBank,
  instructionFacts,
  isPlainCopy,
  isPlainTie,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  mentionValue,
  otherTieOf,
  parameters,
  parameterStart,
  tiedMention,
  valueCount,
} from "../../model";
import { coldnessOf, HEAT_COUNT, identity, IntList, sortByKey } from "../../support";
import { edgeFrequency, frequency } from "../flow/frequencies";

const MENTIONS_AHEAD: i32 = 24;

// By link.
export let linkFrom: IntList = new IntList(0);
export let linkTo: IntList = new IntList(0);
let coldness: IntList = new IntList(0);
/** By value: whether it has a link, or is passed along an edge. */
export let isLinked: Ints = NO_INTS;

function addLink(from: i32, to: i32, cold: i32): void {
  isLinked[from] = isLinked[to] = 1;
  linkFrom.push(from);
  linkTo.push(to);
  coldness.push(cold);
}

function linkArguments(edge: i32): void {
  const target = edgeTarget[edge];
  const cold = coldnessOf(edgeFrequency[edge]);
  for (let index = parameterStart[target]; index < parameterStart[target + 1]; index++) {
    if (inBank(parameters[index])) addLink(argumentFor(edge, index), parameters[index], cold);
  }
}

function linkTies(instruction: i32): void {
  for (let result = mentionStart[instruction]; result < mentionStart[instruction + 1]; result++) {
    if (!isPlainTie(result)) continue;
    const cold =
      coldnessOf(frequency[blockOf[instruction]]) +
      (otherTieOf(instruction) == NONE ? 0 : HEAT_COUNT);
    const other = otherTieOf(instruction);
    addLink(mentionValue[tiedMention[result]], mentionValue[result], cold);
    if (other != NONE) addLink(mentionValue[other], mentionValue[result], cold);
  }
}

/**
 * Whether the result of a copy is changed while its source is still to be read, a few mentions on.
 * Most copies that a coalescer leaves are of this kind, and then no liveness is needed to see it.
 */
function isSoonInConflict(result: i32): bool {
  const end = least(result + MENTIONS_AHEAD, mentionEndIn(blockOf[mentionInstruction[result]]));
  let changedAt = NONE;
  for (let mention = result + 2; mention < end; mention++) {
    const writes = (mentionFlags[mention] & WRITES) != 0;
    const instruction = mentionInstruction[mention];
    if (mentionValue[mention] == mentionValue[result + 1]) {
      if (changedAt != NONE && instruction > changedAt) return (mentionFlags[mention] & READS) != 0;
      if (writes) return false;
    } else if (writes && changedAt == NONE && mentionValue[mention] == mentionValue[result]) {
      if (instructionFacts[instruction] & COPY) return false;
      changedAt = instruction;
    }
  }
  return false;
}

export function findLinks(): void {
  const expected = edgeArguments.length + copies.length;
  linkFrom = new IntList(expected);
  linkTo = new IntList(expected);
  coldness = new IntList(expected);
  isLinked = newInts(valueCount);
  for (let edge = 0; edge < edgeTarget.length && edgeArguments.length > 0; edge++) {
    if (hasParameters(edgeTarget[edge])) linkArguments(edge);
  }
  for (let index = 0; index < copies.length; index++) {
    if (!isPlainCopy(copies[index])) continue;
    const result = mentionStart[copies[index]];
    if (isSoonInConflict(result)) continue;
    addLink(
      mentionValue[result + 1],
      mentionValue[result],
      coldnessOf(frequency[blockOf[copies[index]]]) + HEAT_COUNT,
    );
  }
  for (let index = 0; index < constrained.length; index++) linkTies(constrained[index]);
}

/**
 * Arguments and plain ties come before copies and trades, and each kind hottest first. That undoes
 * naive SSA form exactly, so a program gets the same families with variables and with parameters.
 */
export function linksInOrder(): Ints {
  return sortByKey(identity(coldness.length), coldness.items, 2 * HEAT_COUNT);
}
