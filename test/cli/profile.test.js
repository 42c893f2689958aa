// Measured edge counts take the place of weights.

import { expect, test } from "vitest";
import { allocate, check, genericMachine, interpret } from "../../src";
import { parseFunction } from "../support/prove.js";
import { treealloc } from "../support/tools.js";

// Two registers hold %n and one of %a and %b. The weights name the wrong side as the hot one.
const TEXT = `function @main {
entry(%n):
  %a = hash %n, 1
  %b = hash %n, 2
  jump -> top
top:
  branch %n -> left{weight 1}, right{weight 1000}
left:
  print %a
  jump -> latch
right:
  print %b
  jump -> latch
latch:
  %n = loop %n -> top{weight 100}, done{weight 1}
done:
  return
}
`;
const fn = parseFunction(TEXT);
const machine = genericMachine(2);
const run = (assignment) => interpret({ fn, assignment }, machine, { arguments: [100] });

test.each(["tree", "webs"])("%s keeps the value of the measured hot path", (allocator) => {
  const { edgeCounts } = run(undefined);
  const measured = allocate(fn, machine, { allocator, edgeCounts });
  check(fn, machine, measured);
  expect(run(measured).counts.loads).toBeLessThan(
    run(allocate(fn, machine, { allocator })).counts.loads,
  );
});

test("alloc --profile measures them by a run", () => {
  const loads = (...flags) => {
    const input = treealloc(["alloc", "-", "--registers", "2", ...flags], { input: TEXT }).stdout;
    return Number(/loads (\d+)/.exec(treealloc(["run", "-", "100"], { input }).stderr)[1]);
  };
  expect(loads("--profile", "100")).toBeLessThan(loads() / 10);
});

test.each([
  [{ edgeCounts: [1] }, "a count for each of its 7 edges"],
  [{ edgeCounts: Array(7).fill(NaN) }, "a count for each"],
  [{ edgeCount: [] }, "did you mean edgeCounts?"],
  [{ allocator: "brigs" }, "did you mean briggs?"],
])("%j is refused", (options, cause) => {
  expect(() => allocate(fn, machine, options)).toThrow(cause);
});
