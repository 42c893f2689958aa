// The examples of Thompson's thesis. Its R1 is r0 here. Globals are parameters or live into the
// last block, and only the registers of local variables are compared.

import { describe, expect, test } from "vitest";
import { allocate, FunctionBuilder, def, genericMachine, literal, use } from "../../../src";
import { allocateChecked, forSeeds, parseFunction, runBoth } from "../../support/prove.js";
import { peakPressure } from "../../support/reference.js";

/** Each instruction that mentions a local, as its locals with their register numbers. */
function localRegisters(text, locals, allocator) {
  const fn = parseFunction(`function @example {\n${text.replaceAll(";", "\n")}\n}`);
  const machine = genericMachine(12);
  const allocation = allocateChecked(fn, machine, { allocator });
  runBoth(fn, machine, allocation, { arguments: fn.block(0).parameters.map(() => 3) });
  expect(allocation.statistics).toMatchObject({ loads: 0, moves: 0 });
  const rows = Array.from({ length: fn.instructionCount }, (_, instruction) =>
    fn.instruction(instruction).operands.flatMap((operand, index) => {
      const name = operand.role === "literal" ? "" : fn.value(operand.value).name;
      return locals.includes(name)
        ? `${name}:R${Number(allocation.location(instruction, index).register.slice(1)) + 1}`
        : [];
    }),
  );
  return rows.filter((row) => row.length > 0).map((row) => row.join(" "));
}

// In f = e + d * c, the product is evaluated first.
const BLOCK = `entry(%b, %d, %g): %a = add %b, %d; %c = add %a, 3; %a = add %a, %c; %e = div %g, 2
  %d = add %a, 2; %f = hash %d, %c, %e; %g = add %d, %f; jump -> after
  after: return %b, %d, %g`;

test("the backward pass gives Table 4-2", () => {
  expect(localRegisters(BLOCK, ["a", "c", "e", "f"], "local-backward")).toEqual([
    "a:R3",
    "c:R2 a:R3",
    "a:R3 a:R3 c:R2",
    "e:R1",
    "a:R3",
    "f:R1 c:R2 e:R1",
    "f:R1",
  ]);
});

test("the forward pass gives Table 4-5, whose sixth line misprints e's register", () => {
  expect(localRegisters(BLOCK, ["a", "c", "e", "f"], "local-forward")).toEqual([
    "a:R1",
    "c:R2 a:R1",
    "a:R1 a:R1 c:R2",
    "e:R3",
    "a:R1",
    "f:R3 c:R2 e:R3",
    "f:R3",
  ]);
});

test("saving state at forks gives Table 5-3", () => {
  const text = `one(%c, %g, %k): %d = hash 2; branch %c -> five, two
    two: %a = not %c; %b = add %a, 2; jump -> three
    three: %g = add %a, %b; jump -> four
    five: %a = not %d; %b = mul %a, 4; %e = add %a, %b; jump -> six
    six: %k = add %b, %e; jump -> four
    four: return %g, %k`;
  expect(localRegisters(text, ["a", "b", "d", "e"], "supertrace")).toEqual([
    "d:R1",
    "a:R1",
    "b:R2 a:R1",
    "a:R1 b:R2",
    "a:R1 d:R1",
    "b:R2 a:R1",
    "e:R1 a:R1 b:R2",
    "b:R2 e:R1",
  ]);
});

describe("Figure 5-5, with its dead code removed", () => {
  const text = `one: %a = hash 1; %b = hash 2; jump -> two
    two: print %a, %b; %a = hash 4; print %a; branch 1 -> three, four
    four: print %a, %b; print %b; %b = hash 6; branch 0 -> six, seven
    seven: print %a, %b; return
    six: print %a, %b; return
    three: print %b, %a; %b = hash 1; jump -> five
    five: %a = hash 3; print %b, %a; return`;

  test("renaming gives Table 5-6, whose block 7 misprints b2's register", () => {
    expect(localRegisters(text, ["a", "b"], "supertrace-renaming")).toEqual([
      "a:R1",
      "b:R2",
      "a:R1 b:R2",
      "a:R1",
      "a:R1",
      "a:R1 b:R2",
      "b:R2",
      "b:R3",
      "a:R1 b:R3",
      "a:R1 b:R3",
      "b:R2 a:R1",
      "b:R1",
      "a:R2",
      "b:R1 a:R2",
    ]);
  });

  test("saving state needs one register fewer", () => {
    expect(localRegisters(text, ["a", "b"], "supertrace").join()).not.toContain("R3");
  });
});

