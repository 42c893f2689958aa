// Allocation time beside LLVM's allocators, on the same MIR and from one run.
//
//   npm run bench -- [--allocators tree,briggs] [--programs duktape,generated,my.c] [--rounds 5]

import { parseArgs } from "node:util";
import { compileToMir, llc, programSource } from "../test/support/llvm.js";
import { GENERATED_LLC_FLAGS, generatedMir } from "./generated.js";
import { coldRun, interleaved, llvmMs, warmAllocationMs } from "./timing.js";
import { markdownTable, requireTools } from "./workloads.js";

const { values: options } = parseArgs({
  options: {
    allocators: { type: "string", default: "tree" },
    programs: { type: "string", default: "duktape,stb-image,generated" },
    rounds: { type: "string", default: "5" },
  },
});
requireTools();
const allocators = options.allocators.split(",");

function mirOf(program) {
  if (program === "generated") return generatedMir(100_000);
  return compileToMir(program.endsWith(".c") ? program : programSource(program));
}

async function measure(program) {
  const mir = await mirOf(program);
  const flags = program === "generated" ? GENERATED_LLC_FLAGS : [];
  let last;
  const cold = (allocator) => async () =>
    (last = await coldRun(mir, ["--allocator", allocator])).allocateMs;
  const times = await interleaved(Number(options.rounds), {
    greedy: () => llvmMs(mir, "greedy", flags),
    fast: () => llvmMs(mir, "fast", flags),
    ...Object.fromEntries(allocators.map((allocator) => [allocator, cold(allocator)])),
  });
  const ours = (ms) =>
    `${ms.toFixed(1)} (${(times.greedy / ms).toFixed(1)}x, ${(times.fast / ms).toFixed(2)}x)`;
  return allocators.map((allocator) => [
    `${program}, ${allocator}`,
    last.instructions,
    times.greedy.toFixed(0),
    times.fast.toFixed(0),
    ours(times[allocator]),
    ours(warmAllocationMs(mir, { allocator })),
  ]);
}

const rows = [["Milliseconds", "instructions", "greedy", "fast", "fresh process", "warm"]];
for (const program of options.programs.split(",")) rows.push(...(await measure(program)));
console.log(
  `${markdownTable(rows)}\n\nIn brackets: how many times as fast as greedy, and as fast.`,
);

if (options.programs.includes("duktape")) {
  const mir = await mirOf("duktape");
  const start = performance.now();
  await llc("-stop-before=greedy", mir.replace(/mir$/, "ll"), "-o", "/dev/null");
  const [writing, { commandMs }] = [performance.now() - start, await coldRun(mir)];
  console.log(
    `The whole alloc command on Duktape takes ${commandMs.toFixed(0)} ms; llc takes ${writing.toFixed(0)} ms to write its input.`,
  );
}
