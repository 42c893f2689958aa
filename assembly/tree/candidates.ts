// The values that could be in registers at the entry of a block, and what is known about each.
// They are the block's near values and those that its parent or a predecessor left in registers.

import {
  Floats,
  Ints,
  lowestBit,
  newFloats,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
} from "kernel-platform";
import {
  ANY_DISTANCE,
  BEYOND,
  edgeFrequency,
  isLiveIn,
  listNear,
  LOOP_EXIT_STEP,
  loopHeader,
  nearCount,
  nearOutlook,
  nearValue,
  outlookAtEntry,
} from "../analysis";
import { BANK_SIZE, NONE } from "../encoding";
import {
  argumentFor,
  edgeSource,
  hasParameters,
  incomingEdges,
  incomingStart,
  parameters,
  parameterStart,
  valueCount,
} from "../model";
import { currentBlock, expectRead, registerOf } from "./registers";
import { exitOf, registerInState, registersIn, unsavedIn, valueIn } from "./states";

/** The near values, a parent's registers and the hottest predecessor's all fit. */
export const MAX_CANDIDATES: i32 = 4 * BANK_SIZE;
/** Even an edge that is never taken counts for something. */
const LEAST_WEIGHT: f64 = 1e-12;

export let candidateCount: i32 = 0;
export let candidateValue: Ints = NO_INTS;
export let candidateOutlook: Ints = NO_INTS;
export let isParameter: Ints = NO_INTS;
/** The register in which the value leaves the parent, or NONE. */
export let inheritedRegister: Ints = NO_INTS;
/** The register in which it leaves the hottest finished predecessor, or NONE. */
export let hottestRegister: Ints = NO_INTS;
/** Whether any finished incoming edge brings it unsaved, and the weight of those that bring it in a register. */
export let arrivesUnsaved: Ints = NO_INTS;
export let heldWeight: Floats = NO_FLOATS;

export let finishedWeight: f64 = 0;
export let allFinished: bool = true;

/** By value. */
let candidateOf: Ints = NO_INTS;

export function resetCandidates(): void {
  candidateCount = 0;
  candidateValue = newUnsetInts(MAX_CANDIDATES);
  candidateOutlook = newUnsetInts(MAX_CANDIDATES);
  isParameter = newUnsetInts(MAX_CANDIDATES);
  inheritedRegister = newUnsetInts(MAX_CANDIDATES);
  hottestRegister = newUnsetInts(MAX_CANDIDATES);
  arrivesUnsaved = newUnsetInts(MAX_CANDIDATES);
  heldWeight = newFloats(MAX_CANDIDATES);
  candidateOf = newNones(valueCount);
}

function addCandidate(value: i32, outlook: i32): i32 {
  const candidate = candidateCount++;
  candidateOf[value] = candidate;
  candidateValue[candidate] = value;
  candidateOutlook[candidate] = outlook;
  isParameter[candidate] = 0;
  inheritedRegister[candidate] = NONE;
  hottestRegister[candidate] = NONE;
  arrivesUnsaved[candidate] = 0;
  heldWeight[candidate] = 0;
  expectRead(value, BEYOND);
  return candidate;
}

function noteHeld(
  candidate: i32,
  register: i32,
  weight: f64,
  isParent: bool,
  isHottest: bool,
): void {
  heldWeight[candidate] += weight;
  if (isParent) inheritedRegister[candidate] = register;
  if (isHottest) hottestRegister[candidate] = register;
}

/** Adds the live values in some registers of a state. A weight of zero stands for no edge at all. */
function adoptState(
  state: i32,
  registers: i32,
  weight: f64,
  isParent: bool,
  isHottest: bool,
): void {
  const unsaved = weight > 0 ? unsavedIn(state) : 0;
  for (let rest = registersIn(state) & registers; rest != 0; rest &= rest - 1) {
    const register = lowestBit(rest);
    const value = valueIn(state, register);
    let candidate = candidateOf[value];
    if (candidate == NONE) {
      if (!isLiveIn(currentBlock, value) || candidateCount == MAX_CANDIDATES) continue;
      candidate = addCandidate(value, outlookAtEntry(currentBlock, value));
    } else if (isParameter[candidate]) {
      continue;
    }
    arrivesUnsaved[candidate] |= (unsaved >> register) & 1;
    noteHeld(candidate, register, weight, isParent, isHottest);
  }
}

function weightOf(edge: i32): f64 {
  return edgeFrequency[edge] + LEAST_WEIGHT;
}

function adoptEdge(edge: i32, registers: i32, isParent: bool, isHottest: bool): void {
  const state = exitOf(edgeSource[edge]);
  const weight = weightOf(edge);
  finishedWeight += weight;
  adoptState(state, registers, weight, isParent, isHottest);
  for (
    let index = parameterStart[currentBlock];
    index < parameterStart[currentBlock + 1];
    index++
  ) {
    const candidate = candidateOf[parameters[index]];
    const register = candidate == NONE ? NONE : registerInState(state, argumentFor(edge, index));
    if (register != NONE) noteHeld(candidate, register, weight, isParent, isHottest);
  }
}

/**
 * Of the values that no predecessor has in a register, a loop may want those that it reads, and a
 * block with nothing before it any. A join wants none, as each of its edges would have to load it.
 */
function addNearValues(hasFinishedEdge: bool): void {
  const block = currentBlock;
  const horizon = !hasFinishedEdge ? ANY_DISTANCE : loopHeader[block] == block ? LOOP_EXIT_STEP : 0;
  if (horizon == 0 && !hasParameters(block)) return;
  listNear(block, horizon);
  for (let entry = 0; entry < nearCount; entry++) {
    if (registerOf(nearValue[entry]) == NONE) addCandidate(nearValue[entry], nearOutlook[entry]);
  }
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    if (candidateOf[parameters[index]] != NONE) isParameter[candidateOf[parameters[index]]] = 1;
  }
}

/** Only what the predecessors have in `registers` is in question. */
export function gatherCandidates(parent: i32, registers: i32): void {
  for (let candidate = 0; candidate < candidateCount; candidate++)
    candidateOf[candidateValue[candidate]] = NONE;
  candidateCount = 0;
  finishedWeight = 0;
  allFinished = currentBlock != 0;
  const first = incomingStart[currentBlock];
  const end = incomingStart[currentBlock + 1];
  let hottest = NONE;
  let fromParent = NONE;
  for (let index = first; index < end; index++) {
    const edge = incomingEdges[index];
    if (exitOf(edgeSource[edge]) == NONE) {
      allFinished = false;
      continue;
    }
    if (edgeSource[edge] == parent) fromParent = edge;
    if (hottest == NONE || weightOf(edge) > weightOf(hottest)) hottest = edge;
  }

  addNearValues(hottest != NONE);
  if (fromParent != NONE) adoptEdge(fromParent, registers, true, hottest == fromParent);
  else if (parent != NONE) adoptState(exitOf(parent), registers, 0, true, false);
  if (hottest != fromParent) adoptEdge(hottest, registers, false, true);
  for (let index = first; index < end; index++) {
    const edge = incomingEdges[index];
    if (edge == fromParent || edge == hottest || exitOf(edgeSource[edge]) == NONE) continue;
    adoptEdge(edge, registers, false, false);
  }
}
