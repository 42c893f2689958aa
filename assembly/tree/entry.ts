// The registers at the entry of a block. Lifetimes that come down from the parent keep theirs, and
// those that begin here get their homes or free ones. admission.ts says which values get one at all.

import { lowestBit } from "kernel-platform";
import {
  definitionCount,
  entryPressure,
  exitPressure,
  isLiveIn,
  parameterIsLive,
  physicalLiveIn,
  recomputeWith,
} from "../analysis";
import { NONE } from "../encoding";
import {
  edgeSource,
  firstInstruction,
  incomingEdges,
  incomingStart,
  parameters,
  parameterStart,
  registersFor,
} from "../model";
import { SAVED, UNSAVED } from "../placement";
import { chooseCandidates, chosen, chosenCount, entryOptions, isCarriedOn } from "./admission";
import {
  allFinished,
  arrivesUnsaved,
  candidateCount,
  candidateValue,
  finishedWeight,
  gatherCandidates,
  hottestRegister,
  inheritedRegister,
  isParameter,
} from "./candidates";
import { chooseRegister } from "./choice";
import { hasPlan, plannedHome } from "./plan/plan";
import { hintsCrossTrees, rememberRegister } from "./preferences";
import {
  currentBlock,
  expectEntryReads,
  occupied,
  occupyAs,
  registerOf,
  upcomingRead,
} from "./registers";
import { carrierOf } from "./rigid-edges";
import {
  commonRegisters,
  EMPTY_STATE,
  exitOf,
  liveRegisters,
  registerInState,
  registersIn,
  restoreState,
  straysIn,
  unsavedIn,
  valueIn,
} from "./states";

function admit(candidate: i32, register: i32): void {
  occupyAs(register, candidateValue[candidate], entersUnsaved(candidate) ? UNSAVED : SAVED);
}

/** Takes over the exit state of a block's only predecessor, less the values that are dead here. */
export function inheritExit(parent: i32): void {
  const state = exitOf(parent);
  let registers = registersIn(state);
  if (entryPressure[currentBlock] != exitPressure[parent])
    registers = liveRegisters(state, registers, currentBlock);
  restoreState(state, registers, unsavedIn(state));
  expectEntryReads();
}

/** Takes over the state that the block's rigid edges carry, less the values that are dead here. */
export function inheritArrival(state: i32): void {
  const block = currentBlock;
  let registers = 0;
  for (let rest = registersIn(state); rest != 0; rest &= rest - 1) {
    if (isLiveIn(block, valueIn(state, lowestBit(rest)))) registers |= rest & -rest;
  }
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    const register = parameterIsLive[index] ? registerInState(state, parameters[index]) : NONE;
    if (register != NONE) registers |= 1 << register;
  }
  restoreState(state, registers, unsavedIn(state));
  expectEntryReads();
}

/**
 * Keeps the live values that the parent and all predecessors have in the same register, which is most
 * of them, and empties the other registers. Returns those on which they agree, live or not.
 */
function keepAgreed(parent: i32): i32 {
  const block = currentBlock;
  const state = parent == NONE ? EMPTY_STATE : exitOf(parent);
  let agreed =
    block == 0 || incomingStart[block] == incomingStart[block + 1] ? 0 : ~physicalLiveIn[block];
  let unsaved = 0;
  for (let index = incomingStart[block], end = incomingStart[block + 1]; index < end; index++) {
    const other = exitOf(edgeSource[incomingEdges[index]]);
    agreed &= other == NONE ? 0 : commonRegisters(state, other);
    if (agreed == 0) break;
    unsaved |= unsavedIn(other);
  }
  if (agreed != 0) agreed &= ~straysIn(state);
  restoreState(state, liveRegisters(state, agreed, block), unsaved);
  return agreed;
}

function entersUnsaved(candidate: i32): bool {
  const value = candidateValue[candidate];
  if (isParameter[candidate]) return true;
  if (recomputeWith[value] != NONE) return false;
  if (arrivesUnsaved[candidate] || finishedWeight == 0) return true;
  // A value with one definition cannot have changed on its way round a loop.
  return !allFinished && definitionCount[value] > 1;
}

function freeFor(candidate: i32): i32 {
  const value = candidateValue[candidate];
  if (registerOf(value) != NONE) return 0;
  return entryOptions[candidate] & registersFor(value) & ~occupied & ~physicalLiveIn[currentBlock];
}

type Wish = (candidate: i32) => i32;

function admitWhereWanted(wanted: Wish): void {
  for (let index = 0; index < chosenCount; index++) {
    const register = wanted(chosen[index]);
    if (register != NONE && freeFor(chosen[index]) & (1 << register))
      admit(chosen[index], register);
  }
}

/** A value that an indirect jump will carry has no choice, and one that arrives at home keeps that. */
function settledRegister(candidate: i32): i32 {
  const value = candidateValue[candidate];
  if (isCarriedOn(candidate)) return carrierOf(value);
  return hottestRegister[candidate] == plannedHome(value) ? plannedHome(value) : NONE;
}

/** Decides the entry of a root, a join, or any block that its parent does not simply flow into. */
export function chooseEntry(parent: i32): void {
  gatherCandidates(parent, ~keepAgreed(parent));
  expectEntryReads();
  if (candidateCount == 0) return;
  chooseCandidates();
  admitWhereWanted(settledRegister);
  admitWhereWanted((candidate: i32): i32 => inheritedRegister[candidate]);
  if (hintsCrossTrees) admitWhereWanted((candidate: i32): i32 => hottestRegister[candidate]);
  if (hasPlan) admitWhereWanted((candidate: i32): i32 => plannedHome(candidateValue[candidate]));
  const start = firstInstruction[currentBlock];
  for (let index = 0; index < chosenCount; index++) {
    const candidate = chosen[index];
    const value = candidateValue[candidate];
    const free = freeFor(candidate);
    if (free != 0) admit(candidate, chooseRegister(value, upcomingRead(value), start, free, NONE));
    if (registerOf(value) != NONE) rememberRegister(value, registerOf(value));
  }
}
