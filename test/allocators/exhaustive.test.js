// `unsatisfiable` against a search of all placements, and `check` against both.

import { expect, test } from "vitest";
import { allocate, check, def, FunctionBuilder, interpret, modify, use } from "../../src";
import { printIr } from "../../src/formats";
import { ALLOCATORS, forSeeds } from "../support/prove.js";
import { placedAt, searchPlaces, SLOT, tinyProblem } from "../support/tiny-instructions.js";

function attempt(action) {
  try {
    return { result: action() };
  } catch (error) {
    if (!error.code) throw error;
    return error;
  }
}

function forProblems(runs, mostOperands, property) {
  forSeeds(runs, (random) => {
    const problem = tinyProblem(random, mostOperands);
    try {
      property(problem, random);
    } catch (cause) {
      const shown = `${printIr([problem])}${JSON.stringify(problem.machine)}`;
      throw new Error(`${cause.message}\n${shown}`, { cause });
    }
  });
}

/** Of a function that `allocate` calls invalid, `check` must say the same, whatever the assignment. */
function isInvalid({ fn, machine }) {
  const { code } = attempt(() => allocate(fn, machine));
  const verdict = attempt(() => check(fn, machine, { location() {}, frame: { slots: [] } }));
  expect(verdict.code).toBe(code === "invalid-function" ? code : "wrong-allocation");
  return code === "invalid-function";
}

test("every allocator places exactly the instructions that the search can place", () => {
  const tally = { placed: 0, refused: 0, invalid: 0 };
  forProblems(3000, 6, (problem, random) => {
    const { fn, machine, instruction } = problem;
    if (isInvalid(problem)) return tally.invalid++;
    const places = searchPlaces(problem);
    tally[places ? "placed" : "refused"]++;
    const { output } = interpret({ fn }, machine);
    for (const allocator of ["tree", ...random.shuffled(ALLOCATORS).slice(0, 3)]) {
      const backend = random.chance(80) ? "wasm" : "js";
      const {
        result: assignment,
        code,
        position,
      } = attempt(() => allocate(fn, machine, { allocator, backend }));
      if (!places) {
        expect([code, position?.instruction], allocator).toEqual(["unsatisfiable", instruction]);
        continue;
      }
      expect(code, `${allocator} misses ${places}`).toBeUndefined();
      expect(attempt(() => check(fn, machine, assignment)).message, allocator).toBeUndefined();
      expect(interpret({ fn, assignment }, machine).output, allocator).toEqual(output);
    }
  });
  expect(tally.refused).toBeGreaterThan(tally.placed / 10);
  expect(tally.placed).toBeGreaterThan(tally.refused / 2);
  expect(tally.invalid).toBeGreaterThan(0);
});

test("the checker accepts exactly the placements that the search does", () => {
  const tally = { true: 0, false: 0 };
  forProblems(1500, 4, (problem, random) => {
    const { machine } = problem;
    if (isInvalid(problem)) return;
    const anywhere = () => random.pick([...machine.registers, SLOT]);
    const start = searchPlaces(problem) ?? problem.operands.map(anywhere);
    for (let round = 0; round < 6; round++) {
      const places = start.map((place) => (round > 0 && random.chance(40) ? anywhere() : place));
      const { fn, assignment } = placedAt(problem, places);
      const { message } = attempt(() => check(fn, machine, assignment));
      const isLegal = searchPlaces(problem, places) !== undefined;
      expect(message === undefined, `${places}: ${message}`).toBe(isLegal);
      tally[isLegal]++;
    }
  });
  expect(tally.true).toBeGreaterThan(tally.false / 5);
});

/** Every register has an input and a result in a hidden solution, each confined to a few choices. */
function crowdedInstruction(random, count) {
  const registers = random.times(count, (index) => `r${index}`);
  const classes = { gpr: { registers, size: 8 } };
  const around = (register) => {
    const name = `class ${Object.keys(classes).length}`;
    const others = random.some(registers, random.pick([2, 5, count]));
    classes[name] = { registers: [...new Set([register, ...others])], size: 8 };
    return { class: name };
  };
  const builder = new FunctionBuilder("crowded");
  const inputs = registers.map(() => builder.value());
  const operands = registers.flatMap((register, index) =>
    random.pick([
      () => [modify(inputs[index], around(register))],
      () => [use(inputs[index], { ...around(register), late: true })],
      () => [def(inputs[index], { ...around(register), early: true })],
      () => [use(inputs[index], around(register)), def(builder.value(), around(register))],
      () => [use(inputs[index], around(register)), use(inputs[index]), def(builder.value())],
    ])(),
  );
  builder.begin(builder.block(inputs));
  builder.end("return", random.shuffled(operands));
  return { fn: builder.build(), machine: { name: "crowded", registers, classes } };
}

test("an instruction that needs each of up to 32 registers, in overlapping classes, is placed", () => {
  forSeeds(150, (random) => {
    const { fn, machine } = crowdedInstruction(random, random.between(8, 32));
    check(fn, machine, allocate(fn, machine, { allocator: random.pick(ALLOCATORS) }));
  });
});
