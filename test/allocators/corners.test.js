// Corners of the model where an allocation exists, but only one that is easy to miss.

import { describe, expect, test } from "vitest";
import { allocate, genericMachine, x86_64 } from "../../src";
import { expectError } from "../support/expectations.js";
import { ALLOCATORS, allocateChecked, parseFunction, runBoth } from "../support/prove.js";
import { CALLEES } from "../support/random-function.js";

const functionOf = (body) => parseFunction(`function @corner {\n${body}\n}`);

function machineOf(classes, rest = {}) {
  const registers = [...new Set(Object.values(classes).flatMap((each) => each.registers))];
  return { name: "corner", registers, classes, ...rest };
}

const of = (names, rest = {}) => ({ registers: [...names], size: 8, ...rest });

/** The body of a function of `%n`, and its machine. */
const CASES = {
  "a landing pad reads the register to which the call's result is fixed": [
    `entry(%n):
      %r{fixed rax} = call @risky, %n -> done, pad{exception}
    done:
      return %r
    pad:
      %e = copy $rax
      return %e, %n`,
    x86_64,
  ],
  "a throwing instruction reads a value from the register that it writes": [
    `entry(%n):
      $rbx = hash %n{fixed rbx} -> done, pad{exception}
    done:
      return $rbx
    pad:
      return %n`,
    x86_64,
  ],
  "a handler has a parameter, and the unwinder has the only register": [
    `entry(%n):
      %kept = hash %n
      %r = call @risky, %n -> done, pad(%kept){exception}
    done:
      return %r
    pad(%p):
      %e = copy $r0
      return %p`,
    genericMachine(1),
  ],
  "a value lives across setjmp, whose result has the only register": [
    `entry(%n):
      $r0 = setjmp
      branch $r0 -> second, first
    first:
      %n = hash %n
      call @leap, %n
      return
    second:
      return %n`,
    genericMachine(1),
  ],
  "a tie with a fixed register takes a use outside its class": [
    `entry(%n):
      %x:abcd = hash %n
      %r{tied 1, fixed rsi} = neg %x
      return %r, %x`,
    x86_64,
  ],
  "a constant is wanted outside its class, where it cannot be made": [
    `entry(%n):
      %k:abcd = const 7
      nop [clobbers $rax $rbx $rcx $rdx]
      return %k{fixed rsi}`,
    x86_64,
  ],
  "one value is read twice and modified early, with no register for that": [
    `entry(%n):
      %b = hash %n
      %r{early} = hash %n, %n{any}, %n{modify, any, early}, %b
      return %r, %n`,
    genericMachine(3),
  ],
  "the old and the new contents of a value are both in memory": [
    `entry(%n):
      %b = hash %n
      %n{any, early} = hash %n{any}, %b
      %n{stack} = hash %n{any, late}, %b{late}
      return %n`,
    genericMachine(1),
  ],
  "an operand must fold, though it is in a register, or a constant": [
    `entry(%n):
      %k = const 7
      %b = hash %n
      print %b{any}, %n [folds]
      print %n, %k{any} [folds]
      return %b`,
    genericMachine(1),
  ],
  "an operand must fold, and one of another bank may": [
    `entry(%n):
      %f:float{stack} = hash 1
      %b = hash %n
      print %f{any}, %b{any}, %n [folds]
      return`,
    machineOf({ float: of("f"), gpr: of("a") }),
  ],
  "only the other use of a commuting instruction suits its result": [
    `entry(%n):
      %x:left = hash %n
      %y:right = hash %x
      %sum:right{tied 1} = add %x, %y [commutes]
      return %sum`,
    machineOf({ gpr: of("ab"), left: of("a"), right: of("b") }),
  ],
  "a commuting result must leave the use that it could have modified": [
    `entry(%n):
      %k = const 7
      %n{tied 1} = add %n{any}, %k [commutes]
      return %n`,
    genericMachine(1),
  ],
  "values of a class with no register on offer trade slots": [
    `entry(%n):
      %x:rare{stack}, %y:rare{stack} = hash %n
      jump -> again(%x, %y)
    again(%p:rare, %q:rare):
      print %p{stack}, %q{fixed b}
      loop %n{modify} -> again(%q, %p), done
    done:
      return`,
    machineOf({ gpr: of("ab"), rare: of("b") }, { withheld: ["b"] }),
  ],
};

const CROSSING = functionOf(`entry:
  %x{fixed a}, %y{fixed c}, %p{fixed b}, %q{fixed d} = hash 1
  return %x{fixed c}, %y{fixed a}, %p{fixed b}, %q{fixed d}`);
const swappable = (names, size = 8) => of(names, { swappable: true, size });

describe.each(ALLOCATORS)("%s", (allocator) => {
  test.each(Object.keys(CASES))("%s", (name) => {
    const [body, machine] = CASES[name];
    const fn = functionOf(body);
    const allocation = allocateChecked(fn, machine, { allocator });
    for (let n = 0; n < 4; n++)
      runBoth(fn, machine, allocation, { arguments: [n], callees: CALLEES });
  });

  test("the result of a copy needs its register, though it equals a source that may fold", () => {
    const fn = functionOf(`entry(%n):
      $r0 = hash
      %n = copy %n{any} [copy, folds]
      return $r0`);
    expectError(() => allocate(fn, genericMachine(1), { allocator }), "unsatisfiable", "(copy");
  });

  test.each([
    ["one class has both", { ac: swappable("ac") }, true],
    ["each is in a class of its own", { ab: swappable("ab"), cd: swappable("cd") }, false],
    ["their class is narrower than the values", { ac: swappable("ac", 4) }, false],
  ])("two registers trade values where %s", (_, classes, swaps) => {
    const machine = machineOf({ gpr: of("abcd"), ...classes });
    const allocation = allocateChecked(CROSSING, machine, { allocator });
    expect(allocation.editsBefore(1).some(({ kind }) => kind === "swap")).toBe(swaps);
    runBoth(CROSSING, machine, allocation);
  });
});
