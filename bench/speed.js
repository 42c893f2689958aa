// Allocation time beside LLVM's allocators, on the same MIR and from one run.
//
//   npm run bench -- [--allocators tree,briggs] [--programs duktape,generated,my.c] [--rounds 5]
//                    [--input coalesced,raw]   on raw MIR, greedy's time includes the coalescer's

import { parseArgs } from "node:util";
import { irOf, llc } from "../test/support/llvm.js";
import { GENERATED_LLC_FLAGS, generatedMir } from "./generated.js";
import { programMir } from "./programs.js";
import { coldRun, interleaved, llvmMs, warmAllocationMs } from "./timing.js";
import { chooseForms, choosePrograms, countOf, markdownTable, requireTools } from "./workloads.js";

const { values: options } = parseArgs({
  options: {
    allocators: { type: "string", default: "tree" },
    programs: { type: "string", default: "duktape,stb-image,generated" },
    input: { type: "string", default: "coalesced" },
    rounds: { type: "string", default: "5" },
  },
});
requireTools();
const allocators = options.allocators.split(",");
const forms = chooseForms(options.input);
const programs = options.programs
  .split(",")
  .flatMap((name) => (name === "generated" ? name : choosePrograms(name)));

async function measure(program, form) {
  const mir = await (program === "generated"
    ? generatedMir(100_000, form)
    : programMir(program, form));
  const flags = program === "generated" ? GENERATED_LLC_FLAGS : [];
  let last;
  const cold = (allocator) => async () =>
    (last = await coldRun(mir, ["--allocator", allocator])).allocateMs;
  const times = await interleaved(countOf(options, "rounds"), {
    greedy: () => llvmMs(mir, "greedy", flags),
    fast: () => llvmMs(mir, "fast", flags),
    ...Object.fromEntries(allocators.map((allocator) => [allocator, cold(allocator)])),
  });
  const ours = (ms) =>
    `${ms.toFixed(1)} (${(times.greedy / ms).toFixed(1)}x, ${(times.fast / ms).toFixed(2)}x)`;
  return allocators.map((allocator) => [
    `${program}${form === "raw" ? ", raw" : ""}, ${allocator}`,
    last.instructions,
    times.greedy.toFixed(0),
    times.fast.toFixed(0),
    ours(times[allocator]),
    ours(warmAllocationMs(mir, { allocator })),
  ]);
}

const rows = [["Milliseconds", "instructions", "greedy", "fast", "fresh process", "warm"]];
for (const form of forms)
  for (const program of programs) rows.push(...(await measure(program, form)));
console.log(
  `${markdownTable(rows)}\n\nIn brackets: how many times as fast as greedy, and as fast.`,
);
if (forms.includes("raw")) console.log("On raw input, greedy's time includes LLVM's coalescer.");

if (programs.includes("duktape") && forms.includes("coalesced")) {
  const mir = await programMir("duktape");
  const start = performance.now();
  await llc("-stop-before=greedy", irOf(mir), "-o", "/dev/null");
  const [writing, { commandMs }] = [performance.now() - start, await coldRun(mir)];
  console.log(
    `The whole alloc command on Duktape takes ${commandMs.toFixed(0)} ms; llc takes ${writing.toFixed(0)} ms to write its input.`,
  );
}
