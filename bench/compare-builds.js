// This checkout's build against another commit's, or another built folder's: do they allocate
// alike, and how do their times compare? It exits with 1 if an output differs.
//
//   npm run compare-builds -- REV_OR_FOLDER
//     [--only digests,warm,fresh]
//     [--allocators tree,webs]   by default all for digests, and tree for times
//     [--backends wasm,js]       by default both for digests, and wasm for times
//     [--workloads random,tuning,shapes,janet,chain,my.c]
//     [--input coalesced,raw] [--seeds 200] [--size 20000] [--rounds N]

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildCommit, loadBuild } from "./builds.js";
import { chooseInputs } from "./compare/inputs.js";
import { compareOutputs } from "./compare/outputs.js";
import { compareFresh, compareWarm } from "./compare/times.js";
import {
  chooseAmong,
  chooseForms,
  countOf,
  geometricMean,
  markdownTable,
  refuse,
} from "./workloads.js";

const text = { type: "string" };
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: text,
    allocators: text,
    backends: text,
    workloads: { ...text, default: "random,tuning" },
    input: { ...text, default: "coalesced" },
    seeds: { ...text, default: "200" },
    size: { ...text, default: "20000" },
    rounds: text,
  },
});
if (positionals.length !== 1) refuse("Name one commit or built folder to compare with.");
const parts = chooseAmong(["digests", "warm", "fresh"], options.only, "--only");
const backends = chooseAmong(["wasm", "js"], options.backends, "--backends");
const rounds = options.rounds && countOf(options, "rounds");

// npm runs a script in the package's root, and says where the user was.
const folder = resolve(process.env.INIT_CWD ?? ".", positionals[0]);
const isCheckout = existsSync(join(folder, "package.json"));
const ours = await loadBuild();
const theirs = await loadBuild(isCheckout ? folder : await buildCommit(positionals[0]));

const namesOf = (build) => build.listAllocators().map(({ name }) => name);
const inBoth = namesOf(ours).filter((name) => namesOf(theirs).includes(name));
const allocators = chooseAmong(inBoth, options.allocators, "--allocators");

/** By what was timed: the result for each input. */
const timings = new Map();

async function time(input) {
  const sides = [{ build: ours }, { build: theirs }];
  if (parts.includes("warm"))
    for (const side of sides) side.subjects = await input.load(side.build);
  const record = (title, result) =>
    timings.set(title, [...(timings.get(title) ?? []), { name: input.name, ...result }]);
  for (const allocator of options.allocators ? allocators : ["tree"]) {
    for (const backend of options.backends ? backends : ["wasm"]) {
      const title = `${allocator} on ${backend}`;
      if (parts.includes("warm"))
        record(`${title}, warm`, await compareWarm(sides, allocator, backend, rounds ?? 21));
      if (parts.includes("fresh") && input.file)
        record(
          `${title}, fresh`,
          await compareFresh(sides, input.file, allocator, backend, rounds ?? 5),
        );
    }
  }
}

const inputs = chooseInputs(options.workloads, {
  forms: chooseForms(options.input),
  seeds: countOf(options, "seeds"),
  size: countOf(options, "size"),
});
const timed = [];
for await (const input of inputs) {
  timed.push(input);
  if (!parts.includes("digests")) continue;
  if (!(await compareOutputs(input, { ours, theirs }, allocators, backends))) process.exitCode = 1;
}
for (const input of timed) await time(input);

if (timings.size === 0 && !parts.includes("digests"))
  refuse("Only real programs are timed in fresh processes.");
for (const [title, results] of timings) {
  const rows = results.map(({ name, here, there, ratio, quartiles }) => [
    name,
    here.toFixed(2),
    there.toFixed(2),
    ratio.toFixed(3),
    quartiles.map((each) => each.toFixed(2)).join(" to "),
  ]);
  const mean = geometricMean(results.map(({ ratio }) => ratio)).toFixed(3);
  const heading = [title, "here, ms", "there, ms", "ratio", "middle half"];
  console.log(`\n${markdownTable([heading, ...rows, ["mean", "", "", mean, ""]])}`);
}