/** One supertrace: a tree of blocks in which each reads only what its ancestors have defined. */
function randomSupertrace(random) {
  const builder = new FunctionBuilder("supertrace");
  const variables = random.times(random.between(1, 12), () => builder.value());
  const waiting = [{ block: builder.block(), defined: [] }];
  for (let forks = random.below(10); waiting.length > 0; forks--) {
    const { block, defined } = waiting.pop();
    builder.begin(block);
    random.times(random.between(1, 8), () => {
      const result = random.pick(variables);
      builder.emit("hash", [def(result), ...random.some(defined, 3).map((value) => use(value))]);
      defined.push(result);
    });
    const children = random.times(forks > 0 ? random.between(1, 3) : 0, () => builder.block());
    builder.end(children.length > 0 ? "switch" : "return", [literal(0)], children);
    waiting.push(...children.map((child) => ({ block: child, defined: [...defined] })));
  }
  return builder.build();
}

test("the forward supertrace algorithm uses exactly the peak pressure, and leaves the graph empty", () => {
  forSeeds(200, (random) => {
    const fn = randomSupertrace(random);
    const peak = peakPressure(fn);
    for (const count of [peak, 32]) {
      const { statistics } = allocateChecked(fn, genericMachine(count), {
        allocator: "supertrace",
      });
      expect(statistics).toMatchObject({
        registers: peak,
        loads: 0,
        moves: 0,
        graph: { nodes: 0 },
      });
    }
  });
});

test.each(["local-forward", "supertrace", "supertrace-renaming"])(
  "%s spills the local with the furthest next use",
  (allocator) => {
    const fn = parseFunction(`function @f {
    entry:
      %far = hash 1
      %near = hash 2
      %new = hash 3
      print %new, %near
      print %far
      return
    }`);
    const allocation = allocateChecked(fn, genericMachine(2), { allocator });
    expect(allocation.statistics).toMatchObject({ loads: 1, stores: 1 });
    expect(allocation.editsBefore(4)).toMatchObject([{ kind: "load", value: 0 }]);
  },
);

test("the graph holds only what is not local, and the global allocator is the user's choice", () => {
  const fn = parseFunction(`function @f {\n${BLOCK.replaceAll(";", "\n")}\n}`);
  const graphOf = (options) => allocate(fn, genericMachine(12), options).statistics.graph;
  // b has one web, and d and g have two each.
  expect(graphOf({ allocator: "local-forward" })).toMatchObject({ localValues: 4, nodes: 5 });
  expect(graphOf({ allocator: "briggs" })).toMatchObject({ localValues: 0, nodes: 10 });
  expect(graphOf({ allocator: "local-forward", global: "dsatur" })).toMatchObject({
    localValues: 4,
    nodes: 5,
  });
  expect(() => graphOf({ allocator: "local-forward", global: "tree" })).toThrow(
    /choose from chaitin/,
  );
});

test("linear scan has one interval for a variable, even across a hole in its lifetime", () => {
  const fn = parseFunction(`function @f {
    entry:
      %a = hash 1
      print %a
      %b = hash 2
      print %b
      %a = hash 3
      return %a
    }`);
  const registersOf = (allocator) =>
    allocateChecked(fn, genericMachine(4), { allocator }).statistics.registers;
  expect([registersOf("linear-scan"), registersOf("tree-linear")]).toEqual([2, 1]);
});
