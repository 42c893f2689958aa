// The worked examples of the textbook chapter and of Matz's paper, and a case for each option.

import { describe, expect, test } from "vitest";
import * as graph from "../../../assembly/graph/graph";
import * as pieces from "../../../assembly/ranges/pieces";
import * as ranges from "../../../assembly/ranges/ranges";
import { allocate, genericMachine } from "../../../src";
import { analyzeBank, beginJob } from "../../../src/backend/job";
import { jsBackend } from "../../../src/backend/js";
import { printIr } from "../../../src/formats";
import { bankMachine } from "../../../src/targets/banks";
import { allocateChecked, forSeeds, parseFunction, runBoth } from "../../support/prove.js";
import { CALLEES, randomFunction } from "../../support/random-function.js";
import { randomMachine } from "../../support/random.js";

const body = (text) => parseFunction(`function @example {\n${text.replaceAll(";", "\n")}\n}`);

/** The plainest graph allocator, to which each test adds the part that it is about. */
const BARE = { allocator: "briggs", coalescing: "none", bias: "none", rematerialization: "none" };

function outcome(fn, registers, options) {
  const machine = typeof registers === "number" ? genericMachine(registers) : registers;
  const assignment = allocateChecked(fn, machine, { ...BARE, ...options });
  const args = fn.block(0).parameters.map(() => 1);
  runBoth(fn, machine, assignment, { arguments: args, callees: CALLEES });
  const text = printIr([{ fn, assignment }]);
  const loadsIn = (label) =>
    text
      .split(`\n${label}:`)[1]
      .split(/\n\w+:/)[0]
      .match(/\+ load/g)?.length ?? 0;
  return { ...assignment.statistics, slots: assignment.frame.slots.length, text, loadsIn };
}

describe("the textbook's running example", () => {
  const fn = body(`entry: %z = hash 4; %w = hash 0; %z = hash 1; %x = copy %w; add %x{modify}, %z
    %y = copy %w; add %y{modify}, %x; %w = copy %y; add %w{modify}, %x; return`);
  const nameOf = (piece) => fn.value(pieces.pieceValue[piece]).name;

  function buildGraph() {
    const job = beginJob(fn, bankMachine(genericMachine(4)), jsBackend);
    analyzeBank(jsBackend, fn, job.binding.banks[0]);
    jsBackend.kernels.formRanges(0, 0);
    jsBackend.kernels.buildGraph(1, 0);
  }

  test("has the live sets of its Figure 2", () => {
    buildGraph();
    const all = Array.from({ length: pieces.pieceCount }, (_, piece) => piece).filter(
      (piece) => pieces.pieceValue[piece] >= 0,
    );
    const liveBefore = (instruction) => {
      const covers = (piece) =>
        pieces.firstPhase(piece) <= 2 * instruction && pieces.lastPhase(piece) >= 2 * instruction;
      return [...new Set(all.filter(covers).map(nameOf))].sort().join("");
    };
    expect([1, 2, 3, 4, 5, 6, 7, 8, 9].map(liveBefore)).toEqual([
      "",
      "w",
      "wz",
      "wxz",
      "wx",
      "xy",
      "xy",
      "wx",
      "",
    ]);
  });

  test("has the graph of its Figure 3", () => {
    buildGraph();
    const edges = new Set();
    for (let node = 0; node < graph.nodeCount; node++) {
      for (let at = graph.adjacencyStart[node]; at < graph.adjacencyStart[node + 1]; at++) {
        edges.add(
          [node, graph.adjacency[at]]
            .map((each) => nameOf(ranges.firstPiece[each]))
            .sort()
            .join(""),
        );
      }
    }
    expect([...edges].sort()).toEqual(["wx", "wz", "xy", "xz"]);
  });

  test("takes three registers with dsatur, and spills with two", () => {
    expect(
      allocateChecked(fn, genericMachine(8), { allocator: "dsatur" }).statistics.registers,
    ).toBe(3);
    const {
      loads,
      graph: { rounds },
    } = allocateChecked(fn, genericMachine(2), { allocator: "dsatur" }).statistics;
    expect(loads).toBeGreaterThan(0);
    expect(rounds).toBeGreaterThan(1);
  });
});

