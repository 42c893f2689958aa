import { describe, expect, test } from "vitest";
import * as api from "../../src";
import { printIr } from "../../src/formats";
import { cloneBlocks, removeDeadCode, renameValues, unrollLoops } from "../../src/transforms";
import { expectError } from "../support/expectations.js";
import { graphOf, randomReducibleGraph } from "../support/graphs.js";
import { forSeeds, parseFunction, runBoth } from "../support/prove.js";
import { CALLEES, randomFunction } from "../support/random-function.js";
import { randomMachine } from "../support/random.js";
import { SHAPES } from "../support/shapes.js";

const { allocate, check, genericMachine, interpret, x86_64 } = api;

const range = (count) => Array.from({ length: count }, (_, index) => index);
const body = (text) => parseFunction(`function @f {\n${text}\n}`);
const print = (fn) => printIr([{ fn }]);
const sizeOf = (fn) => fn.instructionCount + fn.edgeCount;
const edgesOf = (fn) => range(fn.edgeCount).map((edge) => fn.edge(edge));
const originOf = (fn, block) => fn.block(block).name.split(".")[0];

/** The supertrace under a block, as `name(children)`, with copies under their original's name. */
function supertrace(fn, head) {
  const edges = edgesOf(fn);
  const isMember = (block) => edges.filter(({ target }) => target === block).length === 1;
  const children = edges.filter(({ source, target }) => source === head && isMember(target));
  const inner = children.map(({ target }) => supertrace(fn, target)).join(" ");
  return originOf(fn, head) + (inner && `(${inner})`);
}

function copiesOf(fn, name) {
  return range(fn.blockCount).filter((block) => originOf(fn, block) === name).length;
}

describe("dead-code removal", () => {
  const expectLeft = (before, after, machine = x86_64) =>
    expect(print(removeDeadCode(body(before), machine))).toBe(print(body(after)));

  test("keeps effects, traps and unknown operations, and whatever they read", () => {
    const kept = "%b = add %a, 1\nstore 0, %b\n%c = div %a, %a\n%d = mystery\n%e = call @g\nreturn";
    expectLeft(
      `entry(%a, %unused):\n%x = load 0\n%y = odd %x [pure]\n${kept}`,
      `entry(%a, %unused):\n${kept}`,
    );
  });

  test("removes an overwritten definition, but not one that a partial write keeps", () => {
    const kept = "%x = const 2\n%x{view low8} = const 3\nreturn %x";
    expectLeft(`entry:\n%x = const 1\n${kept}`, `entry:\n${kept}`);
  });

  test("removes a counter that feeds only itself, with its parameter, and unreachable blocks", () => {
    expectLeft(
      `entry(%n):\n%zero = const 0\njump -> top(%zero)
       top(%i):\n%j = add %i, 1\n%n = loop %n -> top(%j), done
       lost:\nprint %j\njump -> top(%j)\ndone:\nreturn`,
      "entry(%n):\njump -> top\ntop:\n%n = loop %n -> top, done\ndone:\nreturn",
    );
  });

  test("keeps the value that a handler sees when the call that overwrites it throws", () => {
    const text = `entry:\n%x = const 1\n%x = call @g -> fine, handler{exception}
      fine:\nreturn\nhandler:\nreturn %x`;
    expectLeft(text, text);
  });

  test("follows physical registers, and keeps every write to a reserved one", () => {
    const kept = "$rsp = copy %a\n$rax = const 2\nreturn $rax";
    expectLeft(`entry(%a):\n$rax = const 1\n$rcx = copy %a\n${kept}`, `entry(%a):\n${kept}`);
  });
});

describe("renaming", () => {
  test("splits independent webs, and keeps together what meets or is modified", () => {
    const text = (first, second, third) => `entry(%${first}):
      branch %${first} -> left, right
      left:\n%${second} = const 1\njump -> join
      right:\n%${second} = add %${first}, 2\njump -> join
      join:\nadd %${second}{modify}, 1\n%${third} = neg %${second}\nreturn %${third}`;
    expect(print(renameValues(body(text("x", "x", "x"))))).toBe(
      print(body(text("x", "x.1", "x.2"))),
    );
  });

  test("makes the values of a cloned block local to each copy", () => {
    const fn = body("a(%x):\nbranch %x -> b, b\nb:\n%t = neg %x\nreturn %t");
    expect(print(renameValues(cloneBlocks(fn)))).toMatch(
      /%t = neg %x\n {2}return %t\n.*\n {2}%t.1 = neg/,
    );
  });
});

test("a write to one register of a pair neither kills the other nor starts a new web", () => {
  const machine = genericMachine(4);
  const pair = { registers: machine.registers, size: 16, span: 2 };
  const fn = body("entry:\n%p:pair{part 0} = hash 1\n%p{part 1} = hash 2\nreturn %p");
  const result = removeDeadCode(fn, { ...machine, classes: { ...machine.classes, pair } });
  expect(print(renameValues(result))).toBe(print(fn));
});

