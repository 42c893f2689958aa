// What the hot part of each loop asks of the registers, for the choices made at its header.

import { Floats, Ints, newFloats, newInts, NO_FLOATS, NO_INTS } from "kernel-platform";
import {
  activeBlocks,
  callCount,
  enclosingLoop,
  frequency,
  loopHeader,
  nextCall,
  nextContest,
  peakPressure,
} from "../analysis";
import { INDIRECT_EDGE, NONE } from "../encoding";
import {
  blockCount,
  contestedAt,
  edgeEnd,
  edgeKind,
  firstEdge,
  firstInstruction,
  terminator,
} from "../model";

/** A block is hot in a loop if it runs on at least this share of the trips. */
const HOT_SHARE: f64 = 0.2;

// By header, inner loops included.
export let loopPressure: Ints = NO_INTS;
/** The expected calls in the loop, in one run of the function. */
export let loopCalls: Floats = NO_FLOATS;

/** The registers that its hot blocks need for particular operands, calls aside. */
export let loopContested: Ints = NO_INTS;

/** Whether one of its hot blocks ends in an indirect jump. */
export let loopJumps: Ints = NO_INTS;

function contestedIn(block: i32): i32 {
  const last = terminator[block];
  let contested = 0;
  for (let instruction = nextContest[firstInstruction[block]]; instruction <= last;) {
    if (nextCall[instruction] > last) contested |= contestedAt(instruction);
    instruction = instruction < last ? nextContest[instruction + 1] : last + 1;
  }
  return contested;
}

export function measureLoops(): void {
  loopContested = newInts(blockCount);
  loopJumps = newInts(blockCount);
  loopPressure = newInts(blockCount);
  loopCalls = newFloats(blockCount);
  for (let index = activeBlocks.length - 1; index >= 0; index--) {
    const block = activeBlocks[index];
    if (loopHeader[block] == NONE) continue;
    if (peakPressure[block] > loopPressure[block]) loopPressure[block] = peakPressure[block];
    loopCalls[block] += frequency[block] * callCount[block];
    loopContested[block] |= contestedIn(block);
    const edge = firstEdge[block];
    if (edge < edgeEnd[block] && edgeKind[edge] == INDIRECT_EDGE) loopJumps[block] = 1;
    const outer = enclosingLoop[block];
    if (outer == NONE) continue;
    loopCalls[outer] += loopCalls[block];
    const isHot = frequency[block] >= HOT_SHARE * frequency[outer];
    if (isHot) loopContested[outer] |= loopContested[block];
    if (isHot) loopJumps[outer] |= loopJumps[block];
    if (isHot && loopPressure[block] > loopPressure[outer])
      loopPressure[outer] = loopPressure[block];
  }
}