describe("colouring and copies", () => {
  /** The graph is the cycle a, b, d, c. With `copy`, c is a copy of b. */
  const diamond = (opcode) =>
    body(`entry: %a = hash 1; %b = hash 2; jump -> round
    round: print %a, %b; %d = and %a, 0; print %b, %d; %c = ${opcode} %b; print %c, %d
      %a = hash %d; print %a, %c; %b = and %c, 0; branch %b -> round, done
    done: return`);

  test("only optimistic colouring gets the diamond in two colours", () => {
    expect(outcome(diamond("not"), 2, { optimisticColouring: false }).loads).toBeGreaterThan(0);
    expect(outcome(diamond("not"), 2, { optimisticColouring: true }).loads).toBe(0);
  });

  test("coalescing its copy makes the diamond trivially colourable", () => {
    const pessimist = { optimisticColouring: false };
    expect(outcome(diamond("copy"), 2, pessimist).loads).toBeGreaterThan(0);
    for (const coalescing of ["aggressive", "optimistic"]) {
      expect(outcome(diamond("copy"), 2, { ...pessimist, coalescing })).toMatchObject({
        loads: 0,
        copies: 0,
      });
    }
  });

  test("extended coalescing does so without a copy", () => {
    const pessimist = { optimisticColouring: false };
    expect(
      outcome(diamond("not"), 2, { ...pessimist, coalescing: "optimistic" }).loads,
    ).toBeGreaterThan(0);
    expect(outcome(diamond("not"), 2, { ...pessimist, coalescing: "extended" }).loads).toBe(0);
  });

  test("a copy makes no conflict, though both of its values live on", () => {
    const fn = body(
      `entry: %p4 = hash 4; %p1 = hash 1; %p2 = copy %p1; print %p4, %p1; print %p4, %p2, %p1; return`,
    );
    expect(outcome(fn, 8, { coalescing: "aggressive" })).toMatchObject({ registers: 2, copies: 0 });
  });

  // The path a, x, y, b has two colours, but a copy from a to b closes a triangle.
  test("aggressive coalescing can cause a spill, which the other kinds avoid", () => {
    const fn = body(`entry: %x = hash 1; %y = hash 2; print %x, %y; jump -> round
      round: %a = hash %y; print %a, %x; %b = copy %a; %y = hash 3; print %b, %y
        %x = hash %b; ${"print %x, %y;".repeat(4)} branch 0 -> round, done
      done: return`);
    expect(outcome(fn, 2, { coalescing: "aggressive" }).loads).toBeGreaterThan(0);
    for (const coalescing of ["conservative", "iterated", "optimistic"]) {
      expect(outcome(fn, 2, { coalescing })).toMatchObject({ loads: 0, copies: 1 });
    }
    expect(outcome(fn, 3, { coalescing: "conservative" }).copies).toBe(0);
  });
});

