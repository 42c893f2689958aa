// What the default allocator makes of the shapes that its plan, its joins and its edges are for.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as api from "../../../src";
import { parseIr } from "../../../src/formats";
import { withCopies } from "../../support/forms/copies.js";
import { inSsaForm } from "../../support/forms/ssa.js";
import { allocateChecked, forSeeds, parseFunction, runBoth } from "../../support/prove.js";
import { SHAPES } from "../../support/shapes.js";
import { structuredFunction } from "../../support/structured.js";

const { genericMachine, x86_64 } = api;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** The edits in a block and on its edges. */
function editsOf(fn, allocation, name) {
  const block = times(fn.blockCount, (each) => fn.block(each)).find((each) => each.name === name);
  const inside = times(block.terminator - block.first + 1, (offset) =>
    allocation.editsBefore(block.first + offset),
  );
  return {
    inside: inside.flat(),
    onEdges: block.edges.flatMap((edge) => allocation.editsOn(edge)),
  };
}

test("a constant gives up its register before a value that would need a store", () => {
  const url = new URL("../../programs/quality/constants.ir", import.meta.url);
  const machine = genericMachine(3);
  for (const { fn } of parseIr(readFileSync(url, "utf8")).functions) {
    const { loads, stores } = allocateChecked(fn, machine).statistics;
    expect([loads, stores]).toEqual([0, 0]);
  }
});

test("a value stays out of a register that a later block of its loop needs", () => {
  const fn = parseFunction(`function @f {
    entry(%n):
      jump -> top
    top:
      %a = hash %n
      %b = hash %a
      branch %b -> shift, latch
    shift:
      %c{fixed rcx} = hash %n
      %d{fixed rax} = hash %c
      print %d, %a, %b
      jump -> latch
    latch:
      %n = loop %n -> top, out
    out:
      return
    }`);
  expect(allocateChecked(fn, x86_64).statistics.weightedCost).toBe(0);
  expect(allocateChecked(fn, x86_64, { neighbourHints: false }).statistics.moves).toBeGreaterThan(
    0,
  );
});

test("an interpreter's handlers agree with its dispatch on one assignment", () => {
  const handlers = times(12, (index) => `h${index}`);
  const bodyOf = (index) =>
    index === 0
      ? "%acc{fixed rax} = call %acc{fixed rdi}, @g"
      : `%t${index} = load %stack\n %u${index} = and %t${index}, %mask\n %acc = add %acc, %u${index}`;
  const fn = parseFunction(`function @f {
    entry(%pc, %stack, %acc):
      %table = const 4096
      %mask = const 65535
      jump -> dispatch
    dispatch:
      %op = load %pc
      %target = add %table, %op
      switch %target -> ${[...handlers, "out"].map((name) => `${name}{indirect}`).join(", ")}
    ${handlers.map((name, index) => `${name}:\n ${bodyOf(index)}\n %pc = add %pc, 4\n jump -> dispatch`).join("\n")}
    out:
      return %acc
    }`);
  const allocation = allocateChecked(fn, x86_64);
  for (const name of ["dispatch", ...handlers.slice(1)])
    expect(editsOf(fn, allocation, name), name).toEqual({ inside: [], onEdges: [] });
});

describe("code leaves its edge", () => {
  test("for the top of a join, if all its edges would have it", () => {
    const fn = parseFunction(`function @f {
      entry(%x, %n):
        print [clobbers $r0]
        jump -> top
      top:
        print %x
        print [clobbers $r0]
        print %n{fixed r1}, %n{fixed r0}
        %n = loop %n -> top, out
      out:
        return
      }`);
    const machine = genericMachine(2);
    const allocation = allocateChecked(fn, machine);
    const loadsOfX = (edits) => edits.filter(({ kind, value }) => kind === "load" && value === 0);
    const [entry, top] = ["entry", "top"].map((name) => editsOf(fn, allocation, name));
    expect(loadsOfX([...entry.onEdges, ...top.onEdges])).toEqual([]);
    expect(loadsOfX(top.inside)).toHaveLength(1);
    runBoth(fn, machine, allocation, { arguments: [7n, 3n] });
  });

  test("for the end of a loop, if the way out does not mind", () => {
    const fn = parseFunction(`function @f {
      entry(%x, %n):
        jump -> top
      top:
        print %x{fixed r0}
        print %x{fixed r0}
        %n = sub %n, 1
        %x{fixed r1} = hash
        branch %n -> top{weight 99}, out{weight 1}
      out:
        return
      }`);
    const machine = genericMachine(4);
    const allocation = allocateChecked(fn, machine);
    const { inside, onEdges } = editsOf(fn, allocation, "top");
    expect([inside.length, onEdges]).toEqual([1, []]);
    expect(allocation.editsBefore(fn.block(1).terminator)).toMatchObject([
      { from: "r1", to: "r0" },
    ]);
    runBoth(fn, machine, allocation, { arguments: [7n, 3n] });
  });
});

test.each([
  ["many-predecessors", 3000, 29],
  ["switch-in-loop", 10_000, 200],
  ["switch-in-loop", 30_000, 500],
])("%s of %i instructions costs less than %i", (shape, size, limit) => {
  const { fn, machine } = SHAPES[shape](api, size);
  expect(api.allocate(fn, machine).statistics.weightedCost).toBeLessThan(limit);
});

test("random functions cost the same, within 2%, in each naive form", () => {
  const totals = [0, 0, 0];
  forSeeds(150, (random) => {
    const machine = genericMachine(random.between(5, 12));
    const fn = structuredFunction(random, { variables: random.between(6, 20) });
    const [own, ...others] = [fn, inSsaForm(fn), withCopies(fn, "register")].map(
      (form) => api.allocate(form, machine).statistics.weightedCost,
    );
    // Each function weighs the same, however hot its loops are.
    [own, ...others].forEach((cost, form) => (totals[form] += (cost + 1) / (own + 1)));
  });
  expect(Math.max(...totals) / Math.min(...totals)).toBeLessThan(1.02);
});
