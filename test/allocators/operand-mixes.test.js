// One value in several operands of an instruction, in every mix of constraints. A search of all
// placements says which mixes three registers can serve; allocators must do those and refuse the rest.

import { describe, expect, test } from "vitest";
import { allocate, def, FunctionBuilder, genericMachine, literal, modify, use } from "../../src";
import { printIr } from "../../src/formats";
import { expectError } from "../support/expectations.js";
import { ALLOCATORS, allocateChecked, runBoth } from "../support/prove.js";

const MACHINE = genericMachine(3);
const STACK = "stack";

/** `tie` holds the options of a further result that is tied to the use. */
const USES = [
  {},
  { fixed: "r0" },
  { fixed: "r1" },
  { place: "stack" },
  { place: "any" },
  { late: true },
  { late: true, fixed: "r0" },
  { tie: {} },
  { tie: {}, fixed: "r0" },
  { tie: { early: true } },
];
const RESULTS = [
  (_, other) => def(other),
  (_, other) => def(other, { fixed: "r0" }),
  (_, other) => def(other, { early: true }),
  (value) => def(value, { fixed: "r1" }),
  (value) => modify(value),
];

/** Every ordered pair and every set of three. */
function* useLists() {
  for (const [first, one] of USES.entries()) {
    yield [one];
    for (const [second, two] of USES.entries()) {
      yield [one, two];
      if (second >= first) for (const three of USES.slice(second)) yield [one, two, three];
    }
  }
}

function conflicts(operands, places, at, other) {
  const [write, rival] = [operands[at], operands[other]];
  if (write.tiedTo === other) return places[at] !== places[other];
  if (write.role === "use" || places[at] !== places[other]) return false;
  return rival.role !== "use" || rival.late || write.early;
}

function isSatisfiable(operands, places = []) {
  const at = places.length;
  if (at === operands.length) return true;
  const { fixed, place } = operands[at];
  const registers = place === "stack" ? [] : fixed ? [fixed] : MACHINE.registers;
  return [...registers, ...(place ? [STACK] : [])].some((choice) => {
    const next = [...places, choice];
    const clashes = (_, other) =>
      conflicts(operands, next, at, other) || conflicts(operands, next, other, at);
    return !places.some(clashes) && isSatisfiable(operands, next);
  });
}

/** Two bystanders fill the other registers. */
function mixOf(uses, result, livesOn) {
  const builder = new FunctionBuilder("mix");
  const [value, other, ...bystanders] = Array.from({ length: 4 }, () => builder.value());
  const operands = uses.map((options) => use(value, options));
  uses.forEach(({ tie }, tiedTo) => tie && operands.push(def(builder.value(), { ...tie, tiedTo })));
  operands.push(result(value, other));
  const written = operands.filter(({ role }) => role !== "use").map((each) => each.value);

  builder.begin(builder.block());
  for (const each of [value, ...bystanders]) builder.emit("hash", [def(each), literal(each)]);
  builder.emit("hash", operands);
  const shown = written.filter((each) => each !== value).concat(livesOn ? [value] : [], bystanders);
  for (const each of shown) builder.emit("print", [use(each)]);
  builder.end("return");
  return { fn: builder.build(), isPossible: isSatisfiable(operands) };
}

const MIXES = [...useLists()].flatMap((uses) =>
  RESULTS.flatMap((result) => [true, false].map((livesOn) => mixOf(uses, result, livesOn))),
);

function forEachMix(isPossible, action) {
  const mixes = MIXES.filter((mix) => mix.isPossible === isPossible);
  expect(mixes.length).toBeGreaterThan(500);
  for (const { fn } of mixes) {
    try {
      action(fn);
    } catch (cause) {
      throw new Error(`${cause.message}\n${printIr([{ fn }])}`, { cause });
    }
  }
}

describe.each(ALLOCATORS)("%s", (allocator) => {
  test("allocates every mix that has a solution", () => {
    forEachMix(true, (fn) => runBoth(fn, MACHINE, allocateChecked(fn, MACHINE, { allocator })));
  });

  test("refuses every mix that has none", () => {
    forEachMix(false, (fn) => {
      for (const backend of ["wasm", "js"]) {
        const attempt = () => allocate(fn, MACHINE, { allocator, backend });
        expectError(attempt, "unsatisfiable", "instruction 3 (hash");
      }
    });
  });
});