describe("cheap spill code", () => {
  test("a constant is recomputed, and never stored", () => {
    const fn = body(
      `entry: %k = const 7; %a = hash 1; %b = hash 2; print %a, %b; print %a, %b; print %k; return`,
    );
    expect(outcome(fn, 2, {})).toMatchObject({ loads: 1, stores: 1, recomputations: 0 });
    expect(outcome(fn, 2, { rematerialization: "constants" })).toMatchObject({
      loads: 0,
      stores: 0,
      recomputations: 1,
    });
  });

  const expression = (ending) =>
    body(`entry: %p1 = hash 1; %p2 = hash 2; %p3 = add %p1, %p2 [cheap]; %t = hash 3
      print %t, %p1, %p2; print %t, %p1, %p2; ${ending}; return`);

  test("an expression is recomputed from values that are live anyway", () => {
    const fn = expression("%p4 = add %p1, %p3; %p4 = add %p4, %p2; print %p4");
    expect(outcome(fn, 3, { rematerialization: "constants" })).toMatchObject({
      loads: 1,
      stores: 1,
    });
    const { text, ...counts } = outcome(fn, 3, { rematerialization: "expressions" });
    expect(counts).toMatchObject({ loads: 0, stores: 0, recomputations: 1 });
    expect(text).toMatch(/recompute\.8 r\d, r\d, r\d, %p3/);
  });

  test("but not if that would make an input live longer", () => {
    const fn = expression("%p4 = add %p1, %p3; print %p4");
    expect(outcome(fn, 3, { rematerialization: "expressions" })).toMatchObject({
      loads: 1,
      recomputations: 0,
    });
  });

  test("spilling at deaths reloads only after another value has died", () => {
    const fn = body(`entry: %p2 = hash 2; %p1 = hash 1; print %p1; print %p2; print %p1
      %q = hash 3; print %q, %p2; print %q, %p2; print %q; print %q, %p2; print %p1; return`);
    expect(outcome(fn, 2, { spilling: "everywhere" }).loads).toBe(2);
    expect(outcome(fn, 2, { spilling: "deaths" }).loads).toBe(1);
  });

  test("interference region spilling leaves the range in a register where its colour is free", () => {
    const fn = body(`entry: %p1 = hash 1; %c = and %p1, 1; branch %c -> one, two
      one: %p2 = hash 2; print %p1; print %p2; print %p1; print %p2; jump -> three
      two: %p2 = hash 3; %p3 = hash 4; print %p1, %p3; print %p1, %p3; print %p1, %p3; print %p1, %p3; print %p1, %p3; print %p3; jump -> three
      three: print %p1, %p2; return`);
    expect(outcome(fn, 2, { spilling: "everywhere" }).loadsIn("one")).toBe(2);
    expect(outcome(fn, 2, { spilling: "regions" }).loadsIn("one")).toBe(0);
  });

  test("web splitting takes a dear web out of the way of a cheap one", () => {
    const uses = (value, count) => `print %${value}, %keep; nop;`.repeat(count);
    const fn = body(`entry: %keep = hash 0; %p1 = hash 1; ${uses("p1", 6)} %p2 = hash 2; nop %keep
      ${uses("p2", 3)} ${uses("p1", 1)} return`);
    expect(outcome(fn, 2, { splitWebs: false }).loads).toBeGreaterThan(2);
    const { text, ...counts } = outcome(fn, 2, { splitWebs: true, removeDeadStores: true });
    expect(counts).toMatchObject({ loads: 1, stores: 1 });
    expect(text).toMatch(/\+ store.*%p1[^]*%p2@r\d = hash[^]*\+ load.*%p1/);
  });

  test("live-range splitting keeps a range in a register through a loop where one is free", () => {
    const fn = body(`entry: %v = hash 1; %a = hash 2; %b = hash 3; jump -> busy
      busy: print %a, %b; print %a, %b; branch 0 -> busy, calm
      calm: print %v; branch 0 -> calm, done
      done: return`);
    const priority = { colouring: "priority" };
    expect(outcome(fn, 2, { ...priority, spilling: "everywhere" }).loadsIn("calm")).toBe(1);
    expect(outcome(fn, 2, { ...priority, spilling: "blocks" }).loadsIn("calm")).toBe(0);
  });

  test("a store that the next definition overwrites is removed", () => {
    const fn = body(`entry: %v = hash 1; add %v{modify}, 1; %a = hash 2; %b = hash 3
      ${"print %a, %b;".repeat(5)} print %v; return`);
    expect(outcome(fn, 2, { removeDeadStores: false }).stores).toBe(2);
    expect(outcome(fn, 2, { removeDeadStores: true }).stores).toBe(1);
  });

  test("colouring shares a slot that a value leaves idle between its webs", () => {
    const spilled = (name) => `%${name}{stack} = hash 1; print %${name}{stack}`;
    const fn = body(`entry: ${spilled("a")}; ${spilled("b")}; ${spilled("a")}; return`);
    expect(outcome(fn, 2, { slots: "extents" }).slots).toBe(2);
    expect(outcome(fn, 2, { slots: "colouring" }).slots).toBe(1);
  });

  test("spill coalescing gives both sides of a copy one slot", () => {
    const fn = body(`entry: %x{stack} = hash 1; %a{stack} = hash 2; print %x{stack}
      %b{stack} = copy %a{stack}; print %b{stack}; return`);
    expect(outcome(fn, 2, { slots: "colouring" }).copies).toBe(1);
    expect(outcome(fn, 2, { slots: "coalescing" }).copies).toBe(0);
  });
});

describe("heuristics, over many random functions", () => {
  /** Sums a statistic without and with an option. */
  function totals(statistic, base, change) {
    const sums = [0, 0];
    forSeeds(120, (random) => {
      const machine = genericMachine(4);
      const { fn } = randomFunction(random, machine, { plain: true, variables: 9 });
      [base, { ...base, ...change }].forEach((options, index) => {
        sums[index] += statistic(allocate(fn, machine, { ...BARE, ...options }).statistics);
      });
    });
    return sums;
  }
  const cost = ({ weightedCost }) => Math.log(1 + weightedCost);
  const moves = (statistics) => statistics.copies + statistics.moves;

  test.each([
    [
      "iterated coalescing removes more copies than conservative",
      moves,
      { coalescing: "conservative" },
      { coalescing: "iterated" },
    ],
    ["a bias to copy partners removes copies", moves, {}, { bias: "copies" }],
    [
      "a bias to the neighbours' lost colours spills less",
      ({ loads }) => loads,
      { bias: "copies" },
      { bias: "neighbours" },
    ],
    ["the best of three heuristics costs less than one", cost, {}, { bestOfThree: true }],
    ["recolouring spills costs less", cost, { colouring: "dsatur" }, { recolourSpills: true }],
    [
      "trying hard for unspillable webs saves rounds",
      ({ graph }) => graph.rounds,
      { colouring: "mcs" },
      { tryHard: true },
    ],
  ])("%s", (_, statistic, base, change) => {
    const [without, withIt] = totals(statistic, base, change);
    expect(withIt).toBeLessThan(without);
  });

  test("incremental rebuilding gives the same allocation as a full one", () => {
    forSeeds(100, (random) => {
      const machine = randomMachine(random);
      const { fn } = randomFunction(random, machine, { plain: true });
      const [full, incremental] = [false, true].map((each) =>
        allocate(fn, machine, { allocator: "briggs", incremental: each }),
      );
      expect(incremental.statistics.graph).toEqual(full.statistics.graph);
      expect(incremental.statistics.loads).toBe(full.statistics.loads);
    });
  });
});
