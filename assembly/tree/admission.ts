// Which candidates get a register at the entry of a block. Where more are live than fit, those with
// the furthest next use are pre-spilled (Rong, section 4.1).

import { countBits, greatest, Ints, newUnsetInts, NO_INTS } from "kernel-platform";
import {
  CERTAIN,
  chanceOf,
  delayed,
  distanceOf,
  entryPressure,
  frequency,
  LOOP_EXIT_STEP,
  loopHeader,
  physicalLiveIn,
  recomputeWith,
  REMOTE,
} from "../analysis";
import { NONE } from "../encoding";
import { calleeSaved, offered } from "../model";
import { callBenefit } from "./calls";
import {
  candidateCount,
  candidateOutlook,
  candidateValue,
  finishedWeight,
  heldWeight,
  hottestRegister,
  MAX_CANDIDATES,
} from "./candidates";
import { shelters } from "./choice";
import { loopCalls, loopContested, loopJumps, loopPressure } from "./loop-needs";
import { plannedHome } from "./plan/plan";
import { isHeldByHeader, isLeftOutByHeader } from "./preferences";
import { currentBlock, occupied } from "./registers";
import { carrierOf } from "./rigid-edges";

/** A value this likely to be read before any call is worth a load. */
const LIKELY: i32 = CERTAIN >> 1;
/** One this likely is worth a register that the calls of a loop destroy. */
const WORTH_RELOADING: i32 = 77;
/** From this many calls in each trip, a loop keeps its values where calls leave them alone. */
const CALLS_PER_TRIP: f64 = 0.1;
/** In the contest for callee-saved registers, a value whose home is one counts this many times. */
const HOME_ADVANTAGE: f64 = 4;
/** Loads on edges must be this much fewer than those that they save, as they also take a register. */
const LOAD_MARGIN: f64 = 0.97;
/** A constant ranks as if it were this much further away. */
const CONSTANT_HANDICAP: i32 = 256;

/** The candidates that get a register, most deserving first, and by candidate their options. */
export let chosen: Ints = NO_INTS;
export let chosenCount: i32 = 0;
export let entryOptions: Ints = NO_INTS;
let ranks: Ints = NO_INTS;

export function resetAdmission(): void {
  chosen = newUnsetInts(MAX_CANDIDATES);
  entryOptions = newUnsetInts(MAX_CANDIDATES);
  ranks = newUnsetInts(MAX_CANDIDATES);
}

function isUsedInLoop(candidate: i32): bool {
  return distanceOf(candidateOutlook[candidate]) < LOOP_EXIT_STEP;
}

/** Without calls, every read in a loop is sure to come some time. The distance tells whether that is soon. */
function isRemote(candidate: i32): bool {
  return distanceOf(candidateOutlook[candidate]) >= REMOTE;
}

/** An interpreter's dispatch would have to load such a value on every trip. */
export function isCarriedOn(candidate: i32): bool {
  if (carrierOf(candidateValue[candidate]) == NONE) return false;
  return loopJumps[currentBlock] != 0 && isUsedInLoop(candidate);
}

function addChosen(candidate: i32): void {
  let own = isCarriedOn(candidate) ? 0 : candidateOutlook[candidate];
  if (own > 0 && recomputeWith[candidateValue[candidate]] != NONE)
    own = delayed(own, CONSTANT_HANDICAP);
  ranks[candidate] = own;
  let at = chosenCount++;
  for (; at > 0 && ranks[chosen[at - 1]] > own; at--) chosen[at] = chosen[at - 1];
  chosen[at] = candidate;
}

function arrivesSheltered(candidate: i32): bool {
  const register = hottestRegister[candidate];
  return register != NONE && (calleeSaved & (1 << register)) != 0;
}

/** Whether the reloads saved below a join outweigh the loads on the edges that lack the value. */
function paysAtJoin(candidate: i32): bool {
  const isWanted = arrivesSheltered(candidate) || isHeldByHeader(candidateValue[candidate]);
  const chance = greatest(chanceOf(candidateOutlook[candidate]), isWanted ? LIKELY : 0);
  const lacking = finishedWeight - heldWeight[candidate];
  if (lacking > 0 && isRemote(candidate) && isLeftOutByHeader(candidateValue[candidate]))
    return false;
  return lacking * CERTAIN <= chance * finishedWeight * LOAD_MARGIN;
}

