// What the builder, machines and options refuse, and how they say it.

import { describe, expect, test } from "vitest";
import * as api from "../../src";
import { expectError } from "../support/expectations.js";

const { allocate, check, def, FunctionBuilder, genericMachine, literal, modify, use, x86_64 } = api;
const [A, B, VECTOR] = [0, 1, 2];
const [ENTRY, TAKES_ONE] = [0, 1];

/** A builder in its entry block, with the values and blocks above. */
function start() {
  const builder = new FunctionBuilder("f");
  builder.value("gpr", "a");
  builder.value("gpr", "b");
  builder.value("xmm", "vector");
  builder.block([], "entry");
  builder.begin(builder.block([B], "exit"));
  builder.end("return");
  builder.begin(ENTRY);
  return builder;
}

function functionWith(operands, facts) {
  const builder = start();
  builder.emit("op", operands, facts);
  builder.end("return");
  return builder.build();
}

describe("the builder", () => {
  const stack = { place: "stack" };
  test.each([
    ["9 is not one of its values", [use(9)]],
    ["undefined is not one of its values", [use(undefined)]],
    ["must come from use, def, modify or literal", [{ role: "read", value: A }]],
    ["unknown place heap", [use(A, { place: "heap" })]],
    ["early, which only a write can be", [use(A, { early: true })]],
    ["late, which only a use can be", [def(A, { late: true })]],
    ["both fixed to a register and allowed on the stack", [use(A, { fixed: "rax", place: "any" })]],
    ["physical register, which takes no constraint", [use("rax", { class: "gpr" })]],
    ["only a whole definition can be", [use(A, { tiedTo: 1 }), use(B)]],
    ["only a whole definition can be", [def(A, { tiedTo: 1, view: "low8" }), use(B)]],
    ["tied to operand 5, which is not a use", [def(A, { tiedTo: 5 })]],
    ["tied to operand 1, which is not a use", [def(A, { tiedTo: 1 }), literal(1)]],
    ["tied to a late use", [def(A, { tiedTo: 1 }), use(B, { late: true })]],
    ["tied on the stack", [def(A, { tiedTo: 1 }), use(B, stack)]],
    ["tied to the same use", [def(A, { tiedTo: 2 }), def(B, { tiedTo: 2 }), use(B)]],
    ["writes one value twice", [def(A), modify(A)]],
    ["the old and the new contents", [def(A, stack), use(A, { ...stack, late: true })]],
    ["a copy has one definition and then one use", [use(A), def(B)], { copy: true }],
    ["a copy cannot clobber", [def(A), use(B)], { copy: true, clobbers: ["rax"] }],
    ["a cheap instruction has one whole result", [def(A), def(B)], { cheap: true }],
  ])("refuses an instruction and adds nothing: %s", (message, operands, facts) => {
    const builder = start();
    const error = expectError(
      () => builder.emit("op", operands, facts),
      "invalid-function",
      message,
    );
    expect(error.position.function).toBe("f");
    builder.end("return");
    expect(builder.build().instructionCount).toBe(2);
  });

  const edge = (kind, rest) => ({ target: ENTRY, kind, ...rest });
  test.each([
    ["7 is not one of its blocks", [], [7]],
    ["block exit takes 1 arguments, not 0", [], [TAKES_ONE]],
    ["9 is not one of its values", [], [{ target: TAKES_ONE, arguments: [9] }]],
    ["unknown kind sideways", [], [edge("sideways")]],
    ["a weight to all of its edges or to none", [], [edge("normal", { weight: 1 }), ENTRY]],
    ["weight -1 is not", [], [edge("normal", { weight: -1 })]],
    ["weight NaN is not", [], [edge("normal", { weight: NaN })]],
    [
      "do not exist on an exception edge",
      [def(A)],
      [edge("exception", { target: 1, arguments: [A] })],
    ],
    ["an indirect jump cannot have results", [def(A)], [edge("indirect")]],
    ["an indirect jump cannot throw", [], [edge("indirect"), edge("exception")]],
    ["the end of a block cannot", [], [], { returnsTwice: true }],
  ])("refuses the end of a block and adds nothing: %s", (message, operands, edges, facts) => {
    const builder = start();
    expectError(() => builder.end("op", operands, edges, facts), "invalid-function", message);
    builder.end("return");
    expect(builder.build()).toMatchObject({ instructionCount: 2, edgeCount: 0 });
  });

  test.each([
    ["it has no block", () => new FunctionBuilder("f").build()],
    ["block entry has no end", (builder) => builder.build()],
    ["block entry has no end", (builder) => builder.begin(builder.block())],
    ["is outside any block", (builder) => (builder.end("return"), builder.emit("op"))],
    ["block exit is already filled", (builder) => (builder.end("return"), builder.begin(1))],
    ["one value as two parameters", (builder) => builder.block([A, A])],
  ])("refuses calls out of order: %s", (message, misuse) => {
    expectError(() => misuse(start()), "invalid-function", message);
  });

  test("refuses a literal that is a fraction", () => {
    expectError(() => literal(1.5), "invalid-function", "1.5 is not an integer");
  });

  test("a function gives back what was put in, and later building does not change it", () => {
    const builder = start();
    const operands = [
      def(A, { tiedTo: 1, early: true }),
      use(B, { fixed: "rcx", view: "low8" }),
      modify(VECTOR, { place: "any" }),
      use("rsp", { late: true }),
      literal(-5),
      literal("symbol"),
    ];
    const facts = { call: true, clobbers: ["rbx"], line: 12 };
    const instruction = builder.emit("op", operands, facts);
    const successor = { target: TAKES_ONE, arguments: [A], weight: 3, kind: "indirect" };
    builder.end("go", [], [successor]);
    const fn = builder.build();
    builder.value();
    builder.reserve("rbp");
    expect(fn.instruction(instruction)).toEqual({ opcode: "op", operands, ...facts });
    expect(fn.edge(0)).toEqual({ source: ENTRY, ...successor });
    expect(fn.value(VECTOR)).toEqual({ name: "vector", class: "xmm" });
    expect(fn.block(TAKES_ONE)).toMatchObject({ name: "exit", parameters: [B], edges: [] });
    expect(fn.blocksInLayout()).toEqual([TAKES_ONE, ENTRY]);
    expect(fn).toMatchObject({ valueCount: 3, reserved: [] });
  });
});

