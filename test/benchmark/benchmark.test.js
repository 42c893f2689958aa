// What the public benchmark reports. No figure of time is asserted.

import { expect, test } from "vitest";
import { allocate, interpret, x86_64 } from "../../src";
import { BENCHMARK_SUBJECTS, benchmarkBackends, typicalFunction } from "../../src/benchmark";

test("every subject gives the same result on both backends", async () => {
  const announced = [];
  const onRow = (row) => announced.push(row);
  const rows = await benchmarkBackends({ sizes: [400], timeMs: 1, onRow });
  expect(rows.map(({ subject }) => subject)).toEqual(BENCHMARK_SUBJECTS);
  expect(rows.filter(({ equal }) => !equal)).toEqual([]);
  expect(announced).toEqual(rows);
});

test("a subject that is too large has no row, and says why", async () => {
  const skipped = [];
  const onSkip = (...report) => skipped.push(report);
  expect(await benchmarkBackends({ sizes: [1e6], subjects: ["mcs"], onSkip })).toEqual([]);
  expect(skipped).toEqual([["mcs", expect.any(Number), expect.stringContaining("1 GiB")]]);
});

test("the typical function has about the size asked for, and runs", () => {
  const fn = typicalFunction(2000);
  expect(Math.abs(fn.instructionCount - 2000)).toBeLessThan(100);
  const run = (assignment) => interpret({ fn, assignment }, x86_64, { arguments: [7] }).results;
  expect(run(allocate(fn, x86_64))).toEqual(run(undefined));
});
