// Allocation times: ours in a fresh process and warm, and LLVM's by its own timers.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseMir } from "../build/formats.js";
import { allocate } from "../build/index.js";
import { llc, LLVM_ALLOCATORS } from "../test/support/llvm.js";
import { CLI, execute, inTemporaryFolder } from "../test/support/tools.js";
import { median } from "./workloads.js";

const LLVM_PASSES =
  /(?:Greedy|Basic|Fast) Register Allocator|Register Coalescer|Live Interval Analysis|Live Register Matrix|Spill Code Placement/;

/**
 * The allocator's own pass and the analyses that only it needs, in milliseconds of wall time.
 * From raw MIR the coalescer runs too, and counts.
 */
export async function llvmMs(mir, allocator, flags = []) {
  const stop = `-stop-after=${allocator === "fast" ? "postrapseudos" : "virtregrewriter"}`;
  const { stderr } = await llc(
    ...flags,
    ...LLVM_ALLOCATORS[allocator](mir),
    stop,
    "-time-passes",
    "-o",
    "/dev/null",
  );
  const times = stderr
    .split("\n")
    .filter((line) => LLVM_PASSES.test(line))
    .map((line) => [...line.matchAll(/([\d.]+) \(/g)].at(-1)[1]);
  if (times.length === 0) throw new Error(`llc reported no time for ${allocator}`);
  return 1000 * times.reduce((sum, time) => sum + Number(time), 0);
}

/** `allocateMs` of the command line, and the time of the whole command. */
export function coldRun(file, flags = [], cli = CLI) {
  return inTemporaryFolder(async (folder) => {
    const stats = join(folder, "stats.json");
    const start = performance.now();
    await execute(process.execPath, [
      cli,
      "alloc",
      file,
      "-o",
      join(folder, "out"),
      "--stats",
      stats,
      ...flags,
    ]);
    return { ...JSON.parse(readFileSync(stats, "utf8")), commandMs: performance.now() - start };
  });
}

/** The median time of an action, once it has run for a second. */
export function warmMs(action) {
  const times = [];
  for (const start = performance.now(); performance.now() - start < 1000;) action();
  for (const start = performance.now(); times.length < 5 || performance.now() - start < 500;) {
    const before = performance.now();
    action();
    times.push(performance.now() - before);
  }
  return median(times);
}

export function warmAllocationMs(mir, options) {
  const { functions, machine } = parseMir(readFileSync(mir, "utf8"));
  return warmMs(() => functions.map(({ fn }) => allocate(fn, machine, options)));
}

/** Runs some measurements in turn, several times, so that a slow spell hits all alike. Gives their medians. */
export async function interleaved(rounds, measurements) {
  const samples = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(measurements)) samples[name].push(await measure());
  }
  return Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, median(times)]));
}
