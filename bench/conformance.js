// The long proof: every allocator on real programs and on many Csmith programs, through LLVM's
// verifier, against the output of LLVM's own build.
//
//   npm run conformance -- [--allocators a,b] [--programs a,b | none] [--seeds 300] [--all-flags]

import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { parseMir } from "../build/formats.js";
import { allocate, check, limitRegisters, listAllocators } from "../build/index.js";
import * as llvm from "../test/support/llvm.js";
import { inTemporaryFolder, mapConcurrently } from "../test/support/tools.js";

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

/** Allocates in this process, so that a file is parsed once for all allocators. */
async function compare(name, document, expected, allocator, registers) {
  try {
    const machine = registers ? limitRegisters(document.machine, registers) : document.machine;
    const allocations = document.functions.map(({ fn }) => allocate(fn, machine, { allocator }));
    document.functions.forEach(({ fn }, index) => check(fn, machine, allocations[index]));
    const output = await inTemporaryFolder(async (folder) => {
      const allocated = join(folder, "allocated.mir");
      writeFileSync(allocated, document.print(allocations, machine));
      return llvm.outputOf(await llvm.buildAllocated(allocated, folder));
    });
    if (output !== expected) throw new Error("wrong output");
    passed++;
  } catch (error) {
    failed++;
    const cause = error.message.slice(Math.max(error.message.indexOf("*** Bad machine code"), 0));
    console.log(
      `FAILED ${name} ${allocator} ${registers ?? ""} ${error.signal ?? ""}\n${cause.slice(0, 500)}`,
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
  const document = parseMir(readFileSync(mir, "utf8"));
  for (const allocator of allocators) await compare(mir, document, expected, allocator);
  await compare(mir, document, expected, allocators[0], 7);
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
      const document = parseMir(readFileSync(mir, "utf8"));
      const registers = seed % 5 < 2 ? 7 : undefined;
      for (const allocator of allocators)
        await compare(mir, document, expected, allocator, registers);
      return;
    }
  },
);

console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
