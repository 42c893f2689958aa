// What is known of a value's next use: how far it is, and the chance that it comes before a call.
// An outlook is both in one word, so that the lesser is the nearer.

import { greatest, least, toInt } from "kernel-platform";
import { probability } from "../flow/frequencies";
import { leavesLoop } from "../flow/loops";

/** Distances count instructions, with a step for each unlikely edge and each exit from a loop. */
export const LOOP_EXIT_STEP: i32 = 1 << 14;
/** From here on, the way to a use has an unlikely edge or is long. In a loop, few trips will get there. */
export const REMOTE: i32 = 200;
export const FAR: i32 = 0xffff;
/** As a horizon, it leaves out no value. */
export const ANY_DISTANCE: i32 = FAR + 1;
/** Chances are on a scale up to this. */
export const CERTAIN: i32 = 256;
const CHANCE_BITS: i32 = 9;
const UNLIKELY_STEP: f64 = 8;
const LEAST_PROBABILITY: f64 = 0.004;

export function outlookOf(distance: i32, chance: i32): i32 {
  const doubt = CERTAIN - chance;
  return ((least(distance, FAR) + doubt) << CHANCE_BITS) | doubt;
}

export function delayed(outlook: i32, steps: i32): i32 {
  return outlook + (steps << CHANCE_BITS);
}

/** Orders values by how well they can do without a register. */
export function remotenessOf(outlook: i32): i32 {
  return outlook >> CHANCE_BITS;
}

export function chanceOf(outlook: i32): i32 {
  return CERTAIN - (outlook & ((1 << CHANCE_BITS) - 1));
}

export function distanceOf(outlook: i32): i32 {
  return remotenessOf(outlook) - (outlook & ((1 << CHANCE_BITS) - 1));
}

export function stepOver(edge: i32): i32 {
  const step = toInt(UNLIKELY_STEP / (probability[edge] + LEAST_PROBABILITY) - UNLIKELY_STEP);
  return greatest(step, 0) + (leavesLoop(edge) ? LOOP_EXIT_STEP : 0);
}
