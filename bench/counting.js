// Building a program with any allocator, and counting what it executes. Each step is cached under
// a digest of its input, so a change that leaves a program's code alone costs no llc and no valgrind.

import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as llvm from "../test/support/llvm.js";
import { execute, inTemporaryFolder } from "../test/support/tools.js";

/** Far more than any workload needs. Wrong code may never end. */
const TIMEOUT_MS = 300_000;

/** An allocator is LLVM's, or ours with any options: `tree`, or `tree:trees=loops:neighbourHints=false`. */
export function optionsOf(specification) {
  const [allocator, ...settings] = specification.split(":");
  const parse = (text) => ({ true: true, false: false })[text] ?? text;
  return { allocator, ...Object.fromEntries(settings.map((each) => each.split("=").map(parse))) };
}

export function isLlvm(allocator) {
  return Object.hasOwn(llvm.LLVM_ALLOCATORS, allocator);
}

function allocateMir(build, mir, allocator) {
  const { functions, machine, print } = build.parseMir(readFileSync(mir, "utf8"));
  const options = optionsOf(allocator);
  return print(
    functions.map(({ fn }) => build.allocate(fn, machine, options)),
    machine,
  );
}

function assemble(allocated) {
  return llvm.cached(`allocated/${llvm.digestOf(allocated)}`, (path) =>
    inTemporaryFolder(async (folder) => {
      const [mir, object] = [join(folder, "allocated.mir"), join(folder, "program.o")];
      writeFileSync(mir, allocated);
      await llvm.llc("-start-after=virtregrewriter", mir, "-filetype=obj", "-o", object);
      await llvm.link(object, path);
    }),
  );
}

/** The path of the program, in the cache. `build` is from `loadBuild`. */
export async function compile(build, mir, allocator) {
  if (isLlvm(allocator)) return llvm.buildWithLlvm(mir, allocator);
  const name = await llvm.cachedJson(
    `allocated/by-${llvm.digestOf(build.digest, basename(mir), allocator)}`,
    async () => basename(await assemble(allocateMir(build, mir, allocator))),
  );
  return join(llvm.CACHE, "allocated", name);
}

/**
 * Runs a tool of valgrind, and caches what `read` makes of its lines and the program's output.
 * Valgrind randomises no address; a fixed name and an empty environment keep the stack in place.
 */
function underValgrind(tool, flags, binary, args, read) {
  const name = `counts/${basename(binary)}-${tool}-${llvm.digestOf(JSON.stringify(args))}`;
  return llvm.cachedJson(name, () =>
    inTemporaryFolder(async (cwd) => {
      symlinkSync(binary, join(cwd, "program"));
      const { stdout } = await execute(
        (await execute("which", ["valgrind"])).stdout.trim(),
        [`--tool=${tool}`, ...flags, `--${tool}-out-file=counts`, "./program", ...args],
        { cwd, env: {}, timeout: TIMEOUT_MS },
      );
      return read(readFileSync(join(cwd, "counts"), "utf8").split("\n"), stdout);
    }),
  );
}

/** The output, the totals of `instructions` and `accesses`, and the same by name in `functions`. */
export function count(binary, args) {
  return underValgrind("cachegrind", ["--cache-sim=yes"], binary, args, (lines, output) => {
    const total = { instructions: 0, accesses: 0 };
    const functions = Object.create(null);
    let current;
    for (const line of lines) {
      if (line.startsWith("fn=")) {
        current = functions[line.slice(3)] ??= { instructions: 0, accesses: 0 };
      } else if (/^\d/.test(line)) {
        const [, instructions, , , reads = 0, , , writes = 0] = line.split(" ").map(Number);
        for (const sum of [total, current]) {
          sum.instructions += instructions;
          sum.accesses += reads + writes;
        }
      }
    }
    return { output, ...total, functions };
  });
}

/** By function and then by address: how often each instruction ran. */
export function countByAddress(binary, args) {
  const flags = [
    "--dump-instr=yes",
    "--dump-line=no",
    "--skip-plt=no",
    "--compress-pos=no",
    "--compress-strings=no",
  ];
  return underValgrind("callgrind", flags, binary, args, (lines) => {
    const functions = Object.create(null);
    let runs;
    lines.forEach((line, index) => {
      if (line.startsWith("fn=")) runs = functions[line.slice(3).replace(/'\d+$/, "")] ??= {};
      // The line after a call gives the callee's cost, not the caller's.
      if (!line.startsWith("0x") || lines[index - 1].startsWith("calls=")) return;
      const [address, times] = line.split(" ").map(Number);
      runs[address] = (runs[address] ?? 0) + times;
    });
    return functions;
  });
}
