// What the hot part of each loop asks of the registers, for the choices made at its header.

import { Floats, Ints, newFloats, newInts, NO_FLOATS, NO_INTS } from "kernel-platform";
import { NONE } from "../encoding";
import { frequency } from "../flow/frequencies";
import { enclosingLoop, loopHeader } from "../flow/loops";
import { order } from "../flow/order";
import { blockCount } from "../function";
import { callCount, peakPressure } from "../liveness/chains";

/** A block is hot in a loop if it runs on at least this share of the trips. */
const HOT_SHARE: f64 = 0.2;

// By header, inner loops included.
export let loopPressure: Ints = NO_INTS;
/** The expected calls in the loop, in one run of the function. */
export let loopCalls: Floats = NO_FLOATS;

export function measureLoops(): void {
  loopPressure = newInts(blockCount);
  loopCalls = newFloats(blockCount);
  for (let position = blockCount - 1; position >= 0; position--) {
    const block = order[position];
    if (loopHeader[block] == NONE) continue;
    if (peakPressure[block] > loopPressure[block]) loopPressure[block] = peakPressure[block];
    loopCalls[block] += frequency[block] * callCount[block];
    const outer = enclosingLoop[block];
    if (outer == NONE) continue;
    loopCalls[outer] += loopCalls[block];
    const isHot = frequency[block] >= HOT_SHARE * frequency[outer];
    if (isHot && loopPressure[block] > loopPressure[outer])
      loopPressure[outer] = loopPressure[block];
  }
}
