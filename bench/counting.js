// Building a workload with any allocator, and counting what it executes.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseMir } from "../build/formats.js";
import { allocate } from "../build/index.js";
import { buildWithLlvm, llc, LLVM_ALLOCATORS } from "../test/support/llvm.js";
import { execute, inTemporaryFolder } from "../test/support/tools.js";

/** An allocator is LLVM's, or ours with any options: `tree`, or `tree:trees=loops:neighbourHints=false`. */
export function optionsOf(specification) {
  const [allocator, ...settings] = specification.split(":");
  const parse = (text) => ({ true: true, false: false })[text] ?? text;
  return { allocator, ...Object.fromEntries(settings.map((each) => each.split("=").map(parse))) };
}

export function isLlvm(allocator) {
  return Object.hasOwn(LLVM_ALLOCATORS, allocator);
}

/** Leaves `program` in the folder, and for our allocators `allocated.mir` too. */
export async function build(mir, allocator, folder) {
  if (isLlvm(allocator)) return buildWithLlvm(mir, allocator);
  const document = parseMir(readFileSync(mir, "utf8"));
  const allocations = document.functions.map(({ fn }) =>
    allocate(fn, document.machine, optionsOf(allocator)),
  );
  const [allocated, object, program] = ["allocated.mir", "program.o", "program"].map((name) =>
    join(folder, name),
  );
  writeFileSync(allocated, document.print(allocations, document.machine));
  await llc("-start-after=virtregrewriter", allocated, "-filetype=obj", "-o", object);
  await execute("gcc", [object, "-lm", "-o", program]);
  return program;
}

/** Runs under cachegrind. Returns the output, the totals, and the same by function. */
export function count(binary, args) {
  return inTemporaryFolder(async (folder) => {
    const file = join(folder, "counts");
    const { stdout } = await execute("valgrind", [
      "--tool=cachegrind",
      "--cache-sim=yes",
      `--cachegrind-out-file=${file}`,
      binary,
      ...args,
    ]);
    const total = { instructions: 0, accesses: 0 };
    const functions = new Map();
    let current;
    for (const line of readFileSync(file, "utf8").split("\n")) {
      if (line.startsWith("fn=")) {
        current = functions.get(line.slice(3)) ?? { instructions: 0, accesses: 0 };
        functions.set(line.slice(3), current);
      } else if (/^\d/.test(line)) {
        const [, instructions, , , reads = 0, , , writes = 0] = line.split(" ").map(Number);
        for (const sum of [total, current]) {
          sum.instructions += instructions;
          sum.accesses += reads + writes;
        }
      }
    }
    return { output: stdout, ...total, functions };
  });
}
