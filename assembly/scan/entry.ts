// The registers at the entry of a block. Lifetimes that come down from the parent keep theirs, and
// those that begin here get free ones. Where more are live than fit, those with the furthest next
// use are pre-spilled (Rong, section 4.1).

import { countBits, Ints, lowestBit, newUnsetInts, NO_INTS } from "kernel-platform";
import { calleeSaved, offered, registersFor } from "../bank";
import { definitionCount, firstInstruction, recomputeWith } from "../code";
import { NONE, STATE_REGISTERS, STATE_UNSAVED, STATE_VALUES } from "../encoding";
import { frequency } from "../flow/frequencies";
import { loopHeader } from "../flow/loops";
import { entryPressure } from "../liveness/chains";
import { physicalLiveIn } from "../liveness/physical";
import { CERTAIN, chanceOf, distanceOf, LOOP_EXIT_STEP } from "../next-use";
import { SAVED, states, UNSAVED } from "../placement";
import {
  allFinished,
  candidateCount,
  candidateOutlook,
  candidateValue,
  finishedWeight,
  firstReadOf,
  gatherCandidates,
  heldWeight,
  hottestRegister,
  inheritedRegister,
  isLiveAtEntry,
  isParameter,
  MAX_CANDIDATES,
  unsavedWeight,
} from "./candidates";
import { chooseRegister, shelters } from "./choice";
import { loopCalls, loopContested, loopPressure } from "./loop-needs";
import { callBenefit, hintsCrossTrees, isHeldByHeader, rememberHome } from "./preferences";
import { currentBlock, occupied, occupy, registerOf, saveState, upcoming } from "./registers";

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

function admit(value: i32, register: i32, isUnsaved: bool): void {
  occupy(register, value);
  upcoming[value] = firstReadOf(value);
  saveState[value] = isUnsaved ? UNSAVED : SAVED;
}

/** Takes over a recorded state, less the values that are dead here. */
export function inheritState(state: i32, areAllLive: bool): void {
  const unsaved = states.items[state + STATE_UNSAVED];
  let entry = state + STATE_VALUES;
  for (let rest = states.items[state + STATE_REGISTERS]; rest != 0; rest &= rest - 1) {
    const value = states.items[entry++];
    if (areAllLive || isLiveAtEntry(value))
      admit(value, lowestBit(rest), (unsaved & rest & -rest) != 0);
  }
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
  if (isParameter(value)) return true;
  if (recomputeWith[value] != NONE) return false;
  if (unsavedWeight[candidate] > 0 || finishedWeight == 0) return true;
  // A value with one definition cannot have changed on its way round a loop.
  return !allFinished && definitionCount[value] > 1;
}

function freeFor(candidate: i32): i32 {
  const value = candidateValue[candidate];
  if (registerOf[value] != NONE) return 0;
  return options[candidate] & registersFor(value) & ~occupied & ~physicalLiveIn[currentBlock];
}

function admitWhereWanted(wanted: Ints): void {
  for (let index = 0; index < chosenCount; index++) {
    const candidate = chosen[index];
    if (wanted[candidate] == NONE || !(freeFor(candidate) & (1 << wanted[candidate]))) continue;
    admit(candidateValue[candidate], wanted[candidate], entersUnsaved(candidate));
  }
}

/** Decides the entry of a root, a join, or any block that its parent does not simply flow into. */
export function chooseEntry(parent: i32): void {
  gatherCandidates(parent);
  for (let candidate = 0; candidate < candidateCount; candidate++) options[candidate] = -1;
  chosenCount = 0;
  const room = countBits(offered & ~physicalLiveIn[currentBlock]);
  if (loopHeader[currentBlock] == currentBlock) chooseAtLoopHeader(room);
  else chooseAtJoin(room);

  admitWhereWanted(inheritedRegister);
  if (hintsCrossTrees) admitWhereWanted(hottestRegister);
  const start = firstInstruction[currentBlock];
  for (let index = 0; index < chosenCount; index++) {
    const candidate = chosen[index];
    const value = candidateValue[candidate];
    const free = freeFor(candidate);
    if (free != 0) {
      const register = chooseRegister(value, firstReadOf(value), start, free, NONE);
      admit(value, register, entersUnsaved(candidate));
    }
    if (registerOf[value] != NONE) rememberHome(value, registerOf[value]);
  }
}
