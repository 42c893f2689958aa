import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allocate, check, i386, limitRegisters, x86_64 } from "../../../src";
import { parseAssembly } from "../../../src/formats";
import { FORMS } from "../../../src/formats/asm/opcodes";
import { cloneBlocks, removeDeadCode, renameValues, unrollLoops } from "../../../src/transforms";
import {
  ASSEMBLY_PROGRAMS,
  describeCall,
  NATIVE_NEEDS,
  runNatively,
} from "../../support/native.js";
import { ALLOCATORS } from "../../support/prove.js";
import { randomAssembly } from "../../support/random-assembly.js";
import { Random } from "../../support/random.js";
import { canRun } from "../../support/tools.js";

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

/** Every form in the table with variables for operands, as far as the target has it. */
function everyForm(machine) {
  const example = (rule, index) =>
    ({ a: "4(g0,g1,2)", i: "$1", x: `x${index}` })[rule.kinds.replace(/^i(?=[rc])/, "")[0]] ??
    `g${index}`;
  const start = "movl $1, g0; movl $1, g1; movl $1, g2; pxor x0, x0; pxor x1, x1; pxor x2, x2";
  const twice = "incl g0; incl g1; incl g2; addsd x0, x0; addsd x1, x1; addsd x2, x2; push $0";
  return [...FORMS].flatMap(([mnemonic, forms]) => {
    const isFor64 = /q$|^c(?:qt?o|dqe)$/.test(mnemonic);
    const isAbsent = machine === i386 ? isFor64 : /^(?:push|pop)l$/.test(mnemonic);
    if (isAbsent || mnemonic.startsWith("leave")) return [];
    return forms.map(({ operands }) => {
      const text = `${start}; ${twice}; ${mnemonic} ${operands.map(example).join(", ")}; ud2`;
      return parseAssembly(text, machine);
    });
  });
}

/** No true allocation: it only puts each operand in a place that its constraints allow. */
function placing(fn, machine, inSlots) {
  const location = (instruction, index) => {
    const { value, fixed, place } = fn.instruction(instruction).operands[index];
    if (inSlots && place === "any") return { kind: "slot", slot: 0 };
    if (typeof value === "string") return { kind: "register", register: value };
    const isVector = fn.value(value).class === "xmm";
    return {
      kind: "register",
      register: fixed ?? machine.classes[isVector ? "xmm" : "abcd"].registers[index],
    };
  };
  const frame = { size: 16, alignment: 16, slots: [{ offset: 0, size: 16, alignment: 16 }] };
  return { location, editsBefore: () => [], editsOn: () => [], frame, calleeSaved: [] };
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

  native("every instruction assembles, with its operands in registers and in slots", () => {
    const texts = everyForm(machine).flatMap(({ functions: [{ fn }], print }) =>
      [false, true].map((inSlots) => print([placing(fn, machine, inSlots)], machine)),
    );
    expect(texts.length).toBeGreaterThan(500);
    const [runnable] = allocations(sample(target), "tree", [16]);
    return expectResults([{ ...runnable, text: texts.join("") + runnable.text }]);
  });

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
