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
import { BANK_SIZE, NONE, STATE_REGISTERS, STATE_UNSAVED, STATE_VALUES } from "../encoding";
import { edgeFrequency } from "../flow/frequencies";
import {
  argumentFor,
  edgeSource,
  incomingEdges,
  incomingStart,
  parameters,
  parameterStart,
  valueCount,
} from "../function";
import { BEYOND, entryReads, entryReadStart } from "../liveness/chains";
import { isLiveIn } from "../liveness/liveness";
import { FAR, nearEnd, nearOutlook, nearStart, nearValue, outlookOf } from "../next-use";
import { exitState, registerInState, states } from "../placement";
import { currentBlock } from "./registers";

/** The near list, a parent's registers and a predecessor's all fit. */
export const MAX_CANDIDATES: i32 = 4 * BANK_SIZE;
/** Even an edge that is never taken counts for something. */
const LEAST_WEIGHT: f64 = 1e-12;

export let candidateCount: i32 = 0;
export let candidateValue: Ints = NO_INTS;
export let candidateOutlook: Ints = NO_INTS;
/** The register in which the value leaves the parent, or NONE. */
export let inheritedRegister: Ints = NO_INTS;
/** The register in which it leaves the hottest finished predecessor, or NONE. */
export let hottestRegister: Ints = NO_INTS;
/** The weight of the finished incoming edges that bring it in a register, and bring it unsaved. */
export let heldWeight: Floats = NO_FLOATS;
export let unsavedWeight: Floats = NO_FLOATS;

export let finishedWeight: f64 = 0;
export let allFinished: bool = true;

// By value.
let candidateOf: Ints = NO_INTS;
let touchedIn: Ints = NO_INTS;
let firstRead: Ints = NO_INTS;
let parameterOf: Ints = NO_INTS;

export function resetCandidates(): void {
  candidateCount = 0;
  candidateValue = newUnsetInts(MAX_CANDIDATES);
  candidateOutlook = newUnsetInts(MAX_CANDIDATES);
  inheritedRegister = newUnsetInts(MAX_CANDIDATES);
  hottestRegister = newUnsetInts(MAX_CANDIDATES);
  heldWeight = newFloats(MAX_CANDIDATES);
  unsavedWeight = newFloats(MAX_CANDIDATES);
  candidateOf = newNones(valueCount);
  touchedIn = newNones(valueCount);
  firstRead = newUnsetInts(valueCount);
  parameterOf = newNones(valueCount);
}

/** Prepares the three questions below for the current block. */
export function readBlockEntry(): void {
  const block = currentBlock;
  for (let index = entryReadStart[block]; index < entryReadStart[block + 1]; index += 2) {
    touchedIn[entryReads[index]] = block;
    firstRead[entryReads[index]] = entryReads[index + 1];
  }
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    parameterOf[parameters[index]] = block;
  }
}

export function isLiveAtEntry(value: i32): bool {
  return touchedIn[value] == currentBlock || isLiveIn(currentBlock, value);
}

export function firstReadOf(value: i32): i32 {
  return touchedIn[value] == currentBlock ? firstRead[value] : BEYOND;
}

export function isParameter(value: i32): bool {
  return parameterOf[value] == currentBlock;
}

function addCandidate(value: i32, outlook: i32): i32 {
  const candidate = candidateCount++;
  candidateOf[value] = candidate;
  candidateValue[candidate] = value;
  candidateOutlook[candidate] = outlook;
  inheritedRegister[candidate] = NONE;
  hottestRegister[candidate] = NONE;
  heldWeight[candidate] = 0;
  unsavedWeight[candidate] = 0;
  return candidate;
}

/** Adds the live values of a block's exit state, and notes their registers in `registers`. */
function adoptExit(block: i32, edge: i32, registers: Ints): void {
  const state = exitState[block];
  let entry = state + STATE_VALUES;
  for (let rest = states.items[state + STATE_REGISTERS]; rest != 0; rest &= rest - 1) {
    const value = states.items[entry++];
    let candidate = candidateOf[value];
    if (isParameter(value) || (candidate == NONE && !isLiveAtEntry(value))) continue;
    if (candidate == NONE) candidate = addCandidate(value, outlookOf(FAR, 0));
    registers[candidate] = lowestBit(rest);
  }
  if (edge == NONE) return;
  for (
    let index = parameterStart[currentBlock];
    index < parameterStart[currentBlock + 1];
    index++
  ) {
    const candidate = candidateOf[parameters[index]];
    if (candidate != NONE) registers[candidate] = registerInState(state, argumentFor(edge, index));
  }
}

function weighEdge(edge: i32, weight: f64): void {
  const state = exitState[edgeSource[edge]];
  const unsaved = states.items[state + STATE_UNSAVED];
  let entry = state + STATE_VALUES;
  for (let rest = states.items[state + STATE_REGISTERS]; rest != 0; rest &= rest - 1) {
    const value = states.items[entry++];
    const candidate = candidateOf[value];
    if (candidate == NONE || isParameter(value)) continue;
    heldWeight[candidate] += weight;
    if (unsaved & rest & -rest) unsavedWeight[candidate] += weight;
  }
  for (
    let index = parameterStart[currentBlock];
    index < parameterStart[currentBlock + 1];
    index++
  ) {
    const candidate = candidateOf[parameters[index]];
    if (candidate != NONE && registerInState(state, argumentFor(edge, index)) != NONE) {
      heldWeight[candidate] += weight;
    }
  }
}

function weightOf(edge: i32): f64 {
  return edgeFrequency[edge] + LEAST_WEIGHT;
}

export function gatherCandidates(parent: i32): void {
  const block = currentBlock;
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    candidateOf[candidateValue[candidate]] = NONE;
  }
  candidateCount = 0;
  for (let entry = nearStart[block]; entry < nearEnd[block]; entry++) {
    addCandidate(nearValue[entry], nearOutlook[entry]);
  }

  let hottest = NONE;
  let fromParent = NONE;
  for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
    const edge = incomingEdges[index];
    if (exitState[edgeSource[edge]] == NONE) continue;
    if (edgeSource[edge] == parent) fromParent = edge;
    if (hottest == NONE || weightOf(edge) > weightOf(hottest)) hottest = edge;
  }
  if (parent != NONE) adoptExit(parent, fromParent, inheritedRegister);
  if (hottest != NONE && hottest != fromParent) {
    adoptExit(edgeSource[hottest], hottest, hottestRegister);
  } else {
    for (let each = 0; each < candidateCount && hottest != NONE; each++)
      hottestRegister[each] = inheritedRegister[each];
  }

  finishedWeight = 0;
  allFinished = block != 0;
  for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
    const edge = incomingEdges[index];
    if (exitState[edgeSource[edge]] == NONE) {
      allFinished = false;
    } else {
      finishedWeight += weightOf(edge);
      weighEdge(edge, weightOf(edge));
    }
  }
}
