// The form of the input should not matter. This allocates the real programs' functions as they are
// read, with variables; in naive SSA form; and with a copy around every read and write.
//
//   npm run forms -- [--workloads janet,png] [--input coalesced,raw] [--allocators tree,webs]
//                    [--losers 3]        how many of the functions that differ most to list
//                    [--function NAME]   print its three allocations
//                    [--copies any]      let the added copies' operands be in slots
//                    [--check] [--build FOLDER]

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { loadBuild } from "./builds.js";
import { optionsOf } from "./counting.js";
import { programMir } from "./programs.js";
import {
  chooseAmong,
  chooseForms,
  choosePrograms,
  countOf,
  geometricMean,
  markdownTable,
  refuse,
  requireTools,
} from "./workloads.js";

const text = { type: "string" };
const { values: options } = parseArgs({
  options: {
    workloads: text,
    input: { ...text, default: "coalesced" },
    allocators: { ...text, default: "tree" },
    losers: { ...text, default: "3" },
    function: text,
    copies: { ...text, default: "register" },
    check: { type: "boolean" },
    build: text,
  },
});
requireTools();
const losers = countOf(options, "losers");
const [copyPlace] = chooseAmong(["register", "any"], options.copies, "--copies");
const build = await loadBuild(options.build);
const { inSsaForm } = await build.importSupport("forms/ssa.js");
const { withCopies } = await build.importSupport("forms/copies.js");
const WRITINGS = {
  variables: (fn) => fn,
  SSA: inSsaForm,
  copies: (fn) => withCopies(fn, copyPlace),
};

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const gapOf = (costs) => Math.max(...costs) - Math.min(...costs);
const spreadOf = (costs) => gapOf(costs) && gapOf(costs) / Math.min(...costs);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

function costsOf(original, machine, allocator) {
  return Object.entries(WRITINGS).map(([writing, rewrite]) => {
    const fn = rewrite(original);
    const assignment = build.allocate(fn, machine, optionsOf(allocator));
    if (options.check) build.check(fn, machine, assignment);
    if (options.function)
      console.log(`; ${allocator}, ${writing}\n${build.printIr([{ fn, assignment }])}`);
    return assignment.statistics.weightedCost;
  });
}

function measure(program, { functions, machine }, allocator) {
  const each = functions.map(({ fn }) => ({ fn, costs: costsOf(fn, machine, allocator) }));
  const totals = Object.keys(WRITINGS).map((_, index) =>
    sum(each.map(({ costs }) => costs[index])),
  );
  each.sort((left, right) => gapOf(right.costs) - gapOf(left.costs));
  const differing = each.filter(({ costs }) => spreadOf(costs) > 0.02);
  return { program, totals, differing, functionCount: each.length };
}

function report(title, results) {
  const cells = (costs) => [...costs.map((cost) => cost.toFixed(1)), percent(spreadOf(costs))];
  const headings = [...Object.keys(WRITINGS), "spread"];
  const functions = results.flatMap(({ program, differing }) =>
    differing
      .slice(0, losers)
      .map(({ fn, costs }) => [`${program}: ${fn.name}`, fn.instructionCount, ...cells(costs)]),
  );
  if (functions.length > 0)
    console.log(
      `${markdownTable([["Differing most", "instructions", ...headings], ...functions])}\n`,
    );
  const means = Object.keys(WRITINGS).map((_, index) =>
    geometricMean(results.map(({ totals }) => totals[index])),
  );
  const rows = results.map(({ program, totals, differing, functionCount }) => [
    program,
    ...cells(totals),
    `${differing.length} of ${functionCount}`,
  ]);
  const heading = [`Weighted cost, ${title}`, ...headings, "functions over 2%"];
  console.log(`${markdownTable([heading, ["mean", ...cells(means), ""], ...rows])}\n`);
}

for (const form of chooseForms(options.input)) {
  const results = new Map(options.allocators.split(",").map((allocator) => [allocator, []]));
  for (const program of choosePrograms(options.workloads)) {
    const parsed = build.parseMir(readFileSync(await programMir(program, form), "utf8"));
    const functions = parsed.functions.filter(
      ({ fn }) => fn.name === (options.function ?? fn.name),
    );
    if (functions.length === 0) continue;
    for (const [allocator, rows] of results)
      rows.push(measure(program, { ...parsed, functions }, allocator));
  }
  for (const [allocator, rows] of results) {
    if (rows.length === 0) refuse(`None of these programs has a function ${options.function}.`);
    report(`${allocator}, ${form}`, rows);
  }
}
