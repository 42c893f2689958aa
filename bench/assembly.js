// The long form of the assembly reader's differential test: gcc's and clang's output for our
// programs and for Csmith's, in each of the 64 ways to compile, or in every n-th.
//
//   npm run assembly -- [--programs a,b | none] [--seeds 64] [--first-seed 1] [--every 1] [--flags=-Os,-mavx2]

import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { parseAssembly } from "../build/formats.js";
import * as library from "../build/index.js";
import { BUILDS, Comparison, ONLY_64 } from "../test/support/compiled-assembly.js";
import { csmithSource, programSource, REAL_PROGRAMS } from "../test/support/llvm.js";
import { mapConcurrently } from "../test/support/tools.js";

const REGISTER_COUNTS = [4, 16, 6];

const { values: options } = parseArgs({
  options: {
    programs: {
      type: "string",
      default: ["assembly/conventions", ...ONLY_64, ...REAL_PROGRAMS].join(),
    },
    seeds: { type: "string", default: "64" },
    "first-seed": { type: "string", default: "1" },
    every: { type: "string", default: "1" },
    flags: { type: "string" },
    jobs: { type: "string", default: `${availableParallelism()}` },
  },
});
const builds = BUILDS.map(({ compiler, flags }) => ({
  compiler,
  flags: [...flags, ...(options.flags?.split(",") ?? [])],
}));
const programs = options.programs.split(",").filter((name) => name !== "none");
const cases = [
  ...programs.flatMap((name, offset) =>
    builds
      .filter(
        ({ flags }, index) =>
          (index + offset) % Number(options.every) === 0 &&
          !(ONLY_64.includes(name) && flags[0] === "-m32"),
      )
      .map((build) => ({ source: () => programSource(name), build })),
  ),
  ...Array.from({ length: Number(options.seeds) }, (_, index) => {
    const seed = Number(options["first-seed"]) + index;
    return { source: () => csmithSource(seed), build: builds[(seed * 27) % builds.length] };
  }),
];

const allocators = library.listAllocators().map(({ name }) => name);
const comparison = new Comparison({ ...library, parseAssembly });
const shown = new Set();
await mapConcurrently(
  [...cases.entries()],
  Number(options.jobs),
  async ([index, { source, build }]) => {
    const registers = REGISTER_COUNTS[index % REGISTER_COUNTS.length];
    await comparison.add(await source(), build, {
      registers,
      allocator: allocators[index % allocators.length],
    });
    for (const line of comparison.wrong) {
      if (!shown.has(line)) console.log(`WRONG ${line}`);
      shown.add(line);
    }
  },
);
for (const { refused } of [comparison.plain, comparison.crowded]) {
  for (const line of refused) console.log(`refused ${line}`);
}
for (const line of comparison.leftOut) console.log(`left out, since it fails by itself: ${line}`);
console.log(comparison.summary());
process.exitCode = comparison.wrong.length === 0 ? 0 : 1;
