// Frequencies as small keys, for sorting by counting.

/** Each key stands for this factor more runs than the next. */
const STEP: f64 = 1.189207115002721;
const STEPS_IN_SIXTEEN: i32 = 16;
export const HEAT_COUNT: i32 = 512;

/** Like a negative logarithm, but with the same result on both backends. */
export function coldnessOf(runs: f64): i32 {
  let steps = HEAT_COUNT >> 1;
  for (; runs >= 16 && steps >= STEPS_IN_SIXTEEN * 2; runs /= 16) steps -= STEPS_IN_SIXTEEN;
  for (; runs < 1 && steps < HEAT_COUNT - STEPS_IN_SIXTEEN; runs *= 16) steps += STEPS_IN_SIXTEEN;
  for (let step = 0; step < STEPS_IN_SIXTEEN && runs >= STEP; step++, runs /= STEP) steps--;
  return steps;
}
