// The default allocator, warm, against regalloc2 as native code and against the package linearscan.
// With --chart FILE it also draws time against size, with LLVM's allocators on generated C.
//
//   npm run peers -- [--programs duktape,stb-image] [--sizes 1000,10000] [--rounds 5]
//                    [--chart docs/time-by-size.svg]

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { typicalFunction } from "../build/benchmark.js";
import { parseMir } from "../build/formats.js";
import * as api from "../build/index.js";
import { compileToMir, programSource } from "../test/support/llvm.js";
import { SHAPES } from "../test/support/shapes.js";
import { Plot, writeChart } from "./chart.js";
import { frequenciesOf, weightedCost } from "./cost.js";
import { GENERATED_LLC_FLAGS, generatedMir } from "./generated.js";
import { prepareLinearscan } from "./linearscan.js";
import { runRegalloc2 } from "./regalloc2/run.js";
import { llvmMs, warmMs } from "./timing.js";
import { markdownTable, requireTools } from "./workloads.js";

/** Shapes that linearscan can take. It throws where a variable changes in a branch inside a loop. */
const LINEARSCAN_SHAPES = ["enormous-block", "chain", "alternating-calls"];
const LINEARSCAN_SIZES = [100, 1000, 10_000];

const { allocate, x86_64 } = api;
const { values: options } = parseArgs({
  options: {
    programs: { type: "string", default: "duktape,stb-image,stb-vorbis" },
    sizes: { type: "string", default: "100,1000,10000,100000" },
    rounds: { type: "string", default: "5" },
    chart: { type: "string" },
  },
});
requireTools("cargo");
const sizes = options.sizes.split(",").map(Number);
const rows = [["Warm, in ms", "tree", "Ion", "fastalloc", "cost against Ion", "against fastalloc"]];
const points = [];

async function compare(name, fns, machine, isGenerated) {
  const functions = fns.map((fn) => ({ fn, frequency: frequenciesOf(fn) }));
  const instructions = fns.reduce((sum, fn) => sum + fn.instructionCount, 0);
  const cost = functions.reduce(
    (sum, { fn, frequency }) => sum + weightedCost(fn, allocate(fn, machine), frequency),
    0,
  );
  // The two take turns, and the round with the middle ratio stands, so a slow spell favours neither.
  const rounds = [];
  for (let round = 0; round < Number(options.rounds); round++) {
    const peers = await runRegalloc2(functions, machine);
    rounds.push({ ...peers, ms: warmMs(() => fns.map((fn) => allocate(fn, machine))) });
  }
  rounds.sort((left, right) => left.ion.ms / left.ms - right.ion.ms / right.ms);
  const { ion, fastalloc, ms } = rounds[rounds.length >> 1];
  const time = (peer) =>
    peer.ms
      ? `${Number(peer.ms.toPrecision(3))} (${(peer.ms / ms).toFixed(1)}x)`
      : (peer.error ?? "");
  const ratio = (peer) => (peer.cost ? (cost / peer.cost).toFixed(2) : "");
  rows.push([
    name,
    Number(ms.toPrecision(3)),
    time(ion),
    time(fastalloc),
    ratio(ion),
    ratio(fastalloc),
  ]);
  const timed = {
    treealloc: { ms },
    "regalloc2 Ion": ion,
    "regalloc2 fastalloc": fastalloc,
  };
  for (const [allocator, each] of Object.entries(isGenerated ? timed : {})) {
    if (each.ms) points.push({ allocator, instructions, ms: each.ms });
  }
}

for (const program of options.programs.split(",").filter(Boolean)) {
  const { functions, machine } = parseMir(
    readFileSync(await compileToMir(programSource(program)), "utf8"),
  );
  await compare(
    program,
    functions.map(({ fn }) => fn),
    machine,
    false,
  );
}
for (const size of sizes)
  await compare(`generated, ${size.toLocaleString("en")}`, [typicalFunction(size)], x86_64, true);
console.log(markdownTable(rows));

const inJavaScript = [["Warm, in ms", "instructions", "tree", "linearscan"]];
for (const shape of LINEARSCAN_SHAPES) {
  for (const size of LINEARSCAN_SIZES) {
    const { fn, machine } = SHAPES[shape](api, size);
    const ours = warmMs(() => allocate(fn, machine));
    const ms = warmMs(prepareLinearscan(fn, frequenciesOf(fn)));
    const instructions = fn.instructionCount;
    inJavaScript.push([
      shape,
      instructions,
      ours.toPrecision(2),
      `${ms.toFixed(1)} (${(ms / ours).toFixed(0)}x)`,
    ]);
    if (shape === LINEARSCAN_SHAPES[0]) points.push({ allocator: "linearscan", instructions, ms });
  }
}
console.log(`\n${markdownTable(inJavaScript)}`);

if (options.chart) {
  for (const size of sizes.filter((each) => each >= 1000)) {
    const mir = await generatedMir(size);
    const instructions = parseMir(readFileSync(mir, "utf8")).functions[0].fn.instructionCount;
    for (const name of ["greedy", "fast"]) {
      points.push({
        allocator: `LLVM ${name}`,
        instructions,
        ms: await llvmMs(mir, name, GENERATED_LLC_FLAGS),
      });
    }
  }
  const million = typicalFunction(1e6);
  points.push({
    allocator: "treealloc",
    instructions: million.instructionCount,
    ms: warmMs(() => allocate(million, x86_64)),
  });
  const series = { x: "instructions", y: "ms", z: "allocator" };
  writeChart(options.chart, {
    width: 720,
    height: 440,
    marginRight: 110,
    marginLeft: 55,
    marginTop: 30,
    marginBottom: 40,
    x: {
      type: "log",
      label: "Instructions in one function",
      grid: true,
      ticks: [1e2, 1e3, 1e4, 1e5, 1e6],
      tickFormat: ",",
    },
    y: {
      type: "log",
      label: "Milliseconds",
      grid: true,
      domain: [0.01, 3000],
      ticks: [0.01, 0.1, 1, 10, 100, 1000],
      tickFormat: ",",
    },
    marks: [
      Plot.line(points, { ...series, stroke: "allocator", marker: "dot" }),
      Plot.text(
        points,
        Plot.selectLast({
          ...series,
          text: "allocator",
          fill: "allocator",
          stroke: "white",
          textAnchor: "start",
          dx: 8,
        }),
      ),
    ],
  });
}
