// The experiments that Thompson's thesis proposes in its chapter 7, on the real programs.
//
//   npm run experiments -- [--programs duktape,stb-image]

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { parseMir } from "../build/formats.js";
import { allocate } from "../build/index.js";
import { cloneBlocks } from "../build/transforms.js";
import { compileToMir, programSource, REAL_PROGRAMS } from "../test/support/llvm.js";
import { warmMs } from "./timing.js";
import { geometricMean, markdownTable, requireTools } from "./workloads.js";

const { values: options } = parseArgs({
  options: { programs: { type: "string", default: REAL_PROGRAMS.join() } },
});
requireTools();

const original = [];
for (const program of options.programs.split(",")) {
  const { functions, machine } = parseMir(
    readFileSync(await compileToMir(programSource(program)), "utf8"),
  );
  original.push(...functions.map(({ fn }) => ({ fn, machine })));
}
const sum = (items, read) => items.reduce((total, item) => total + read(item), 0);

function measure(allocator, cloning) {
  const functions = cloning
    ? original.map(({ fn, machine }) => ({ fn: cloneBlocks(fn, cloning), machine }))
    : original;
  const run = () =>
    functions.map(({ fn, machine }) => allocate(fn, machine, { allocator }).statistics);
  const statistics = run();
  return {
    instructions: sum(functions, ({ fn }) => fn.instructionCount),
    local:
      sum(statistics, ({ graph }) => graph.localValues) / sum(functions, ({ fn }) => fn.valueCount),
    nodes: sum(statistics, ({ graph }) => graph.nodes),
    spills: sum(statistics, ({ loads, stores, stackOperands }) => loads + stores + stackOperands),
    costs: statistics.map(({ weightedCost }) => 1 + weightedCost),
    ms: warmMs(run),
  };
}

const baseline = measure("briggs");
function row(title, result) {
  const ratio = (key) => (result[key] / baseline[key]).toFixed(2);
  const cost = geometricMean(
    result.costs.map((each, index) => each / baseline.costs[index]),
  ).toFixed(2);
  return [
    title,
    `${(100 * result.local).toFixed(0)}%`,
    ratio("instructions"),
    ratio("nodes"),
    ratio("ms"),
    ratio("spills"),
    cost,
  ];
}

const rows = [
  [
    "Relative to `briggs`",
    "local variables",
    "code size",
    "graph nodes",
    "time",
    "spill code",
    "weighted cost",
  ],
];
for (const allocator of ["local-backward", "local-forward", "supertrace", "supertrace-renaming"]) {
  rows.push(row(`\`${allocator}\``, measure(allocator)));
}
for (const maxBlocks of [4, 16, undefined]) {
  for (const order of ["breadth", "depth"]) {
    const limit = maxBlocks ? `to ${maxBlocks} blocks` : "to the cap on growth";
    rows.push(
      row(
        `\`supertrace\`, cloned ${order} first ${limit}`,
        measure("supertrace", { maxBlocks, order }),
      ),
    );
  }
}
console.log(markdownTable(rows));
console.log(
  `\nbriggs: ${original.length} functions, ${baseline.instructions} instructions, ${baseline.nodes} nodes, ${baseline.ms.toFixed(0)} ms, ${baseline.spills} loads and stores.`,
);
