// What the choice of a forest decides, be it a built-in one or the user's.

import { describe, expect, test } from "vitest";
import { allocate, genericMachine } from "../../src";
import { printIr } from "../../src/formats";
import { expectError } from "../support/expectations.js";
import { allocateChecked, forSeeds, parseFunction, runBoth } from "../support/prove.js";
import { randomFunction } from "../support/random-function.js";
import { randomMachine } from "../support/random.js";

describe("the five-variable cycle of Rong's section 3.4", () => {
  // Two values are live at most, but a-b-c-e-d-a is an odd cycle, which no two colours can colour.
  const cycle = (leftWeight, rightWeight) =>
    parseFunction(`function @cycle {
    b1(%a):
      branch %a -> b2{weight ${leftWeight}}, b3{weight ${rightWeight}}
    b2:
      %b = hash %a, 1
      %c = hash %a, 2
      print %b
      jump -> b4
    b3:
      %d = hash %a, 3
      %e = hash %a, 4
      %c = hash %d, 5
      print %e
      jump -> b4
    b4:
      return %c
    }`);
  const FROM_LEFT = 2;
  const FROM_RIGHT = 3;
  const machine = genericMachine(2);

  test.each([
    ["tree-spanning", 1, 9, FROM_LEFT],
    ["tree-spanning", 9, 1, FROM_RIGHT],
    ["tree-loops", 1, 9, FROM_LEFT],
    ["tree", 1, 9, FROM_LEFT],
  ])("%s, weights %i and %i: two registers, one move, on the cold edge", (allocator, ...rest) => {
    const [leftWeight, rightWeight, cold] = rest;
    const fn = cycle(leftWeight, rightWeight);
    const allocation = allocateChecked(fn, machine, { allocator });
    expect(allocation.statistics).toMatchObject({ registers: 2, loads: 0, stores: 0, moves: 1 });
    const [move] = allocation.editsOn(cold);
    expect(move.kind).toBe("move");
    expect(fn.value(move.value).name).toBe("c");
    const movesRun = (a) => runBoth(fn, machine, allocation, { arguments: [a] }).counts.moves;
    expect([movesRun(1), movesRun(0)]).toEqual(cold === FROM_LEFT ? [1, 0] : [0, 1]);
  });

  test("a user's forest decides where the move goes, whatever the weights", () => {
    const fn = cycle(1, 9);
    const options = { allocator: "tree-spanning", trees: [null, 0, 0, 1] };
    const allocation = allocateChecked(fn, machine, options);
    expect([0, 1, 2, 3].map((edge) => allocation.editsOn(edge).length)).toEqual([0, 0, 0, 1]);
  });

  test.each([
    [[null, 0, 0], "has 3 entries for 4 blocks"],
    [[null, 0, 0, 4], "gives block 3 the parent 4"],
    [[null, 0, -1, 0], "gives block 2 the parent -1"],
    [[null, 0.5, 0, 0], "gives block 1 the parent 0.5"],
    [[null, undefined, 0, 0], "gives block 1 the parent undefined"],
    [[null, 1, 0, 0], "makes block 1 its own ancestor"],
    [[3, 0, 1, 2], "its own ancestor"],
    ["oak", /oak.*spanning/],
  ])("the forest %j is refused", (trees, message) => {
    expectError(() => allocate(cycle(1, 1), machine, { trees }), "invalid-option", message);
  });
});

test("the tree is the only difference between the tree-* presets", () => {
  forSeeds(20, (random) => {
    const machine = randomMachine(random);
    const { fn } = randomFunction(random, machine);
    const text = (options) => printIr([{ fn, assignment: allocate(fn, machine, options) }]);
    for (const trees of ["ebb", "linear", "dominator", "spanning", "loops"]) {
      expect(text({ allocator: "tree-blocks", trees })).toBe(text({ allocator: `tree-${trees}` }));
    }
  });
});
