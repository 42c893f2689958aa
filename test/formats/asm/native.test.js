import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allocate, check, i386, limitRegisters, x86_64 } from "../../../src";
import { parseAssembly } from "../../../src/formats";
import { FORMS } from "../../../src/formats/asm/instructions/opcodes";
import { cloneBlocks, removeDeadCode, renameValues, unrollLoops } from "../../../src/transforms";
import {
  ASSEMBLY_PROGRAMS,
  describeCall,
  NATIVE_NEEDS,
  NEEDS_YMM,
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

/** Every form in the table with variables for operands, as far as the target has it and it takes them. */
function everyForm(machine) {
  const example = ({ kinds }, index) =>
    ({ a: "4(g0,g1,2)", m: "4(g0)", i: "$1", x: `x${index}`, f: `%st(${1 - index})`, 0: "%xmm0" })[
      kinds.replace(/^i(?=[rc])/, "")[0]
    ] ?? `g${index}`;
  // Written twice, so that none is taken for a constant, which would keep it out of its slot.
  const define = (name) =>
    name[0] === "g"
      ? `movl $1, ${name}; incl ${name};`
      : `pxor ${name}, ${name}; addsd ${name}, ${name};`;
  return [...FORMS].flatMap(([mnemonic, forms]) => {
    if (mnemonic.startsWith("leave") || NEEDS_YMM.test(mnemonic)) return [];
    return forms
      .filter(
        ({ word, takesNoVariable }) =>
          !takesNoVariable && (word ?? machine.classes.gpr.size) === machine.classes.gpr.size,
      )
      .filter(({ operands }) => operands.filter(({ kinds }) => kinds === "f").length < 2)
      .filter(({ operands }) =>
        operands.every(
          ({ kinds, size }) => !kinds.startsWith("r") || size <= machine.classes.gpr.size,
        ),
      )
      .map(({ operands }) => {
        const text = `${mnemonic} ${operands.map(example).join(", ")}`;
        const start = (text.match(/\b[gx]\d\b/g) ?? []).map(define).join(" ");
        return parseAssembly(`${start} push $0; ${text}; ud2`, machine);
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
