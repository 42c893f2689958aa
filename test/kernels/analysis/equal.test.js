import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { allocate, check, genericMachine, x86_64 } from "../../../src";
import { parseIr, printIr } from "../../../src/formats";
import { withCopies } from "../../support/forms/copies.js";
import { inSsaForm } from "../../support/forms/ssa.js";
import { allocateChecked, forSeeds, parseFunction, runBoth } from "../../support/prove.js";
import { CALLEES, randomFunction } from "../../support/random-function.js";
import { randomForest, randomMachine } from "../../support/random.js";
import { shufflingFunction, shufflingMachine } from "../../support/shuffling.js";
import { structuredFunction } from "../../support/structured.js";

function samples(name) {
  const url = new URL(`../../programs/quality/${name}.ir`, import.meta.url);
  return parseIr(readFileSync(url, "utf8")).functions.map(({ fn }) => fn);
}

const costOf = (text, machine = genericMachine(8)) =>
  allocateChecked(parseFunction(text), machine).statistics.weightedCost;

describe("joining is safe", () => {
  test("where variables are passed round by copies, ties and arguments", () => {
    forSeeds(500, (random) => {
      const machine = shufflingMachine(random);
      const fn = shufflingFunction(random);
      const options = random.chance(20) ? { trees: randomForest(random, fn.blockCount) } : {};
      runBoth(fn, machine, allocateChecked(fn, machine, options));
    });
  });

  test("where variables are used again for other things", () => {
    forSeeds(100, (random) => {
      const machine = genericMachine(random.between(3, 10));
      const fn = structuredFunction(random, { variables: random.between(2, 12), statements: 30 });
      runBoth(fn, machine, allocateChecked(fn, machine));
    });
  });

  test.each(Object.entries({ inSsaForm, withCopies }))("for random functions %s", (_, rewrite) => {
    forSeeds(80, (random) => {
      const machine = randomMachine(random);
      const { fn, args } = randomFunction(random, machine);
      const naive = rewrite(fn);
      runBoth(naive, machine, allocateChecked(naive, machine), {
        arguments: args,
        callees: CALLEES,
      });
    });
  });
});

describe("equal values share", () => {
  test("a register, even while both are live", () => {
    for (const fn of samples("copies"))
      expect(allocateChecked(fn, genericMachine(16)).statistics.weightedCost).toBe(0);
  });

  test("a slot, so that spilled parameters cost nothing in a loop", () => {
    const machine = genericMachine(2);
    for (const fn of samples("spilled-parameters")) {
      const { counts } = runBoth(fn, machine, allocateChecked(fn, machine), { arguments: [2000n] });
      expect(Math.max(counts.loads, counts.stores)).toBeLessThanOrEqual(9);
    }
  });

  test("a register across sizes", () => {
    const machine = shufflingMachine({
      times: () => ["a", "b"],
      between: () => 2,
      chance: () => false,
      some: () => [],
    });
    const text = `function @f {
      entry(%wide):
        %low:half = copy %wide
        print %low, %wide
        return
      }`;
    expect(costOf(text, machine)).toBe(0);
  });

  test("nothing once one of them changes", () => {
    const text = `function @f {
      entry(%x):
        %old = copy %x
        %x = add %x, 1
        return %old, %x
      }`;
    const fn = parseFunction(text);
    const machine = genericMachine(8);
    const { results } = runBoth(fn, machine, allocateChecked(fn, machine), { arguments: [5n] });
    expect(results).toEqual([5n, 6n]);
  });
});

test("parameters that only feed one another take no register", () => {
  const text = `function @f {
    entry(%n, %unused):
      jump -> top(%unused)
    top(%a):
      %t = neg %n
      print %t, %n
      %n = loop %n -> top(%a), out
    out:
      return
    }`;
  expect(costOf(text, genericMachine(2))).toBe(0);
});

describe("a value is recomputed", () => {
  test("through copies and joins", () => {
    const text = `function @f {
      entry(%n):
        %c = const 7
        %d = copy %c
        branch %n -> join(%d), other
      other:
        jump -> join(%c)
      join(%e):
        %t = neg %n
        print %t, %n
        return %e
      }`;
    const { statistics, frame } = allocateChecked(parseFunction(text), genericMachine(2));
    expect([statistics.recomputations, statistics.copies, frame.size]).toEqual([1, 0, 0]);
  });

  const address = (change) =>
    parseFunction(`function @f {
      entry(%n):
        %a = add $rsp, 8 [cheap]
        ${change}
        call @g [call, clobbers $rbx $rbp $r12 $r13 $r14 $r15]
        return %a
      }`);

  test("from a reserved register, unless the function changes that", () => {
    const steady = allocateChecked(address(""), x86_64);
    expect([steady.statistics.recomputations, steady.frame.size]).toEqual([1, 0]);
    const moving = address("$rsp = sub $rsp, 16");
    expect(allocateChecked(moving, x86_64).statistics.recomputations).toBe(0);

    const text = printIr([{ fn: address("nop"), assignment: allocate(address("nop"), x86_64) }]);
    const [{ fn, assignment }] = parseIr(text.replace("nop", "$rsp = sub $rsp, 16")).functions;
    expect(() => check(fn, x86_64, assignment)).toThrow(/rsp, which may have changed/);
  });
});

describe("a copy that may vanish", () => {
  const source = `function @f {
    entry(%x, %y):
      %t = neg %y
      print %t, %y
      %z = copy %x [copy, vanishes]
      print %t, %y
      return %z
    }`;
  const machine = genericMachine(2);
  const fn = parseFunction(source);
  const text = () => printIr([{ fn, assignment: allocateChecked(fn, machine) }]);

  test("has no locations, and needs no load", () => {
    expect(text()).toContain("%z = copy %x [copy, vanishes]");
    const [read] = parseIr(text()).functions;
    check(read.fn, machine, read.assignment);
    expect(runBoth(read.fn, machine, read.assignment, { arguments: [1n, 2n] }).counts.loads).toBe(
      1,
    );
  });

  test.each([
    ["copy %x [copy, vanishes]", "copy %x [copy]", /needs one/],
    ["copy %x [copy, vanishes]", "copy %y [copy, vanishes]", /it reads %z/],
  ])("is followed by the checker: %s as %s", (from, to, message) => {
    const [read] = parseIr(text().replace(from, to)).functions;
    expect(() => check(read.fn, machine, read.assignment)).toThrow(message);
  });
});
