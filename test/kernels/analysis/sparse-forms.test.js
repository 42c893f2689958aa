// Only very wide functions reach the sparse analyses, so these tests take the budgets away.

import { describe, expect, test, vi } from "vitest";
import { isDense, isLiveIn, liveInCount } from "../../../assembly/analysis/liveness/liveness";
import { allocate, check } from "../../../src";
import { analyzeBank, beginJob } from "../../../src/backend/job";
import { jsBackend } from "../../../src/backend/js";
import { bankMachine } from "../../../src/targets/banks";
import { forSeeds, runBoth } from "../../support/prove.js";
import { CALLEES, randomFunction } from "../../support/random-function.js";
import { randomMachine } from "../../support/random.js";
import { shufflingFunction, shufflingMachine } from "../../support/shuffling.js";

const fits = vi.hoisted(() => ({ matrix: true, rows: true }));
vi.mock("../../../assembly/support/budgets", () => ({
  fitsLiveMatrix: () => fits.matrix,
  fitsNextUseRows: () => fits.rows,
}));

/** The equations of liveness, iterated on the model's own objects. */
function liveIns(fn) {
  const live = Array.from({ length: fn.blockCount }, () => new Set());
  const across = (edges) =>
    edges.flatMap(({ target, arguments: passed }) => [...live[target], ...passed]);
  const total = () => live.reduce((sum, { size }) => sum + size, 0);
  for (let before = -1; before < total();) {
    before = total();
    for (let block = 0; block < fn.blockCount; block++) {
      const { first, terminator, parameters, edges } = fn.block(block);
      const outgoing = edges.map((edge) => fn.edge(edge));
      const set = new Set(across(outgoing));
      for (let at = terminator; at >= first; at--) {
        const named = fn.instruction(at).operands.filter(({ value }) => typeof value === "number");
        const reads = named.filter(({ role, view }) => role !== "def" || view !== undefined);
        for (const { role, value } of named) if (role === "def") set.delete(value);
        for (const { value } of reads) set.add(value);
        if (at < terminator) continue;
        for (const value of across(outgoing.filter(({ kind }) => kind === "exception")))
          set.add(value);
      }
      for (const value of parameters) set.delete(value);
      live[block] = set;
    }
  }
  return live;
}

describe.each([
  ["lanes and rows", true, true],
  ["lanes and lists", true, false],
  ["strips and lists", false, false],
])("with %s", (_, matrix, rows) => {
  test("the live sets are those of the equations, even where values are undefined", () => {
    Object.assign(fits, { matrix, rows });
    let denseRuns = 0;
    forSeeds(150, (random) => {
      const machine = randomMachine(random);
      const { fn } = randomFunction(random, machine, {
        undefinedReads: random.chance(50),
        blocks: 14,
      });
      const expected = liveIns(fn);
      const { binding } = beginJob(fn, bankMachine(machine), jsBackend);
      for (const bank of binding.banks) {
        analyzeBank(jsBackend, fn, bank);
        denseRuns += Number(isDense);
        const values = [...fn.flat.valueClass.keys()].filter(
          (value) => binding.classes[fn.flat.valueClass[value]].bank === bank,
        );
        expected.forEach((set, block) => {
          const members = values.filter((value) => set.has(value));
          expect(values.filter((value) => isLiveIn(block, value))).toEqual(members);
          expect(liveInCount[block]).toBe(members.length);
        });
      }
    });
    expect(denseRuns > 0).toBe(matrix);
  });

  test("values are joined as with lanes and rows, and safely", () => {
    forSeeds(150, (random) => {
      const machine = shufflingMachine(random);
      const fn = shufflingFunction(random);
      const vanished = (allocation) =>
        Array.from(
          { length: fn.instructionCount },
          (_, at) => fn.instruction(at).vanishes && !allocation.location(at, 0),
        );
      Object.assign(fits, { matrix: true, rows: true });
      const expected = vanished(allocate(fn, machine, { backend: "js" }));
      Object.assign(fits, { matrix, rows });
      const allocation = allocate(fn, machine, { backend: "js" });
      check(fn, machine, allocation);
      expect(vanished(allocation)).toEqual(expected);
    });
  });

  test.each(["tree", "tree-blocks", "briggs"])("%s gives correct code", (allocator) => {
    Object.assign(fits, { matrix, rows });
    forSeeds(100, (random) => {
      const machine = randomMachine(random);
      const undefinedReads = random.chance(20);
      const { fn, args } = randomFunction(random, machine, { undefinedReads });
      const allocation = allocate(fn, machine, { allocator, backend: "js" });
      check(fn, machine, allocation);
      if (!undefinedReads) runBoth(fn, machine, allocation, { arguments: args, callees: CALLEES });
    });
  });
});
