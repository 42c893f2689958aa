import { describe, expect, test } from "vitest";
import { check, genericMachine } from "../../src";
import { GRAPH_OPTIONS } from "../../src/allocators/options";
import { parseIr, printIr } from "../../src/formats";
import { ALLOCATORS, allocateChecked, forSeeds, runBoth } from "../support/prove.js";
import { CALLEES, randomFunction } from "../support/random-function.js";
import { randomForest, randomMachine } from "../support/random.js";
import { peakPressure } from "../support/reference.js";

describe.each(ALLOCATORS)("%s", (allocator) => {
  test("random functions on random machines pass the checker and run as before", () => {
    forSeeds(150, (random) => {
      const machine = randomMachine(random);
      const { fn, args } = randomFunction(random, machine);
      runBoth(fn, machine, allocateChecked(fn, machine, { allocator }), {
        arguments: args,
        callees: CALLEES,
      });
    });
  });

  test("values that may be read before any definition pass the checker", () => {
    forSeeds(40, (random) => {
      const machine = randomMachine(random);
      allocateChecked(randomFunction(random, machine, { undefinedReads: true }).fn, machine, {
        allocator,
      });
    });
  });
});

test("any forest gives correct code", () => {
  forSeeds(300, (random) => {
    const machine = randomMachine(random);
    const { fn, args } = randomFunction(random, machine);
    const options = {
      trees: randomForest(random, fn.blockCount),
      neighbourHints: random.chance(50),
    };
    runBoth(fn, machine, allocateChecked(fn, machine, options), {
      arguments: args,
      callees: CALLEES,
    });
  });
});

test("any mix of the graph options gives correct code", () => {
  forSeeds(600, (random) => {
    const machine = randomMachine(random);
    const { fn, args } = randomFunction(random, machine, { variables: 20 });
    const options = { allocator: "briggs" };
    for (const [key, { choices = [true, false] }] of Object.entries(GRAPH_OPTIONS))
      options[key] = random.pick(choices);
    const needsSimplify =
      options.bestOfThree || /iterated|optimistic|extended/.test(options.coalescing);
    if (needsSimplify || options.colouring === "intervals") options.colouring = "simplify";
    if (random.chance(50)) options.local = "none";
    runBoth(fn, machine, allocateChecked(fn, machine, options), {
      arguments: args,
      callees: CALLEES,
    });
  });
});

test("without constraints, any tree fits exactly the peak pressure, with nothing spilled", () => {
  const trees = ALLOCATORS.filter((name) => name.startsWith("tree"));
  forSeeds(300, (random) => {
    const { fn } = randomFunction(random, genericMachine(32), { plain: true, variables: 24 });
    const peak = peakPressure(fn);
    const options = random.chance(30)
      ? { trees: randomForest(random, fn.blockCount) }
      : { allocator: random.pick(trees) };
    options.joinValues = false;
    for (const count of [peak, 32]) {
      const machine = genericMachine(count);
      const swapping = {
        ...machine,
        classes: { gpr: { ...machine.classes.gpr, swappable: true } },
      };
      const { statistics, frame } = allocateChecked(fn, swapping, options);
      expect(statistics.registers).toBe(peak);
      expect(frame.slots).toEqual([]);
    }
  });
});

test("the text format prints back what it read, before and after allocation", () => {
  forSeeds(150, (random) => {
    const machine = randomMachine(random);
    const { fn, args } = randomFunction(random, machine);
    for (const assignment of [undefined, allocateChecked(fn, machine)]) {
      const text = printIr([{ fn, assignment }]);
      const [read] = parseIr(text).functions;
      expect(printIr([read])).toBe(text);
      if (!assignment) continue;
      check(read.fn, machine, read.assignment);
      runBoth(read.fn, machine, read.assignment, { arguments: args, callees: CALLEES });
    }
  });
});
