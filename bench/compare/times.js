// The time of one build over another's. The machine drifts, so they take turns, each going first
// in every other round, and the figure is the median of the rounds' own ratios.

import { optionsOf } from "../counting.js";
import { coldRun } from "../timing.js";
import { median } from "../workloads.js";

const WARM_UP_MS = 700;
/** A warm turn repeats its work for so long, to be well above the clock's grain. */
const TURN_MS = 40;

async function inTurns(rounds, ours, theirs) {
  const [here, there] = [[], []];
  for (let round = 0; round < rounds; round++) {
    if (round % 2 === 1) there.push(await theirs());
    here.push(await ours());
    if (round % 2 === 0) there.push(await theirs());
  }
  const ratios = here.map((ms, round) => ms / there[round]).sort((left, right) => left - right);
  return {
    here: median(here),
    there: median(there),
    ratio: median(ratios),
    quartiles: [ratios[rounds >> 2], ratios.at(-1 - (rounds >> 2))],
  };
}

/** The mean time of an action, repeated for at least so long. */
function repeatedMs(action, leastMs) {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    action();
    const elapsed = performance.now() - start;
    if (elapsed >= leastMs) return elapsed / runs;
  }
}

/** `sides` has the two builds, ours first, each with its functions. */
export function compareWarm(sides, allocator, backend, rounds) {
  const options = { ...optionsOf(allocator), backend };
  const turns = sides.map(({ build, subjects }) => {
    const run = () => subjects.forEach(({ fn, machine }) => build.allocate(fn, machine, options));
    repeatedMs(run, WARM_UP_MS);
    return () => repeatedMs(run, TURN_MS);
  });
  return inTurns(rounds, ...turns);
}

/** By `allocateMs` of each build's command line. */
export function compareFresh(sides, file, allocator, backend, rounds) {
  const flags = ["--allocator", allocator, "--backend", backend];
  const turnOf =
    ({ build }) =>
    async () =>
      (await coldRun(file, flags, build.cli)).allocateMs;
  return inTurns(rounds, ...sides.map(turnOf));
}
