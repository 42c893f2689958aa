// One function written in three ways. `npm run forms` measures how much the way matters.

import { expect, test } from "vitest";
import { interpret } from "../../src";
import { printIr } from "../../src/formats";
import { withCopies } from "../support/forms/copies.js";
import { inSsaForm } from "../support/forms/ssa.js";
import { allocateChecked, forSeeds, parseFunction, runBoth } from "../support/prove.js";
import { CALLEES, randomFunction } from "../support/random-function.js";
import { randomMachine } from "../support/random.js";

const REWRITINGS = {
  "in SSA form": inSsaForm,
  "with copies": withCopies,
  "in SSA form with copies": (fn) => withCopies(inSsaForm(fn)),
};

test.each(Object.entries(REWRITINGS))(
  "a random function %s does the same, also allocated",
  (_, rewrite) => {
    forSeeds(60, (random) => {
      const machine = randomMachine(random);
      const { fn, args } = randomFunction(random, machine);
      const options = { arguments: args, callees: CALLEES };
      const rewritten = rewrite(fn);
      const run = runBoth(rewritten, machine, allocateChecked(rewritten, machine), options);
      expect(run).toEqual({ ...interpret({ fn }, machine, options), counts: run.counts });
    });
  },
);

const LOOP = parseFunction(`function @f {
entry(%n, %step):
  %sum = const 0
  jump -> body
body:
  %sum = add %sum, %step
  %n = sub %n, 1
  branch %n -> body, exit
exit:
  return %sum
}`);

test("SSA form has a parameter for every live variable, even one that never changes", () => {
  expect(printIr([{ fn: inSsaForm(LOOP) }])).toMatchInlineSnapshot(`
    "function @f {
    entry(%n_3, %step_4):
      %sum_5 = const 0
      jump -> body(%n_3, %step_4, %sum_5)
    body(%n_6, %step_7, %sum_8):
      %sum_9 = add %sum_8, %step_7
      %n_10 = sub %n_6, 1
      branch %n_10 -> body(%n_10, %step_7, %sum_9), exit
    exit:
      return %sum_9
    }
    "
  `);
});

test("a copy stands before every read and after every write", () => {
  expect(printIr([{ fn: withCopies(LOOP, "register") }])).toMatchInlineSnapshot(`
    "function @f {
    entry(%n_3, %step_4):
      %n = copy %n_3
      %step = copy %step_4
      %sum_5 = const 0
      %sum = copy %sum_5
      jump -> body
    body:
      %sum_7 = copy %sum
      %step_8 = copy %step
      %sum_9 = add %sum_7, %step_8
      %sum = copy %sum_9
      %n_10 = copy %n
      %n_11 = sub %n_10, 1
      %n = copy %n_11
      %n_6 = copy %n
      branch %n_6 -> body, exit
    exit:
      %sum_12 = copy %sum
      return %sum_12
    }
    "
  `);
});