describe("cloning", () => {
  // An if-then-else and an if-then, inside a loop.
  const figure66 = body(`start(%n):\njump -> 1\n1:\njump -> 2\n2:\nbranch %n -> 3, 4
    3:\njump -> 5\n4:\njump -> 5\n5:\nbranch %n -> 6, 7\n6:\njump -> 7\n7:\njump -> 8\n8:\njump -> 1`);
  const grown = (options) => supertrace(cloneBlocks(figure66, options), 1);

  test("Figure 6-6: without cloning, the supertrace ends where paths join", () => {
    expect(grown({ maxGrowth: 1 })).toBe("1(2(3 4))");
  });

  test("Figure 6-7: block 5 is cloned", () => {
    expect(grown({ maxBlocks: 6 })).toBe("1(2(3(5) 4(5)))");
  });

  test("Figure 6-8: there are two of block 6, four of block 7, and one 8 is taken in", () => {
    expect(grown({ maxBlocks: 12 })).toBe("1(2(3(5(6(7) 7(8))) 4(5(6(7) 7))))");
  });

  test.each(["breadth", "depth"])(
    "Figure 6-9: %s first, it grows as far as the back edges",
    (order) => {
      const fn = cloneBlocks(figure66, { order });
      expect(supertrace(fn, 1)).toBe("1(2(3(5(6(7(8)) 7(8))) 4(5(6(7(8)) 7(8)))))");
      expect(fn.blockCount).toBe(17);
      expect(edgesOf(fn).filter(({ target }) => target === 1)).toHaveLength(5);
    },
  );

  test("under a limit, depth first makes a long supertrace, and a depth limit an even one", () => {
    expect(grown({ order: "depth", maxBlocks: 7 })).toBe("1(2(3(5(6(7(8)))) 4(5(6))))");
    expect(grown({ order: "depth", maxDepth: 4 })).toBe("1(2(3(5(6 7)) 4(5(6 7))))");
  });

  test("the targets of indirect jumps and of exception edges stay as they are", () => {
    const fn = body(`a(%x):\nswitch %x -> b{indirect}, c{indirect}, c{indirect}
      b:\ncall @g -> c{exception}, c{exception}\nc:\nreturn`);
    expect(print(cloneBlocks(fn))).toBe(print(fn));
  });
});

describe("unrolling", () => {
  const nest = body(`entry(%n):\njump -> outer
    outer:\n%m = const 5\njump -> inner
    inner:\nprint %n, %m\n%m = loop %m -> inner, latch
    latch:\n%n = loop %n -> outer, done\ndone:\nreturn`);

  test.each([
    [{}, 4, 2],
    [{ count: 1 }, 1, 1],
    [{ count: 3 }, 9, 3],
    [{ maxInstructions: 9 }, 4, 1],
    [{ maxBlocks: 3 }, 3, 1],
    [{ count: 2, maxBlocks: 7 }, 2, 1],
    [{ count: 2, maxBlocks: 8 }, 4, 2],
  ])("%j gives %i inner and %i outer bodies", (options, inner, outer) => {
    const fn = unrollLoops(nest, options);
    expect([copiesOf(fn, "inner"), copiesOf(fn, "outer")]).toEqual([inner, outer]);
    const run = (each) => interpret({ fn: each }, x86_64, { arguments: [7] });
    expect(run(fn).output).toEqual(run(nest).output);
    expect(run(fn).edgeCounts.filter(Boolean).length).toBeGreaterThan(inner + outer);
  });
});

describe("growth is bounded", () => {
  const chain = (length, ways) =>
    graphOf([
      ...range(length).flatMap((link) => {
        const head = link * (ways + 1);
        return [
          range(ways).map((way) => head + 1 + way),
          ...range(ways).map(() => [head + ways + 1]),
        ];
      }),
      [],
    ]);

  test.each([
    ["100 diamonds", chain(100, 2)],
    ["20 switches of 300 ways", chain(20, 300)],
  ])("on %s", (_, fn) => {
    for (const order of ["breadth", "depth"]) {
      const growth = (options) => sizeOf(cloneBlocks(fn, { order, ...options })) / sizeOf(fn);
      expect(growth({})).toBeGreaterThan(3.9);
      expect(growth({})).toBeLessThanOrEqual(4);
      expect(growth({ maxGrowth: 1.5, maxDepth: 50 })).toBeLessThanOrEqual(1.5);
    }
  });

  test.each(Object.keys(SHAPES))("on the shape %s", (name) => {
    const { fn, machine } = SHAPES[name](api, 3000);
    const unrolled = unrollLoops(fn, { count: 1000, maxGrowth: 1.5 });
    const result = renameValues(removeDeadCode(cloneBlocks(unrolled, { maxGrowth: 1.5 }), machine));
    expect(sizeOf(result)).toBeLessThanOrEqual(2.25 * sizeOf(fn));
    const run = (each) => interpret({ fn: each }, machine, { arguments: [3], callees: CALLEES });
    expect({ ...run(result), counts: 0, edgeCounts: 0 }).toEqual({
      ...run(fn),
      counts: 0,
      edgeCounts: 0,
    });
  });

  test.each([
    [() => cloneBlocks(chain(1, 2), { maxBlocks: 0 }), /maxBlocks must be a whole number/],
    [() => cloneBlocks(chain(1, 2), { order: "wide" }), /unknown order wide/],
    [() => unrollLoops(chain(1, 2), { count: 1.5 }), /count must be a whole number/],
    [() => unrollLoops(chain(1, 2), { maxGrowth: NaN }), /maxGrowth must be at least 1/],
  ])("a senseless limit is refused: %#", (action, message) => {
    expectError(action, "invalid-option", message);
  });
});

