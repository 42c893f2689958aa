// The registers at the entry of a block. Lifetimes that come down from the parent keep theirs, and
// those that begin here get free ones. Where more are live than fit, those with the furthest next
// use are pre-spilled (Rong, section 4.1).

import { countBits, Ints, lowestBit, newUnsetInts, NO_INTS } from "kernel-platform";
import {
  CERTAIN,
  chanceOf,
  definitionCount,
  distanceOf,
  entryPressure,
  exitPressure,
  frequency,
  isLiveIn,
  LOOP_EXIT_STEP,
  loopHeader,
  parameterIsLive,
  physicalLiveIn,
  recomputeWith,
} from "../analysis";
import { NONE } from "../encoding";
import {
  calleeSaved,
  edgeSource,
  firstInstruction,
  incomingEdges,
  incomingStart,
  offered,
  parameters,
  parameterStart,
  registersFor,
} from "../model";
import { SAVED, UNSAVED } from "../placement";
import { callBenefit } from "./calls";
import {
  allFinished,
  arrivesUnsaved,
  candidateCount,
  candidateOutlook,
  candidateValue,
  finishedWeight,
  gatherCandidates,
  heldWeight,
  hottestRegister,
  inheritedRegister,
  isParameter,
  MAX_CANDIDATES,
} from "./candidates";
import { chooseRegister, shelters } from "./choice";
import { loopCalls, loopContested, loopPressure } from "./loop-needs";
import { hintsCrossTrees, isHeldByHeader, rememberHome } from "./preferences";
import {
  currentBlock,
  expectEntryReads,
  occupied,
  occupyAs,
  registerOf,
  upcomingRead,
} from "./registers";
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

/** A value this likely to be read before any call is worth a register that calls destroy. */
const LIKELY: i32 = CERTAIN >> 1;
/** From this many calls in each trip, a loop keeps its values where calls leave them alone. */
const CALLS_PER_TRIP: f64 = 0.3;

/** The candidates that get a register, most deserving first, and by candidate their options. */
let chosen: Ints = NO_INTS;
let chosenCount: i32 = 0;
let options: Ints = NO_INTS;

export function resetEntries(): void {
  chosen = newUnsetInts(MAX_CANDIDATES);
  options = newUnsetInts(MAX_CANDIDATES);
}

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

function addChosen(candidate: i32): void {
  let at = chosenCount++;
  for (; at > 0 && candidateOutlook[chosen[at - 1]] > candidateOutlook[candidate]; at--) {
    chosen[at] = chosen[at - 1];
  }
  chosen[at] = candidate;
}

function arrivesSheltered(candidate: i32): bool {
  const register = hottestRegister[candidate];
  return register != NONE && (calleeSaved & (1 << register)) != 0;
}

/** Whether the reloads saved below a join outweigh the loads on the edges that lack the value. */
function paysAtJoin(candidate: i32): bool {
  const isWanted = arrivesSheltered(candidate) || isHeldByHeader(candidateValue[candidate]);
  let chance = chanceOf(candidateOutlook[candidate]);
  if (chance < LIKELY && isWanted) chance = LIKELY;
  const lacking = finishedWeight - heldWeight[candidate];
  return lacking * CERTAIN <= chance * finishedWeight * 0.999;
}

function chooseAtJoin(room: i32): void {
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    if (paysAtJoin(candidate)) addChosen(candidate);
  }
  if (chosenCount > room) chosenCount = room;
}

/** Gives the callee-saved registers to the loop's own values that gain most, then to others. */
function reserveShelters(): void {
  for (let left = countBits(offered & calleeSaved); left > 0; left--) {
    let best = NONE;
    let bestIsUsed = false;
    for (let index = 0; index < chosenCount; index++) {
      const candidate = chosen[index];
      const benefit = callBenefit[candidateValue[candidate]];
      if (options[candidate] & calleeSaved || benefit == 0) continue;
      const isUsed = distanceOf(candidateOutlook[candidate]) < LOOP_EXIT_STEP;
      if (!isUsed && !arrivesSheltered(candidate)) continue;
      const isBetter =
        best == NONE ||
        (isUsed == bestIsUsed ? benefit > callBenefit[candidateValue[best]] : isUsed);
      if (isBetter) {
        best = candidate;
        bestIsUsed = isUsed;
      }
    }
    if (best == NONE) return;
    options[best] = shelters(callBenefit[candidateValue[best]]);
  }
}

/**
 * Registers go to the values that a trip is likely to read. The others get only what is left at
 * the loop's peak pressure, or they would be evicted and reloaded on every trip.
 */
function chooseAtLoopHeader(room: i32): void {
  const header = currentBlock;
  for (let candidate = 0; candidate < candidateCount; candidate++) addChosen(candidate);
  const hasCalls = loopCalls[header] > CALLS_PER_TRIP * frequency[header];
  if (hasCalls) {
    for (let candidate = 0; candidate < candidateCount; candidate++) {
      options[candidate] = chanceOf(candidateOutlook[candidate]) >= LIKELY ? ~calleeSaved : 0;
    }
    reserveShelters();
  }

  const spare = countBits(offered) - (loopPressure[header] - entryPressure[header]);
  const considered = chosenCount;
  chosenCount = 0;
  for (let index = 0; index < considered && chosenCount < room; index++) {
    const candidate = chosen[index];
    if (options[candidate] == 0) continue;
    const isUnused = distanceOf(candidateOutlook[candidate]) >= LOOP_EXIT_STEP;
    if (isUnused && heldWeight[candidate] == 0 && finishedWeight > 0) continue;
    if (chosenCount >= spare && chanceOf(candidateOutlook[candidate]) < LIKELY) continue;
    // In a register that the loop needs for something else, it would be moved away and back.
    const uncontested = options[candidate] & offered & ~loopContested[header];
    const hasRoomElsewhere =
      entryPressure[header] + countBits(offered & loopContested[header]) <= countBits(offered);
    if (uncontested != 0 && (hasRoomElsewhere || chosenCount < countBits(uncontested)))
      options[candidate] = uncontested;
    chosen[chosenCount] = candidate;
    chosenCount++;
  }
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
  return options[candidate] & registersFor(value) & ~occupied & ~physicalLiveIn[currentBlock];
}

function admitWhereWanted(wanted: Ints): void {
  for (let index = 0; index < chosenCount; index++) {
    const candidate = chosen[index];
    if (wanted[candidate] == NONE || !(freeFor(candidate) & (1 << wanted[candidate]))) continue;
    admit(candidate, wanted[candidate]);
  }
}

/** Decides the entry of a root, a join, or any block that its parent does not simply flow into. */
export function chooseEntry(parent: i32): void {
  gatherCandidates(parent, ~keepAgreed(parent));
  expectEntryReads();
  if (candidateCount == 0) return;
  for (let candidate = 0; candidate < candidateCount; candidate++) options[candidate] = -1;
  chosenCount = 0;
  const room = countBits(offered & ~physicalLiveIn[currentBlock] & ~occupied);
  if (loopHeader[currentBlock] == currentBlock) chooseAtLoopHeader(room);
  else chooseAtJoin(room);

  admitWhereWanted(inheritedRegister);
  if (hintsCrossTrees) admitWhereWanted(hottestRegister);
  const start = firstInstruction[currentBlock];
  for (let index = 0; index < chosenCount; index++) {
    const candidate = chosen[index];
    const value = candidateValue[candidate];
    const free = freeFor(candidate);
    if (free != 0) admit(candidate, chooseRegister(value, upcomingRead(value), start, free, NONE));
    if (registerOf(value) != NONE) rememberHome(value, registerOf(value));
  }
}
