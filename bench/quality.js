// Executed instructions and data accesses relative to LLVM's greedy allocator, on the same MIR.
//
//   npm run quality -- [--allocators tree,basic] [--workloads png,my.c] [--flags -O3,-mavx2]
//                      [--losers 5]              the functions that lose most
//                      [--function NAME]         its dearest blocks, ours and greedy's

import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { inTemporaryFolder, mapConcurrently } from "../test/support/tools.js";
import { build, count } from "./counting.js";
import { dearestBlocks, worstFunctions } from "./losses.js";
import { geometricMean, loadWorkloads, markdownTable, requireTools } from "./workloads.js";

const text = { type: "string" };
const { values: options } = parseArgs({
  options: {
    allocators: text,
    workloads: text,
    flags: text,
    losers: text,
    function: text,
    blocks: text,
  },
});
requireTools("valgrind", "objdump");
const allocators = options.allocators?.split(",") ?? ["tree"];
const workloads = await loadWorkloads(options.workloads, options.flags?.split(","));

async function explain({ name, args, greedy }, allocator, binary, ours, baseline) {
  const lines = options.losers
    ? [`${name}, ${allocator}:`, ...worstFunctions(ours, baseline, Number(options.losers))]
    : [];
  for (const [title, program] of options.function
    ? [
        [allocator, binary],
        ["greedy", greedy],
      ]
    : []) {
    lines.push(
      `${options.function}, ${title}:`,
      ...(await dearestBlocks(program, args, options.function, Number(options.blocks ?? 8))),
    );
  }
  if (lines.length > 0) console.log(lines.join("\n"));
}

const results = await mapConcurrently(workloads, availableParallelism(), async (workload) => {
  const baseline = await count(workload.greedy, workload.args);
  return mapConcurrently(allocators, 1, (allocator) =>
    inTemporaryFolder(async (folder) => {
      const binary = await build(workload.mir, allocator, folder);
      const ours = await count(binary, workload.args);
      if (ours.output !== baseline.output)
        throw new Error(`${workload.name} prints something else with ${allocator}`);
      await explain(workload, allocator, binary, ours, baseline);
      return [ours.instructions / baseline.instructions, ours.accesses / baseline.accesses];
    }),
  );
});

const pair = (ratios) => ratios.map((ratio) => ratio.toFixed(3)).join(" / ");
const rows = allocators.map((allocator, index) => {
  const ratios = results.map((result) => result[index]);
  return [
    allocator,
    pair([0, 1].map((kind) => geometricMean(ratios.map((each) => each[kind])))),
    ...ratios.map(pair),
  ];
});
console.log(
  markdownTable([
    ["Instructions / accesses", "mean", ...workloads.map(({ name }) => name)],
    ...rows,
  ]),
);
