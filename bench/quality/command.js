// The command behind quality.js and losses.js, which differ in how much they explain by default.

import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { lowerToMir } from "../../test/support/llvm.js";
import { mapConcurrently } from "../../test/support/tools.js";
import { loadBuild } from "../builds.js";
import { compile, count } from "../counting.js";
import { programIr } from "../programs.js";
import {
  chooseAmong,
  chooseForms,
  chooseWorkloads,
  countOf,
  geometricMean,
  markdownTable,
  refuse,
  requireTools,
} from "../workloads.js";
import { BLOCK_ORDERS, compareBlocks } from "./blocks.js";
import { trimToRun } from "./trim.js";

const KINDS = ["instructions", "accesses"];

function readOptions(defaults) {
  const names = "allocators workloads input flags build losers show function blocks order";
  const { values } = parseArgs({
    options: Object.fromEntries(names.split(" ").map((name) => [name, { type: "string" }])),
  });
  const options = {
    allocators: "tree",
    input: "coalesced",
    blocks: "8",
    order: "loss",
    ...defaults,
    ...values,
  };
  const optional = (flag) => (options[flag] === undefined ? 0 : countOf(options, flag));
  return {
    ...options,
    allocators: options.allocators.split(","),
    workloads: chooseWorkloads(options.workloads),
    forms: chooseForms(options.input),
    flags: options.flags?.split(","),
    losers: optional("losers"),
    show: optional("show"),
    blocks: {
      most: countOf(options, "blocks"),
      order: chooseAmong(Object.keys(BLOCK_ORDERS), options.order, "--order")[0],
    },
  };
}

/** A run of one workload for each allocator, with greedy's run as its `baseline`. */
async function measure(build, workload, form, { allocators, flags }) {
  const ir = await trimToRun(await programIr(workload.program, flags), workload.args);
  const mir = await lowerToMir(ir, { raw: form === "raw" });
  const run = async (allocator) => {
    const binary = await compile(build, mir, allocator);
    return { workload, allocator, binary, ...(await count(binary, workload.args)) };
  };
  const baseline = await run("greedy");
  return mapConcurrently(allocators, 1, async (allocator) => {
    const subject = `${workload.name} from ${mir} with ${allocator}`;
    const ours = await run(allocator).catch((cause) => {
      throw new Error(`${subject} fails`, { cause });
    });
    if (ours.output !== baseline.output) throw new Error(`${subject} prints something else`);
    return { ...ours, baseline, ratios: KINDS.map((kind) => ours[kind] / baseline[kind]) };
  });
}

/** What each function adds to the whole run's ratios, worst first. An access weighs a quarter. */
function lossesOf({ functions, baseline }) {
  const loss = ({ shares }) => shares[0] + shares[1] / 4;
  return Object.entries(functions)
    .map(([name, ours]) => {
      const theirs = baseline.functions[name];
      const shares = KINDS.map((kind) => (ours[kind] - (theirs?.[kind] ?? 0)) / baseline[kind]);
      return { name, shares, heat: ours.instructions / baseline.instructions };
    })
    .filter((each) => loss(each) > 0)
    .sort((left, right) => loss(right) - loss(left));
}

async function explain(run, form, options) {
  const { workload, allocator, binary, baseline, functions } = run;
  const title = `${workload.name}, ${form}, ${allocator}`;
  const losses = lossesOf(run);
  if (options.losers > 0) {
    const percent = (share) => `${(100 * share).toFixed(2)}%`.padStart(13);
    console.log(`${title}\n${[...KINDS, "executes"].map((each) => each.padStart(13)).join("")}`);
    for (const { name, shares, heat } of losses.slice(0, options.losers))
      console.log(`${[...shares, heat].map(percent).join("")}  ${name}`);
    console.log();
  }
  const named = options.function?.split(",").filter((name) => Object.hasOwn(functions, name));
  for (const name of named ?? losses.slice(0, options.show).map((each) => each.name)) {
    const lines = await compareBlocks(
      [binary, baseline.binary],
      workload.args,
      name,
      options.blocks,
    );
    console.log([`${name} in ${title} | greedy`, ...lines, ""].join("\n"));
  }
}

/** `results` has a row of runs for each workload. */
function tabulate(results, form, allocators) {
  const columns = allocators.map((_, column) => results.map((runs) => runs[column]));
  const mean = (runs, kind) => geometricMean(runs.map(({ ratios }) => ratios[kind])).toFixed(3);
  const worst = (runs, kind) => {
    const run = runs.reduce((most, each) => (each.ratios[kind] > most.ratios[kind] ? each : most));
    return `${run.ratios[kind].toFixed(3)} (${run.workload.name})`;
  };
  const cell = (runs, summarise) => KINDS.map((_, kind) => summarise(runs, kind)).join(" / ");
  return markdownTable([
    [`Instructions / accesses, ${form}`, ...allocators],
    ["mean", ...columns.map((runs) => cell(runs, mean))],
    ["worst", ...columns.map((runs) => cell(runs, worst))],
    ...results.map((runs) => {
      const { name, isHeldOut } = runs[0].workload;
      return [isHeldOut ? `${name} (held out)` : name, ...runs.map((run) => cell([run], mean))];
    }),
  ]);
}

export async function measureQuality(defaults = {}) {
  const options = readOptions(defaults);
  requireTools("valgrind", "objdump");
  const build = await loadBuild(options.build);
  for (const form of options.forms) {
    const results = await mapConcurrently(options.workloads, availableParallelism(), (workload) =>
      measure(build, workload, form, options),
    );
    const runs = results.flat();
    for (const name of options.function?.split(",") ?? []) {
      if (!runs.some(({ functions }) => Object.hasOwn(functions, name)))
        refuse(`None of these workloads runs a function ${name}.`);
    }
    for (const run of runs) await explain(run, form, options);
    console.log(`${tabulate(results, form, options.allocators)}\n`);
  }
}
