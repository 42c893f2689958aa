import { describe, expect, test } from "vitest";
import { genericMachine, interpret, x86_64 } from "../../src";
import { parseIr } from "../../src/formats";
import { expectError } from "../support/expectations.js";

/** Runs the first function of a text, allocated or not, with the others as its callees. */
function runText(text, options, machine = x86_64) {
  const { functions } = parseIr(text);
  return interpret(functions[0], machine, { callees: functions, ...options });
}

const run = (body, options) => runText(`function @main {\n${body}\n}`, options);
const MAX = 2n ** 63n - 1n;

describe("operations", () => {
  // prettier-ignore
  test.each([
    ["const 5", 5n], ["neg 5", -5n], ["not 5", -6n],
    ["add 5, 3", 8n], ["sub 3, 5", -2n], ["mul -5, 3", -15n],
    ["div -7, 2", -3n], ["rem -7, 2", -1n],
    ["and 12, 10", 8n], ["or 12, 10", 14n], ["xor 12, 10", 6n],
    ["shl 3, 4", 48n], ["shl 3, 65", 6n], ["shr -16, 2", -4n],
    ["eq 2, 2", 1n], ["ne 2, 2", 0n], ["lt -1, 0", 1n], ["lt 2, 2", 0n], ["le 2, 2", 1n],
    ["gt 2, 2", 0n], ["gt 3, 2", 1n], ["ge 2, 2", 1n], ["ge 1, 2", 0n],
    ["select 7, 1, 2", 1n], ["select 0, 1, 2", 2n],
    [`add ${MAX}, 1`, -MAX - 1n], ["load 99", 0n],
  ])("%s gives %s", (operation, result) => {
    expect(run(`entry:\n%r = ${operation}\nreturn %r`).results).toEqual([result]);
  });

  test("a hash depends on every input and its position, and its results differ", () => {
    const hashes = ["1, 2", "2, 1", "1, 3", "1, 2, 3"].flatMap(
      (inputs) => run(`entry:\n%a, %b = hash ${inputs}\nreturn %a, %b`).results,
    );
    expect(new Set(hashes).size).toBe(8);
  });

  test("a view reads and writes its own bytes only", () => {
    const { results } = run(`entry:
      %x = const 0x11223344
      %x{view high8} = const 0x17f
      add %x{modify, view low8}, 0xc0
      return %x, %x{view high8}`);
    expect(results).toEqual([0x11227f04n, 0x7fn]);
  });

  test("memory is shared between functions, and prints are collected in order", () => {
    const { output } = runText(`function @main {
    entry:
      store 8, 41
      call @bump
      %x = load 8
      print %x, 1
      return
    }
    function @bump {
    entry:
      %x = load 8
      print %x
      add %x{modify}, 1
      store 8, %x
      return
    }`);
    expect(output).toEqual([[41n], [42n, 1n]]);
  });
});

