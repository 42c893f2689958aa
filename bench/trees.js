// The tree paper's experiment: code quality and allocation time for each kind of tree, relative to
// tree-linear, beside other allocators. All figures are geometric means over the workloads.
//
//   npm run trees -- [--workloads png,jpeg] [--runs 15] [--chart docs/trees.svg]

import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { execute, mapConcurrently } from "../test/support/tools.js";
import { loadBuild } from "./builds.js";
import { Plot, writeChart } from "./chart.js";
import { compile, count, isLlvm } from "./counting.js";
import { programMir } from "./programs.js";
import { coldRun, llvmMs } from "./timing.js";
import {
  chooseWorkloads,
  geometricMean,
  markdownTable,
  median,
  requireTools,
} from "./workloads.js";

const BASELINE = "tree-linear";
/** Run time in the paper, on SPEC2006 and SPEC2000. */
const PAPER = {
  "tree-blocks": "1.18, 1.16",
  "tree-ebb": "0.98",
  "tree-linear": "1",
  "tree-dominator": "0.97, 0.96",
  "tree-spanning": "0.95, 0.94",
};
const ALLOCATORS = [
  ...Object.keys(PAPER),
  "tree-loops",
  "tree",
  "priority",
  "webs",
  "greedy",
  "basic",
  "fast",
];

const { values: options } = parseArgs({
  options: {
    workloads: { type: "string" },
    runs: { type: "string", default: "15" },
    chart: { type: "string" },
  },
});
requireTools("valgrind");
const build = await loadBuild();
const workloads = chooseWorkloads(options.workloads);
const cases = workloads.flatMap((workload) =>
  ALLOCATORS.map((allocator) => ({ ...workload, allocator, times: [] })),
);

await mapConcurrently(cases, availableParallelism(), async (each) => {
  each.mir = await programMir(each.program);
  each.binary = await compile(build, each.mir, each.allocator);
  Object.assign(each, await count(each.binary, each.args));
});
// Nothing else runs while time is taken.
for (let run = 0; run < Number(options.runs); run++) {
  for (const { binary, args, times } of cases) {
    const start = performance.now();
    await execute(binary, args);
    times.push(performance.now() - start);
  }
}
for (const each of cases) {
  each.wall = median(each.times);
  const { mir, allocator } = each;
  each.allocation = isLlvm(allocator)
    ? await llvmMs(mir, allocator)
    : (await coldRun(mir, ["--allocator", allocator])).allocateMs;
}

const results = ALLOCATORS.map((allocator) => {
  const own = cases.filter((each) => each.allocator === allocator);
  const base = cases.filter((each) => each.allocator === BASELINE);
  if (own.some((each, index) => each.output !== base[index].output))
    throw new Error(`${allocator} changes what a program prints`);
  const ratio = (key) => geometricMean(own.map((each, index) => each[key] / base[index][key]));
  const spread = median(
    own.map(({ times, wall }) => median(times.map((time) => Math.abs(time - wall))) / wall),
  );
  const name = isLlvm(allocator) ? `LLVM ${allocator}` : allocator;
  return {
    name,
    spread,
    ...Object.fromEntries(
      ["instructions", "accesses", "wall", "allocation"].map((key) => [key, ratio(key)]),
    ),
  };
});
console.log(
  markdownTable([
    [
      `Relative to \`${BASELINE}\``,
      "instructions",
      "data accesses",
      "wall time",
      "the paper's run time",
      "allocation time",
    ],
    ...results.map(({ name, instructions, accesses, wall, spread, allocation }) => [
      name.startsWith("LLVM") ? name : `\`${name}\``,
      instructions.toFixed(3),
      accesses.toFixed(3),
      `${wall.toFixed(2)} ±${(100 * spread).toFixed(0)}%`,
      PAPER[name] ?? "",
      allocation.toFixed(2),
    ]),
  ]),
);

if (options.chart) {
  const bar = { y: "name", x1: 1, x2: "instructions" };
  const labels = {
    x: (each) => Math.max(each.instructions, 1),
    y: "name",
    text: (each) => each.instructions.toFixed(3),
    textAnchor: "start",
    dx: 6,
  };
  writeChart(options.chart, {
    width: 640,
    height: 360,
    marginLeft: 110,
    marginRight: 50,
    marginBottom: 40,
    x: {
      type: "log",
      label: `Executed instructions, relative to ${BASELINE}`,
      grid: true,
      tickFormat: ".1f",
    },
    y: {
      label: null,
      domain: results
        .toSorted((left, right) => left.instructions - right.instructions)
        .map(({ name }) => name),
    },
    marks: [
      Plot.barX(results, {
        ...bar,
        fill: ({ name }) => (name.startsWith("LLVM") ? "#999" : "#4269d0"),
      }),
      Plot.ruleX([1]),
      Plot.text(results, labels),
    ],
  });
}