describe("a function that does not suit its machine", () => {
  /** `allocate` and `check` must refuse it in the same words. */
  function expectInvalid(fn, machine, message) {
    const error = expectError(() => allocate(fn, machine), "invalid-function", message);
    expectError(() => check(fn, machine, { location() {} }), "invalid-function", error.message);
    return error;
  }

  test.each([
    ["has no register r99", [def(A, { fixed: "r99" })]],
    ["has no register r99", [use("r99")]],
    ["has no register r99", [], { clobbers: ["r99"] }],
    ["has no register class mask", [def(A, { class: "mask" })]],
    ["has no view low4", [use(A, { view: "low4" })]],
    ["rsi has no view high8", [use(A, { fixed: "rsi", view: "high8" })]],
    ["rsp is reserved", [def(A, { fixed: "rsp" })]],
    ["cannot hold its value", [def(A, { fixed: "xmm0" })]],
    ["cannot hold its value", [def(VECTOR, { tiedTo: 1 }), use(A)]],
    ["cannot hold its value", [use(A, { fixed: "rsi", class: "abcd" })]],
    ["cannot hold its value", [use(A, { fixed: "eflags" })]],
    ["cannot hold its value", [use(VECTOR, { class: "gpr", place: "any" })]],
    ["cannot hold its value", [use(VECTOR, { view: "low8", place: "stack" })]],
  ])("%s", (message, operands, facts) => {
    const fn = functionWith(operands, { ...facts, line: 7 });
    const { position } = expectInvalid(fn, x86_64, message);
    expect(position).toMatchObject({ function: "f", instruction: 1, line: 7 });
  });

  test.each([
    ["itself", [use(VECTOR, { fixed: "a" })]],
    ["through a tied result", [def(A, { tiedTo: 1, fixed: "a" }), use(VECTOR)]],
    ["through a tied use", [def(VECTOR, { tiedTo: 1 }), use(A, { fixed: "a" })]],
  ])("a value that is fixed, %s, to a register too narrow for it", (_, operands) => {
    const gpr = { registers: ["a", "b"], size: 8 };
    const classes = { gpr, xmm: { registers: ["b"], size: 16 } };
    const machine = { name: "uneven", registers: gpr.registers, classes };
    expectInvalid(functionWith(operands), machine, "cannot hold its value");
  });

  test.each(["exception", "indirect"])(
    "%s edges that pass different values to one block",
    (kind) => {
      const builder = start();
      builder.end(
        "go",
        [],
        [A, B].map((value) => ({ target: TAKES_ONE, arguments: [value], kind })),
      );
      expectInvalid(builder.build(), x86_64, "pass different arguments to one block");
    },
  );

  test("a value of an unknown class", () => {
    expectInvalid(functionWith([def(VECTOR)]), genericMachine(4), "%vector has the class xmm");
  });

  test("an argument of another class than its parameter", () => {
    const builder = start();
    builder.end("jump", [], [{ target: TAKES_ONE, arguments: [VECTOR] }]);
    expectInvalid(builder.build(), x86_64, "%vector to %b");
  });

  test("an unknown register that it reserves", () => {
    const builder = start();
    builder.reserve("fp");
    builder.end("return");
    expectInvalid(builder.build(), x86_64, "reserves fp");
  });
});

