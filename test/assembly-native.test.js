import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allocate, check, i386, limitRegisters, x86_64 } from "../src";
import { parseAssembly } from "../src/formats";
import { cloneBlocks, removeDeadCode, renameValues, unrollLoops } from "../src/transforms";
import { ASSEMBLY_PROGRAMS, describeCall, NATIVE_NEEDS, runNatively } from "./support/native.js";
import { ALLOCATORS } from "./support/prove.js";
import { randomAssembly } from "./support/random-assembly.js";
import { Random } from "./support/random.js";
import { canRun } from "./support/tools.js";

const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const REGISTER_COUNTS = [4, 5, 16];

const TRANSFORMS = {
  "dead code": removeDeadCode,
  renaming: renameValues,
  cloning: (fn) => cloneBlocks(fn, { maxGrowth: 2 }),
  unrolling: (fn) => unrollLoops(fn, { count: 3, maxGrowth: 2 }),
  all: (fn, machine) =>
    renameValues(removeDeadCode(cloneBlocks(unrollLoops(fn), { maxGrowth: 2 }), machine)),
};

function sample(target) {
  const text = readFileSync(join(ASSEMBLY_PROGRAMS, `${target}.s`), "utf8");
  const calls = Array.from(
    text.matchAll(/expect (\w+)\((.*)\) = (.*)/g),
    ([, name, args, result]) => ({
      name,
      args: args.split(", "),
      result,
    }),
  );
  return { text, calls };
}

function randomProgram(random, machine, count) {
  const bits = machine.classes.gpr.size * 8;
  const functions = random.times(Math.ceil(count * SCALE), (index) =>
    randomAssembly(random, `u_${index}`, bits),
  );
  return {
    text: functions.map(({ text }) => text).join(""),
    calls: functions.flatMap(({ calls }) => calls),
  };
}

function printAllocated(document, functions, registers, allocator) {
  const machine = limitRegisters(document.machine, registers);
  const allocated = functions.map(({ fn }) => {
    const assignment = allocate(fn, machine, { allocator });
    check(fn, machine, assignment);
    return { fn, assignment };
  });
  return document.printWith(allocated, machine);
}

function allocations({ text, calls }, allocator, counts) {
  const document = parseAssembly(text);
  return counts.map((registers) => ({
    title: `${allocator} in ${registers}:`,
    text: printAllocated(document, document.functions, registers, allocator),
    calls,
  }));
}

describe.each([x86_64, i386])("$name", (machine) => {
  const target = machine.name;
  const native = test.runIf(canRun(`running ${target} assembly`, NATIVE_NEEDS[target]));

  async function expectResults(units) {
    const expected = units.flatMap(({ title, calls }) =>
      calls.map((call) => describeCall(title, call)),
    );
    expect(expected.length).toBeGreaterThan(units.length);
    expect(await runNatively(target, units)).toEqual(expected);
  }

  native("the samples run with every allocator", () =>
    expectResults(
      ALLOCATORS.flatMap((allocator) => allocations(sample(target), allocator, REGISTER_COUNTS)),
    ),
  );

  native("random programs run with every allocator", () => {
    const random = new Random(SEED);
    return expectResults(
      ALLOCATORS.flatMap((allocator) =>
        REGISTER_COUNTS.flatMap((count) =>
          allocations(randomProgram(random, machine, 3), allocator, [count]),
        ),
      ),
    );
  });

  native("transformed programs run, allocated at once or after printing and reading", () => {
    const random = new Random(SEED + 1);
    const units = Object.entries(TRANSFORMS).flatMap(([name, transform]) =>
      [sample(target), randomProgram(random, machine, 5)].flatMap(({ text, calls }) => {
        const document = parseAssembly(text);
        const functions = document.functions.map(({ fn }) => ({ fn: transform(fn, machine) }));
        const reread = parseAssembly(document.printWith(functions, machine));
        return [
          { title: `${name}:`, text: printAllocated(document, functions, 4), calls },
          { title: `${name}, reread:`, text: printAllocated(reread, reread.functions, 6), calls },
        ];
      }),
    );
    return expectResults(units);
  });
});
