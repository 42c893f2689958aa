// What a result promises beyond being correct.

import { describe, expect, test } from "vitest";
import { allocate, genericMachine, limitRegisters, x86_64 } from "../src";
import { printIr } from "../src/formats";
import { ALLOCATORS, allocateChecked, forSeeds, parseFunction, runBoth } from "./support/prove.js";
import { CALLEES, randomFunction } from "./support/random-function.js";
import { randomMachine } from "./support/random.js";

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const editsOnEdges = (fn, allocation) => upTo(fn.edgeCount).map((edge) => allocation.editsOn(edge));
const editsInBlocks = (fn, allocation) =>
  upTo(fn.instructionCount).flatMap((instruction) => allocation.editsBefore(instruction));

const THREADED = parseFunction(`function @threaded {
entry(%n):
  %a = hash %n, 1
  %b = hash %n, 2
  %way = and %a, 1
  switch %way -> first{indirect}, second{indirect}
first:
  add %a{modify}, %b
  sub %n{modify}, 1
  %way = select %n, 1, 2
  switch %way -> first{indirect}, second{indirect}, done{indirect}
second:
  %b = hash %a, %b
  %way = and %b, 1
  switch %way -> first{indirect}, second{indirect}
done:
  return %a, %b
}`);

const THROWING = parseFunction(`function @throwing {
entry(%n):
  %kept = hash %n, 1
  %result = hash %n, 2
  %result = call @risky, %n -> done, handler{exception}
handler:
  return %kept, %result
done:
  return %result, %kept
}`);

describe.each(ALLOCATORS)("%s", (allocator) => {
  test("is deterministic, leaves its input alone, and its results outlast later calls", () => {
    forSeeds(15, (random) => {
      const machine = randomMachine(random);
      const [{ fn }, other] = random.times(2, () => randomFunction(random, machine));
      const input = () => [printIr([{ fn }]), structuredClone(machine)];
      const before = input();
      for (const backend of ["wasm", "js"]) {
        const options = Object.freeze({ allocator, backend });
        const first = allocate(fn, machine, options);
        const text = printIr([{ fn, assignment: first }]);
        allocate(other.fn, machine, options);
        expect(printIr([{ fn, assignment: first }])).toBe(text);
        expect(printIr([{ fn, assignment: allocate(fn, machine, options) }])).toBe(text);
        expect(first.backend).toBe(backend);
      }
      expect(input()).toEqual(before);
    });
  });

  test("its statistics count what it inserted", () => {
    forSeeds(25, (random) => {
      const machine = randomMachine(random);
      const { fn } = randomFunction(random, machine);
      const allocation = allocate(fn, machine, { allocator });
      const edits = [...editsInBlocks(fn, allocation), ...editsOnEdges(fn, allocation).flat()];
      const count = (...kinds) => edits.filter(({ kind }) => kinds.includes(kind)).length;
      expect(allocation.statistics).toMatchObject({
        loads: count("load"),
        stores: count("store"),
        moves: count("move", "swap"),
        recomputations: count("recompute"),
      });
    });
  });

  test("puts no code on indirect edges", () => {
    for (const machine of [2, 3, 8].map(genericMachine)) {
      const allocation = allocateChecked(THREADED, machine, { allocator });
      expect(editsOnEdges(THREADED, allocation).flat()).toEqual([]);
      runBoth(THREADED, machine, allocation, { arguments: [20] });
    }
  });

  test("keeps values in registers across an indirect jump", () => {
    const allocation = allocateChecked(THREADED, x86_64, { allocator });
    const { counts } = runBoth(THREADED, x86_64, allocation, { arguments: [20] });
    expect(counts).toMatchObject({ loads: 0, stores: 0 });
  });

  test("passes values to a handler in slots, without the result of the call that threw", () => {
    const allocation = allocateChecked(THROWING, x86_64, { allocator });
    expect(allocation.editsOn(1)).toEqual([]);
    expect(allocation.frame.slots.length).toBeGreaterThanOrEqual(2);
    const runs = upTo(8).map((n) =>
      runBoth(THROWING, x86_64, allocation, { arguments: [n], callees: CALLEES }),
    );
    expect(new Set(runs.map(({ edgeCounts }) => edgeCounts[1]))).toEqual(new Set([0, 1]));
  });

  test("shares slots between values that are never live together", () => {
    const phase = (at) => [
      ...upTo(6).map((index) => `%v${at}.${index} = hash ${at}, ${index}`),
      ...upTo(6).map((index) => `print %v${at}.${index}`),
    ];
    const body = upTo(30).flatMap(phase).join("\n");
    const fn = parseFunction(`function @phases {\nentry:\n${body}\nreturn\n}`);
    const allocation = allocateChecked(fn, genericMachine(2), { allocator });
    runBoth(fn, genericMachine(2), allocation);
    expect(allocation.statistics.stores).toBeGreaterThanOrEqual(30 * 4);
    expect(allocation.frame.slots.length).toBeLessThanOrEqual(7);
  });

  test("with limited registers, uses a withheld one only where an operand names it", () => {
    const fn = parseFunction(`function @limited {
    entry(%n):
      ${upTo(8)
        .map((index) => `%v${index} = hash %n, ${index}`)
        .join("\n")}
      print %v0{fixed r9}
      ${upTo(8)
        .map((index) => `print %v${index}`)
        .join("\n")}
      return
    }`);
    const machine = limitRegisters(x86_64, 4);
    const allocation = allocateChecked(fn, machine, { allocator });
    runBoth(fn, machine, allocation, { arguments: [1] });
    expect(machine.withheld).toContain("r9");
    expect(allocation.statistics.registers).toBeLessThanOrEqual(5);
  });
});

test("a cheap value is recomputed, and never stored", () => {
  const fn = parseFunction(`function @cheap {
  entry:
    %k = const 7
    print %k
    %a, %b = hash 1
    print %a, %b
    return %k
  }`);
  const { statistics } = allocateChecked(fn, genericMachine(2));
  expect(statistics).toMatchObject({ recomputations: 1, loads: 0, stores: 0 });
});

test("copies and fixed operands attract their values", () => {
  const fn = parseFunction(`function @preferences {
  entry:
    %a = copy $rdi
    %b = copy %a
    %c = hash %b
    %d = copy %c
    return %d{fixed rdx}
  }`);
  const { statistics, calleeSaved } = allocateChecked(fn, x86_64);
  expect(statistics).toMatchObject({ copies: 0, moves: 0, weightedCost: 0 });
  expect(calleeSaved).toEqual([]);
});
