// The long proof: every allocator on real programs and on many Csmith programs, through LLVM's
// verifier, against the output of LLVM's own build.
//
//   npm run conformance -- [--allocators a,b] [--programs a,b | none] [--seeds 300] [--all-flags]

import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { listAllocators } from "../build/index.js";
import * as llvm from "../test/support/llvm.js";
import { mapConcurrently } from "../test/support/tools.js";

const FLAG_SETS = [
  ["-O2"],
  ["-O0"],
  ["-O1", "-fno-omit-frame-pointer"],
  ["-O3", "-mavx2"],
  ["-Os"],
  ["-O2", "-mavx2", "-fno-omit-frame-pointer"],
];
/** Some Csmith programs never end. Those that take longer than this are left out. */
const CSMITH_TIMEOUT_MS = 1000;

const { values: options } = parseArgs({
  options: {
    allocators: { type: "string" },
    programs: { type: "string" },
    seeds: { type: "string", default: "300" },
    "first-seed": { type: "string", default: "1" },
    "all-flags": { type: "boolean" },
  },
});
const allocators = options.allocators?.split(",") ?? listAllocators().map(({ name }) => name);
const programs = options.programs?.split(",") ?? ["constructs", ...llvm.REAL_PROGRAMS];
let passed = 0;
let failed = 0;

async function compare(name, mir, expected, flags) {
  try {
    if ((await llvm.outputThroughTreealloc(mir, flags)) !== expected)
      throw new Error("wrong output");
    passed++;
  } catch (error) {
    failed++;
    const cause = error.message.slice(Math.max(error.message.indexOf("*** Bad machine code"), 0));
    console.log(
      `FAILED ${name} ${flags.join(" ")} (${mir}) ${error.signal ?? ""}\n${cause.slice(0, 500)}`,
    );
  }
}

const builds = programs
  .filter((name) => name !== "none")
  .flatMap((name) =>
    (options["all-flags"] ? FLAG_SETS : FLAG_SETS.slice(0, 1)).map((flags) => ({ name, flags })),
  );
await mapConcurrently(builds, availableParallelism(), async ({ name, flags }) => {
  const mir = await llvm.compileToMir(llvm.programSource(name), flags);
  const expected = await llvm.outputOf(await llvm.buildWithLlvm(mir));
  for (const allocator of allocators)
    await compare(`${name} ${flags}`, mir, expected, ["--allocator", allocator]);
  await compare(`${name} ${flags}`, mir, expected, [
    "--allocator",
    allocators[0],
    "--registers",
    "7",
  ]);
});

let nextSeed = Number(options["first-seed"]);
await mapConcurrently(
  Array.from({ length: Number(options.seeds) }),
  availableParallelism(),
  async () => {
    for (;;) {
      const seed = nextSeed++;
      const flags = FLAG_SETS[seed % FLAG_SETS.length];
      const mir = await llvm.compileToMir(await llvm.csmithSource(seed), flags);
      const expected = await llvm
        .outputOf(await llvm.buildWithLlvm(mir), CSMITH_TIMEOUT_MS)
        .catch(() => undefined);
      if (expected === undefined) continue;
      const limit = seed % 5 < 2 ? ["--registers", "7"] : [];
      for (const allocator of allocators) {
        await compare(`csmith ${seed} ${flags}`, mir, expected, [
          "--allocator",
          allocator,
          ...limit,
        ]);
      }
      return;
    }
  },
);

console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