describe("control", () => {
  const taken = (terminator, n) =>
    run(`entry(%n):\n${terminator}\nend:\nreturn`, { arguments: [n] }).edgeCounts.indexOf(1);

  test("a branch takes its first edge unless its input is zero", () => {
    expect([5, -1, 0].map((n) => taken("branch %n -> end, end", n))).toEqual([0, 0, 1]);
  });

  test("a switch takes its last edge for any input out of range", () => {
    const edges = [0, 1, 2, 3, -1].map((n) => taken("switch %n -> end, end, end", n));
    expect(edges).toEqual([0, 1, 2, 2, 2]);
  });

  test("block arguments pass in parallel, and edges are counted", () => {
    const result = run(
      `entry(%a, %b, %n):\nloop %n{modify} -> entry(%b, %a, %n), end\nend:\nreturn %a, %b`,
      { arguments: [1, 2, 4] },
    );
    expect(result).toMatchObject({ results: [2n, 1n], edgeCounts: [3, 1], threw: false });
    expect(result.counts).toMatchObject({ instructions: 5, edges: 4 });
  });

  test("without parameters, arguments arrive in the machine's registers", () => {
    expect(run("entry:\nreturn $rsi, $rdi", { arguments: [1, 2n] }).results).toEqual([2n, 1n]);
  });

  const FAIL = "function @fail {\nentry:\nthrow 13\n}";
  test("a throw goes to the handler, where the call has given no result", () => {
    const main = `function @main {
    entry:
      %r = const 1
      %r = call @fail -> fine, handler{exception}
    fine:
      return 0
    handler:
      return %r
    }`;
    expect(runText(`${main}\n${FAIL}`)).toMatchObject({ results: [1n], threw: false });
  });

  test("a throw that nothing catches ends the run", () => {
    const result = runText(`function @main {\nentry:\ncall @fail\nprint 1\nreturn\n}\n${FAIL}`);
    expect(result).toMatchObject({ results: [13n], threw: true, output: [] });
  });

  test("setjmp returns zero, and then what longjmp gives", () => {
    const { output } = run(`entry:
      %again = setjmp
      print %again
      branch %again -> end, leap
    leap:
      longjmp 9
    end:
      return`);
    expect(output).toEqual([[0n], [9n]]);
  });
});

describe("allocated code", () => {
  const allocated = (body) =>
    runText(
      `allocated function @main {
        frame size 8 align 8
        slot [0] size 8 align 8 at 0
      ${body}
      }
      function @idle {\nentry:\nreturn\n}`,
      { arguments: [5] },
      genericMachine(4),
    );

  test("counts what runs, and not a copy that stays in place", () => {
    const { results, counts } = allocated(`entry(%x@r0):
      %k@r1 = const 3
      + store.8 [0], r0, %x
      %same@r0 = copy %x@r0
      %y@r1 = copy %x@r0
      + move.8 r2, r1, %y
      + recompute.8 r1, %k
      + swap.8 r1, r2
      add %x@[0]{modify, stack}, %k@r2
      jump -> end
      + edge 0: load.8 r3, [0], %x
    end:
      return %x@r3, %y@r1`);
    expect(results).toEqual([8n, 5n]);
    const expected = {
      instructions: 5,
      loads: 2,
      stores: 2,
      moves: 2,
      recomputations: 1,
      edges: 1,
    };
    expect(counts).toEqual(expected);
  });

  test.each([
    ["call @idle", "r0", false],
    ["call @idle", "r3", true],
    ["nop [clobbers $r3]", "r3", false],
    ["nop [clobbers $r3]", "r0", true],
  ])("after %s, a value in %s survives: %s", (instruction, register, survives) => {
    const { results } = allocated(`entry(%x@${register}):\n${instruction}\nreturn %x@${register}`);
    expect(results[0] === 5n).toBe(survives);
  });
});

test.each([
  ["%r = div 1, 0", /instruction 0 .*division by zero/],
  ["%r = add 1", "it takes 2 inputs, not 1"],
  ["%r, %s = add 1, 2", "it gives only 1 results"],
  ["frobnicate", "frobnicate is not an executable operation"],
  ["call @absent", "there is no function absent"],
  ["call 1", "it names no function"],
  ["call @main", "calls nest 1000 deep"],
  ["longjmp 1", "longjmp found no setjmp"],
  ["jump -> entry\nend:", "instruction limit"],
  ["jump\nend:", "no edge to take"],
])("%j is an error", (code, message) => {
  expectError(
    () => run(`entry:\n${code}\nreturn`, { maxInstructions: 5000 }),
    "execution",
    message,
  );
});

test("the wrong number of arguments is an error", () => {
  expectError(() => run("entry(%a):\nreturn", { arguments: [1, 2] }), "execution", "takes 1");
});

test.each([
  [{ arguments: [1.5] }, "the argument 1.5 is not an integer"],
  [{ arguments: [1], maxInstructions: -1 }, "maxInstructions"],
])("the options %j are refused", (options, message) => {
  expectError(() => run("entry(%a):\nreturn", options), "invalid-option", message);
});
