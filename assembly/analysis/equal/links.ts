// The links between values: pairs that an argument, a tie or a copy would like in one place.

import { Ints, newInts, NO_INTS } from "kernel-platform";
import { NONE } from "../../encoding";
import {
  argumentFor,
  blockOf,
  constrained,
  copies,
  edgeArguments,
  edgeTarget,
  hasParameters,
  inBank,
  isPlainCopy,
  isPlainTie,
  mentionStart,
  mentionValue,
  otherTieOf,
  parameters,
  parameterStart,
  tiedMention,
  valueCount,
} from "../../model";
import { identity, IntList, sortByKey } from "../../support";
import { edgeFrequency, frequency } from "../flow/frequencies";

/** Links are ordered by how often they run, in steps of this factor around one. */
const STEP: f64 = 1.189207115002721;
const STEPS_IN_SIXTEEN: i32 = 16;
const HEAT_COUNT: i32 = 512;

// By link.
export let linkFrom: IntList = new IntList(0);
export let linkTo: IntList = new IntList(0);
let coldness: IntList = new IntList(0);
/** By value: whether it has a link, or is passed along an edge. */
export let isLinked: Ints = NO_INTS;

/** Like a negative logarithm, but with the same result on both backends. */
function coldnessOf(runs: f64): i32 {
  let steps = HEAT_COUNT >> 1;
  for (; runs >= 16 && steps >= STEPS_IN_SIXTEEN * 2; runs /= 16) steps -= STEPS_IN_SIXTEEN;
  for (; runs < 1 && steps < HEAT_COUNT - STEPS_IN_SIXTEEN; runs *= 16) steps += STEPS_IN_SIXTEEN;
  for (let step = 0; step < STEPS_IN_SIXTEEN && runs >= STEP; step++, runs /= STEP) steps--;
  return steps;
}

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
    const cold = coldnessOf(frequency[blockOf[instruction]]);
    const other = otherTieOf(instruction);
    addLink(mentionValue[tiedMention[result]], mentionValue[result], cold);
    if (other != NONE) addLink(mentionValue[other], mentionValue[result], cold);
  }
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
    addLink(
      mentionValue[result + 1],
      mentionValue[result],
      coldnessOf(frequency[blockOf[copies[index]]]),
    );
  }
  for (let index = 0; index < constrained.length; index++) linkTies(constrained[index]);
}

export function hottestLinksFirst(): Ints {
  return sortByKey(identity(coldness.length), coldness.items, HEAT_COUNT);
}