describe("a machine", () => {
  const gpr = { registers: ["a", "b"], size: 8 };
  const many = Array.from({ length: 33 }, (_, index) => `r${index}`);
  const fn = functionWith([]);
  test.each([
    ["an object with a name", { name: undefined }],
    ["unknown field calleSaved", { calleSaved: [] }],
    ["registers must be a list", { registers: "a b" }],
    ["registers lists a twice", { registers: ["a", "b", "a"] }],
    ["reserved names the unknown register c", { reserved: ["c"] }],
    ["calleeSaved must be a list", { calleeSaved: [1] }],
    ["classes must be an object", { classes: [gpr] }],
    ["class gpr needs a size", { classes: { gpr: { ...gpr, size: 0 } } }],
    ["class gpr is empty", { classes: { gpr: { ...gpr, registers: [] } } }],
    ["class gpr names the unknown register c", { classes: { gpr: { ...gpr, registers: ["c"] } } }],
    ["view low needs a size", { views: { low: { size: 1, offset: -1, names: {} } } }],
    ["view low needs names", { views: { low: { size: 1 } } }],
    ["view low names the unknown register c", { views: { low: { size: 1, names: { c: "cl" } } } }],
    ["the limit is 32", { registers: many, classes: { gpr: { registers: many, size: 8 } } }],
  ])("%s", (message, changes) => {
    const machine = { name: "toy", registers: ["a", "b"], classes: { gpr }, ...changes };
    expectError(() => allocate(fn, machine), "invalid-machine", message);
  });

  test.each([undefined, null, "x86-64"])("%s is no machine", (machine) => {
    expectError(() => allocate(fn, machine), "invalid-machine", "an object with a name");
  });

  test("the built-in ones survive JSON", () => {
    const text = (machine) =>
      JSON.stringify(allocate(functionWith([def(A)]), machine).location(1, 0));
    for (const machine of [x86_64, api.i386]) {
      expect(text(JSON.parse(JSON.stringify(machine)))).toBe(text(machine));
    }
  });
});

describe("options and handles", () => {
  const fn = functionWith([def(A)]);
  const allocation = allocate(fn, x86_64);
  test.each([
    ["unknown allocator best", () => allocate(fn, x86_64, { allocator: "best" })],
    ["unknown allocator toString", () => allocate(fn, x86_64, { allocator: "toString" })],
    ["unknown backend gpu", () => allocate(fn, x86_64, { backend: "gpu" })],
    ["1 to 32 registers, not 0", () => genericMachine(0)],
    ["1 to 32 registers, not 33", () => genericMachine(33)],
    ["to 1.5 registers", () => api.limitRegisters(x86_64, 1.5)],
    ["its machine and an assignment", () => check(fn, x86_64)],
    ["no value 3", () => fn.value(3)],
    ["no block -1", () => fn.block(-1)],
    ["no instruction 3", () => fn.instruction(3)],
    ["no edge 0", () => allocation.editsOn(0)],
    ["no operand 1", () => allocation.location(1, 1)],
    ["no parameter 0", () => allocation.parameterLocation(0)],
    ["no instruction 0.5", () => allocation.editsBefore(0.5)],
  ])("%s", (message, misuse) => {
    expectError(misuse, "invalid-option", message);
  });

  test("a builder in place of its function", () => {
    for (const misuse of [
      () => allocate(start(), x86_64),
      () => check(start(), x86_64, allocation),
      () => api.interpret(fn, x86_64),
      () => api.lint(start()),
    ]) {
      expectError(misuse, "invalid-function", "build()");
    }
  });
});
