import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { CALLEES_TEXT } from "../support/random-function.js";
import { SHAPES } from "../support/shapes.js";

// These run the bundles. The test runner makes a getter of every imported variable of the source,
// which the kernels cannot afford at these sizes.
const require = createRequire(import.meta.url);
const api = require("../../build/index.cjs");
const { parseIr, printIr } = require("../../build/formats.cjs");

const ALLOCATORS = api.listAllocators().map(({ name }) => name);
const RUN = { arguments: [5], callees: parseIr(CALLEES_TEXT).functions.map(({ fn }) => ({ fn })) };

/** These are there for the checker's sake, and `npm run scale` shows its time on them. */
const SMALLER = { "cleanup-chain": 600, safepoint: 600 };
const SIZES = Object.keys(SHAPES).map((shape) => [shape, SMALLER[shape] ?? 3000]);

describe.each(SIZES)("%s of %i instructions", (shape, size) => {
  const { fn, machine } = SHAPES[shape](api, size);
  test.each(ALLOCATORS)("%s", (allocator) => {
    const [allocation, twin] = ["wasm", "js"].map((backend) =>
      api.allocate(fn, machine, { allocator, backend }),
    );
    expect(printIr([{ fn, assignment: twin }])).toBe(printIr([{ fn, assignment: allocation }]));
    expect(twin.statistics).toEqual(allocation.statistics);
    prove({ fn, machine }, allocation);
  });
});

/** Allocates on both backends, without printing the results to compare them. */
function allocateLarge({ fn, machine }) {
  const allocation = api.allocate(fn, machine, { backend: "wasm" });
  const twin = api.allocate(fn, machine, { backend: "js" });
  expect(twin.statistics).toEqual(allocation.statistics);
  expect(twin.frame.size).toBe(allocation.frame.size);
  return allocation;
}

function prove({ fn, machine }, allocation) {
  api.check(fn, machine, allocation);
  const before = api.interpret({ fn }, machine, RUN);
  const after = api.interpret({ fn, assignment: allocation }, machine, RUN);
  expect(after).toEqual({ ...before, counts: after.counts });
}

describe("tree at full size", () => {
  test.each(["all-live", "alternating-calls", "many-predecessors", "enormous-block"])(
    "%s of 100,000 instructions",
    (shape) => {
      const subject = SHAPES[shape](api, 100_000);
      prove(subject, allocateLarge(subject));
    },
  );

  test.each(Object.keys(SMALLER))("%s of 40,000 instructions", (shape) => {
    const subject = SHAPES[shape](api, 40_000);
    api.check(subject.fn, subject.machine, allocateLarge(subject));
  });

  test("a 1,500-way switch in a loop", () => {
    const subject = SHAPES["switch-in-loop"](api, 30_000);
    const { fn } = subject;
    expect(fn.blocksInLayout().some((block) => fn.block(block).edges.length === 1500)).toBe(true);
    prove(subject, allocateLarge(subject));
  });

  test("loops nested 10,000 deep", () => {
    const subject = SHAPES["nested-loops"](api, 40_000);
    prove(subject, allocateLarge(subject));
  });

  test("a chain of a million blocks", () => {
    const subject = SHAPES.chain(api, 1_000_000);
    const { fn, machine } = subject;
    expect(fn.blockCount).toBeGreaterThan(1_000_000);
    api.check(fn, machine, allocateLarge(subject));
  });

  // Liveness turns sparse once a matrix of blocks by values would pass a million words.
  test.each([
    ["diamonds", 32_000],
    ["typical", 100_000],
  ])("%s of %i instructions, with sparse liveness", (shape, size) => {
    const subject = SHAPES[shape](api, size);
    expect((subject.fn.blockCount * crossingValues(subject.fn)) / 32).toBeGreaterThan(1.2e6);
    prove(subject, allocateLarge(subject));
  });
});

/** How many values are mentioned in more than one block. Only those get a bit in live sets. */
function crossingValues(fn) {
  const firstBlock = new Map();
  const crossing = new Set();
  for (let block = 0; block < fn.blockCount; block++) {
    const { first, terminator } = fn.block(block);
    for (let instruction = first; instruction <= terminator; instruction++) {
      for (const { value } of fn.instruction(instruction).operands) {
        if (typeof value !== "number") continue;
        if (!firstBlock.has(value)) firstBlock.set(value, block);
        if (firstBlock.get(value) !== block) crossing.add(value);
      }
    }
  }
  return crossing.size;
}
