// The checker against the interpreter: no change that shows in a run may pass the checker.

import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { allocate, check, interpret, TreeallocError } from "../../src";
import { ALLOCATORS, forSeeds } from "../support/prove.js";
import { CALLEES, randomFunction } from "../support/random-function.js";
import { randomMachine } from "../support/random.js";

/** An assignment in plain arrays, which a mutation may change. */
function editableCopy(fn, allocation, random) {
  const { instructionCount, edgeCount } = fn;
  const locations = random.times(instructionCount, (instruction) =>
    fn.instruction(instruction).operands.map((_, at) => allocation.location(instruction, at)),
  );
  const parameters = fn.block(0).parameters.map((_, at) => allocation.parameterLocation(at));
  const edits = [
    ...random.times(instructionCount, (instruction) => [...allocation.editsBefore(instruction)]),
    ...random.times(edgeCount, (edge) => [...allocation.editsOn(edge)]),
  ];
  return {
    places: [parameters, ...locations],
    edits,
    frame: allocation.frame,
    calleeSaved: allocation.calleeSaved,
    location: (instruction, at) => locations[instruction][at],
    parameterLocation: (at) => parameters[at],
    editsBefore: (instruction) => edits[instruction],
    editsOn: (edge) => edits[instructionCount + edge],
  };
}

/** Changes one thing, mostly within the constraints, so that only the dataflow can tell. */
function mutate(random, machine, { places, edits, frame }) {
  const classes = Object.values(machine.classes);
  const near = (register) =>
    random.pick(classes.find((each) => each.registers.includes(register)).registers);
  const slot = () => random.below(frame.slots.length);
  const list = random.pick(edits.filter(({ length }) => length > 0));
  if (!list || random.chance(30)) {
    const operands = random.pick(places.filter((each) => each.some(Boolean)));
    const at = random.pick([...operands.keys()].filter((index) => operands[index]));
    const { kind, register } = operands[at];
    operands[at] = kind === "slot" ? { kind, slot: slot() } : { kind, register: near(register) };
    return;
  }
  const at = random.below(list.length);
  const edit = list[at];
  const field = random.pick(["from", "to", "first", "second"].filter((name) => name in edit));
  random.pick([
    () => list.splice(at, 1),
    () => list.reverse(),
    () => random.pick(edits).push(...list.splice(at, 1)),
    () => random.pick(edits).push(edit),
    () => (list[at] = { ...edit, size: random.pick([1, 2, 4]) }),
    () => (list[at] = { ...edit, [field]: near(edit[field]) }),
    () => (list[at] = "slot" in edit ? { ...edit, slot: slot() } : edit),
  ])();
}

function outcome(runnable, machine, args) {
  try {
    const options = { arguments: args, callees: CALLEES, maxInstructions: 20_000 };
    return { ...interpret(runnable, machine, options), counts: undefined };
  } catch (error) {
    if (!(error instanceof TreeallocError)) throw error;
    return error.code;
  }
}

test("a mutation that changes what a function does is always caught", () => {
  let harmful = 0;
  let tried = 0;
  forSeeds(200, (random) => {
    const machine = randomMachine(random);
    const { fn, args } = randomFunction(random, machine);
    const allocation = allocate(fn, machine, { allocator: random.pick(ALLOCATORS) });
    const expected = outcome({ fn }, machine, args);
    for (let round = 0; round < 15; round++, tried++) {
      const assignment = editableCopy(fn, allocation, random);
      mutate(random, machine, assignment);
      if (isDeepStrictEqual(outcome({ fn, assignment }, machine, args), expected)) continue;
      harmful++;
      expect(() => check(fn, machine, assignment)).toThrow(
        expect.objectContaining({ code: "wrong-allocation" }),
      );
    }
  });
  expect(harmful / tried).toBeGreaterThan(0.05);
});
