import { describe, expect, test } from "vitest";
import {
  allocate,
  check,
  def,
  FunctionBuilder,
  genericMachine,
  limitRegisters,
  literal,
  modify,
  use,
} from "../../src";
import { parseIr, printIr } from "../../src/formats";
import { ALLOCATORS, allocateChecked, forSeeds, parseFunction, runBoth } from "../support/prove.js";

function machineOf(count) {
  const { registers, classes, ...rest } = genericMachine(count);
  const group = (span) => ({
    registers: registers.slice(0, count - (count % span)),
    size: 8 * span,
    span,
  });
  return { ...rest, registers, classes: { ...classes, pair: group(2), quad: group(4) } };
}

const body = (text) => parseFunction(`function @example {\n${text.replaceAll(";", "\n")}\n}`);
const WEBS = { allocator: "webs" };

// The paper's example: p1 is defined in halves, and then used whole.
const PIECEWISE = body(
  `entry(%p2, %p3): %p1:pair{part 0} = not %p2; %p1{part 1} = add %p3, %p2; %p4 = hash %p1; return %p4`,
);

test("a pair that is defined in halves ends in an aligned pair of registers", () => {
  const machine = machineOf(4);
  const allocation = allocateChecked(PIECEWISE, machine, WEBS);
  const [low, high, whole] = [
    [0, 0],
    [1, 0],
    [2, 1],
  ].map((at) => allocation.location(...at).register);
  expect([
    ["r0", "r1", "r0"],
    ["r2", "r3", "r2"],
  ]).toContainEqual([low, high, whole]);
  expect(allocation.statistics).toMatchObject({ loads: 0, moves: 0 });
  runBoth(PIECEWISE, machine, allocation, { arguments: [5, 6] });
});

test("a dead half conflicts with nothing, so two pairs can overlap in time in three registers", () => {
  const fn = body(`entry: %a:pair = hash 1; %s = hash 2; print %a, %s; %x = hash 3; %y = hash 4
    print %a{part 1}, %x, %y; return`);
  const machine = limitRegisters(machineOf(4), 3);
  const allocation = allocateChecked(fn, machine, WEBS);
  expect(allocation.statistics).toMatchObject({ loads: 0, registers: 3 });
  runBoth(fn, machine, allocation);
});

test("the checker catches a pair that is misaligned, and one whose other half is overwritten", () => {
  const fn = body("entry: %a:pair = hash 1; %s = hash 2; print %a, %s; return");
  const allocated = (pair, scalar) =>
    parseIr(`allocated function @f {
      saves r2, r3
    entry:
      %a:pair@${pair} = hash 1
      %s@${scalar} = hash 2
      print %a@${pair}
      return
    }`).functions[0];
  const verdict = (...registers) =>
    check(allocated(...registers).fn, machineOf(4), allocated(...registers).assignment);
  verdict("r0", "r2");
  expect(() => verdict("r1", "r0")).toThrow(/%a\.0 is in r1, which is not in the class pair/);
  expect(() => verdict("r0", "r1")).toThrow(/reads %a\.1 from r1.*overwritten/);
  expect(printIr(parseIr(printIr([{ fn }])).functions)).toBe(printIr([{ fn }]));
});

test.each(ALLOCATORS)("%s places a pair, or names an allocator that can", (allocator) => {
  if (/^(tree|local|supertrace|linear)/.test(allocator)) {
    expect(() => allocate(PIECEWISE, machineOf(4), { allocator })).toThrow(
      /cannot place register pairs.*"webs"/,
    );
  } else {
    runBoth(PIECEWISE, machineOf(4), allocateChecked(PIECEWISE, machineOf(4), { allocator }), {
      arguments: [1, 2],
    });
  }
});

describe("mistakes", () => {
  test.each([
    ["entry: %a:pair{part 2} = hash 1; return", /%a has no part 2/],
    ["entry: %a{part 0} = hash 1; return", /%a has no part 0/],
    ["entry: %a:pair{stack} = hash 1; return", /only its parts can have a place/],
    ["entry: %a:pair{fixed r1} = hash 1; return", /begins none of its groups/],
    ["entry(%s): %a:pair{tied 1} = hash %s; return", /tied to an operand of another width/],
    ["entry(%a:pair): return", /pass its parts/],
    ["entry: %a:quad = hash 1; %s = hash 2; print %a, %s; return", /need more registers/],
  ])("%s", (text, message) => {
    expect(() => allocate(body(text), machineOf(4), WEBS)).toThrow(message);
  });

  test("a machine's groups must be consecutive registers", () => {
    const machine = machineOf(4);
    const classes = { ...machine.classes, pair: { registers: ["r0", "r2"], size: 16, span: 2 } };
    expect(() => allocate(PIECEWISE, { ...machine, classes }, WEBS)).toThrow(
      /class pair needs a span/,
    );
  });
});

/** A loop of instructions on scalars, pairs and quads, each of which fits in twelve registers. */
function randomWideLoop(random) {
  const builder = new FunctionBuilder("wide");
  const spans = random.times(random.between(2, 12), () => random.pick([1, 1, 2, 2, 4]));
  const values = spans.map((span) => builder.value({ 1: "gpr", 2: "pair", 4: "quad" }[span]));
  const parameters = random.some(values, 3);
  const alike = (value) => random.pick(values.filter((other) => spans[other] === spans[value]));
  const toLoop = () => ({ target: 1, arguments: parameters.map(alike) });
  const part = (value) =>
    spans[value] > 1 && random.chance(40) ? { part: random.below(spans[value]) } : {};
  const [entry, loop, exit] = [builder.block(), builder.block(parameters), builder.block()];
  const counter = builder.value();
  builder.begin(entry);
  for (const value of values) builder.emit("hash", [def(value), literal(value)]);
  builder.emit("const", [def(counter), literal(3)]);
  builder.end("jump", [], [toLoop()]);
  builder.begin(loop);
  random.times(random.between(1, 14), () => {
    const [result, input] = [random.pick(values), random.pick(values)];
    const other = use(input, { ...part(input), late: random.chance(20) });
    const kind = random.below(5);
    if (kind === 0) builder.emit("hash", [def(result, { tiedTo: 1 }), use(alike(result)), other]);
    else if (kind === 1) builder.emit("hash", [modify(result, part(result)), other]);
    else if (kind === 2)
      builder.emit("hash", [def(result, { fixed: "r4" }), other], { clobbers: ["r0", "r5"] });
    else builder.emit("hash", [def(result, { ...part(result), early: random.chance(30) }), other]);
  });
  builder.end("loop", [modify(counter)], [toLoop(), exit]);
  builder.begin(exit);
  for (const value of random.some(values, 12)) builder.emit("print", [use(value, part(value))]);
  builder.end("return");
  return builder.build();
}

test("random loops on pairs and quads pass the checker and run as before", () => {
  forSeeds(200, (random) => {
    const fn = randomWideLoop(random);
    const machine = machineOf(random.pick([12, 13, 16]));
    const allocator = random.pick([
      "webs",
      "webs",
      "chaitin",
      "iterated",
      "dsatur",
      "chordal",
      "priority",
    ]);
    runBoth(fn, machine, allocateChecked(fn, machine, { allocator }));
  });
});
