import fc from "fast-check";
import { expect } from "vitest";
import { allocate, check, interpret, listAllocators } from "../../src";
import { parseIr, printIr } from "../../src/formats";
import { Random } from "./random.js";

export const ALLOCATORS = listAllocators().map(({ name }) => name);

/** Runs a property on seeded generators, and says how often. PROPERTY_SCALE and PROPERTY_SEED vary that. */
export function forSeeds(runs, property) {
  const numRuns = Math.ceil(runs * Number(process.env.PROPERTY_SCALE ?? 1));
  const seed = Number(process.env.PROPERTY_SEED ?? 1);
  fc.assert(
    fc.property(fc.noBias(fc.noShrink(fc.integer())), (drawn) => void property(new Random(drawn))),
    { numRuns, seed },
  );
  return numRuns;
}

export function parseFunction(text) {
  return parseIr(text).functions[0].fn;
}

/** Allocates on both backends, which must agree, and has the checker prove the result. */
export function allocateChecked(fn, machine, options = {}) {
  const allocation = allocate(fn, machine, { ...options, backend: "wasm" });
  const twin = allocate(fn, machine, { ...options, backend: "js" });
  expect(printIr([{ fn, assignment: twin }])).toBe(printIr([{ fn, assignment: allocation }]));
  expect(twin.statistics).toEqual(allocation.statistics);
  check(fn, machine, allocation);
  return allocation;
}

/** Runs a function before and after allocation, expects the same of both, and returns the latter. */
export function runBoth(fn, machine, assignment, options = {}) {
  const before = interpret({ fn }, machine, options);
  const after = interpret({ fn, assignment }, machine, options);
  expect({ ...after, counts: undefined }).toEqual({ ...before, counts: undefined });
  return after;
}