function chooseAtJoin(room: i32): void {
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    if (paysAtJoin(candidate) || isCarriedOn(candidate)) addChosen(candidate);
  }
  if (chosenCount > room) chosenCount = room;
}

function shelterBenefit(candidate: i32): f64 {
  const value = candidateValue[candidate];
  const home = plannedHome(value);
  return callBenefit[value] * (home != NONE && calleeSaved & (1 << home) ? HOME_ADVANTAGE : 1);
}

/** Gives the callee-saved registers to the loop's own values that gain most, then to others. */
function reserveShelters(): void {
  for (let left = countBits(offered & calleeSaved); left > 0; left--) {
    let best = NONE;
    let bestIsUsed = false;
    for (let index = 0; index < chosenCount; index++) {
      const candidate = chosen[index];
      const gain = shelterBenefit(candidate);
      if (entryOptions[candidate] & calleeSaved || gain == 0) continue;
      const isUsed = isUsedInLoop(candidate);
      if (!isUsed && !arrivesSheltered(candidate)) continue;
      if (best == NONE || (isUsed == bestIsUsed ? gain > shelterBenefit(best) : isUsed)) {
        best = candidate;
        bestIsUsed = isUsed;
      }
    }
    if (best == NONE) return;
    entryOptions[best] = shelters(callBenefit[candidateValue[best]]);
  }
}

/** In a register that the loop needs for something else, a value would be moved away and back. Its home has been weighed already. */
function avoidContested(candidate: i32, header: i32): void {
  const home = plannedHome(candidateValue[candidate]);
  const contested = loopContested[header] & ~(home == NONE ? 0 : 1 << home);
  const uncontested = entryOptions[candidate] & offered & ~contested;
  const hasRoomElsewhere =
    entryPressure[header] + countBits(offered & loopContested[header]) <= countBits(offered);
  if (uncontested != 0 && (hasRoomElsewhere || chosenCount < countBits(uncontested)))
    entryOptions[candidate] = uncontested;
}

/** `spare` is how many registers the loop leaves alone at its peak pressure. */
function paysAtHeader(candidate: i32, spare: i32): bool {
  if (entryOptions[candidate] == 0) return false;
  if (!isUsedInLoop(candidate) && heldWeight[candidate] == 0 && finishedWeight > 0) return false;
  if (chosenCount < spare) return true;
  return !isRemote(candidate) && chanceOf(candidateOutlook[candidate]) >= LIKELY;
}

/**
 * Registers go to the values that a trip is likely to read. The others get only what is left at
 * the loop's peak pressure, or they would be evicted and reloaded on every trip.
 */
function chooseAtLoopHeader(room: i32): void {
  const header = currentBlock;
  for (let candidate = 0; candidate < candidateCount; candidate++) addChosen(candidate);
  if (loopCalls[header] > CALLS_PER_TRIP * frequency[header]) {
    for (let candidate = 0; candidate < candidateCount; candidate++) {
      const isLikely = chanceOf(candidateOutlook[candidate]) >= WORTH_RELOADING;
      entryOptions[candidate] = isLikely ? ~calleeSaved : 0;
    }
    reserveShelters();
  }

  const spare = countBits(offered) - (loopPressure[header] - entryPressure[header]);
  const considered = chosenCount;
  chosenCount = 0;
  for (let index = 0; index < considered && chosenCount < room; index++) {
    const candidate = chosen[index];
    if (isCarriedOn(candidate)) entryOptions[candidate] = -1;
    else if (paysAtHeader(candidate, spare)) avoidContested(candidate, header);
    else continue;
    chosen[chosenCount] = candidate;
    chosenCount++;
  }
}

/** Fills `chosen` from the candidates of the current block. */
export function chooseCandidates(): void {
  for (let candidate = 0; candidate < candidateCount; candidate++) entryOptions[candidate] = -1;
  chosenCount = 0;
  const room = countBits(offered & ~physicalLiveIn[currentBlock] & ~occupied);
  if (loopHeader[currentBlock] == currentBlock) chooseAtLoopHeader(room);
  else chooseAtJoin(room);
}
