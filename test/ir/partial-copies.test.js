// A copy that narrows or widens its value leaves two values with different contents.

import { describe, expect, test } from "vitest";
import { allocate, check, x86_64 } from "../../src";
import { parseIr } from "../../src/formats";
import { expectError } from "../support/expectations.js";
import { ALLOCATORS, allocateChecked, parseFunction, runBoth } from "../support/prove.js";

const registers = x86_64.classes.gpr.registers;
const MACHINE = { ...x86_64, classes: { ...x86_64.classes, half: { registers, size: 4 } } };
const WIDE = 0x1111111122222222n;

describe("the checker", () => {
  function checkWith(body) {
    const frame = "frame size 8 align 8\nslot [0] size 8 align 8 at 0";
    const text = `allocated function @subject {\n${frame}\nentry(%x@rax):\n${body}\n}`;
    const [{ fn, assignment }] = parseIr(text).functions;
    check(fn, MACHINE, assignment);
  }

  const WHOLE = "%y@rcx = copy %x@rax";
  describe.each([
    ["a view", "%y@rcx = copy %x@rax{view low32} [copy]"],
    ["a narrower class", "%y:half@rcx = copy %x@rax"],
  ])("after a copy of %s", (_, partial) => {
    test.each([
      "return %x@rcx",
      "return %y@rax",
      "+ store.8 [0], rax\n+ store.8 [0], rcx\nreturn %x@[0]{stack}",
    ])("refuses %j, which is right after a whole copy", (rest) => {
      checkWith(`${WHOLE}\n${rest}`);
      expectError(() => checkWith(`${partial}\n${rest}`), "wrong-allocation", "but on some path");
    });

    test("accepts both values where the copy is dropped", () => {
      expect(() =>
        checkWith(`${partial.replace("rcx", "rax")}\nreturn %x@rax, %y@rax`),
      ).not.toThrow();
    });
  });
});

describe.each(ALLOCATORS)("%s", (allocator) => {
  test.each([
    ["narrows to a view", "%y = copy %x{view low32} [copy]"],
    ["narrows to a class", "%y:half = copy %x"],
    ["narrows and widens", "%z:half = copy %x\n%y = copy %z"],
  ])("keeps the source of a copy that %s", (_, copy) => {
    const everything = registers.filter((name) => name !== "rsp").map((name) => `$${name}`);
    const fn = parseFunction(`function @subject {
      entry(%x):
        print %x{stack}
        ${copy}
        nop [clobbers ${everything.join(" ")}]
        print %y{view low32}
        return %x
      }`);
    const allocation = allocateChecked(fn, MACHINE, { allocator });
    expect(runBoth(fn, MACHINE, allocation, { arguments: [WIDE] }).results).toEqual([WIDE]);
  });
});

const copying = (source) =>
  parseFunction(`function @f {\nentry(%x):\n%y = copy ${source}\nreturn %y\n}`);

test("a copy of a view is an ordinary instruction, unless it says otherwise", () => {
  expect(copying("%x{view low8}").instruction(0).copy).toBeUndefined();
  expect(copying("%x{view low8} [copy]").instruction(0).copy).toBe(true);
});

test("a copy of a high byte cannot be dropped, and is refused", () => {
  const fn = copying("%x{view high8} [copy]");
  expectError(() => allocate(fn, x86_64), "invalid-function", "only a view of the low bytes");
});