describe("edge weights", () => {
  const profiled = body(`entry(%n):\njump -> top{weight 10}
    top:\nbranch %n -> left{weight 75}, right{weight 25}
    left:\njump -> join{weight 75}\nright:\njump -> join{weight 25}
    join:\nbranch %n -> top{weight 90}, done{weight 10}\ndone:\nreturn`);
  const total = (edges) => edges.reduce((sum, { weight }) => sum + weight, 0);

  test.each([
    ["cloning", cloneBlocks(profiled)],
    ["unrolling", unrollLoops(profiled, { count: 3 })],
    ["both", cloneBlocks(unrollLoops(profiled))],
  ])("counts still add up at every block after %s", (_, fn) => {
    const edges = edgesOf(fn);
    expect(fn.blockCount).toBeGreaterThan(profiled.blockCount);
    for (const block of range(fn.blockCount).slice(1)) {
      const entering = total(edges.filter(({ target }) => target === block));
      const leaving = total(edges.filter(({ source }) => source === block));
      expect(entering).toBeCloseTo(originOf(fn, block) === "done" ? 10 : leaving);
    }
  });

  test("the copies of an edge share its weight, and every branch keeps its odds", () => {
    forSeeds(100, (random) => {
      const shape = randomReducibleGraph(random);
      const weigh = (edge) => ({ target: shape.edge(edge).target, weight: random.between(1, 99) });
      const fn = graphOf(
        range(shape.blockCount).map((block) => shape.block(block).edges.map(weigh)),
      );
      const result = random.pick([cloneBlocks, unrollLoops])(fn);
      const weightsAt = (owner, block) =>
        owner.block(block).edges.map((edge) => owner.edge(edge).weight);
      for (const block of range(fn.blockCount)) {
        const copies = range(result.blockCount)
          .filter((each) => originOf(result, each) === fn.block(block).name)
          .map((each) => weightsAt(result, each));
        weightsAt(fn, block).forEach((weight, index, weights) => {
          expect(copies.reduce((sum, copy) => sum + copy[index], 0)).toBeCloseTo(weight);
          for (const copy of copies) expect(copy[index] * weights[0]).toBeCloseTo(copy[0] * weight);
        });
      }
    });
  });
});

test("any series of transforms keeps the result of a random program, also after allocation", () => {
  const changed = new Set();
  forSeeds(150, (random) => {
    const machine = random.chance(20) ? genericMachine(4) : randomMachine(random);
    const { fn: built, args } = randomFunction(random, machine);
    // The text format knows which of the operations are pure.
    const original = parseFunction(print(built));
    const limit = () => random.pick([undefined, 2, 5, 30]);
    const transforms = [
      (fn) => removeDeadCode(fn, machine),
      renameValues,
      (fn) =>
        cloneBlocks(fn, {
          order: random.pick(["breadth", "depth"]),
          maxBlocks: limit(),
          maxDepth: limit(),
          maxGrowth: 2,
        }),
      (fn) => unrollLoops(fn, { count: limit(), maxBlocks: limit(), maxGrowth: 2 }),
    ];
    let fn = original;
    for (const index of random.times(random.between(1, 4), () => random.below(4))) {
      const before = fn;
      fn = transforms[index](fn);
      if (sizeOf(fn) + fn.valueCount !== sizeOf(before) + before.valueCount) changed.add(index);
    }
    const options = { arguments: args, callees: CALLEES };
    const assignment = allocate(fn, machine);
    check(fn, machine, assignment);
    const { output, results, threw } = runBoth(fn, machine, assignment, options);
    expect(interpret({ fn: original }, machine, options)).toMatchObject({ output, results, threw });
  });
  expect(changed.size).toBe(4);
});
