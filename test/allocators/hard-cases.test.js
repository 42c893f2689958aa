// Small functions of the kinds that have broken production allocators, for every allocator.

import { describe, expect, test } from "vitest";
import { allocate, genericMachine, i386, limitRegisters, x86_64 } from "../../src";
import { expectError } from "../support/expectations.js";
import { ALLOCATORS, allocateChecked, parseFunction, runBoth } from "../support/prove.js";
import { CALLEES } from "../support/random-function.js";

const names = (count, stem = "v") => Array.from({ length: count }, (_, at) => `%${stem}${at}`);
const lines = (items, write) => items.map(write).join("\n");
const define = (values) => lines(values, (value, at) => `${value} = hash %n, ${at}`);
const show = (values) => lines(values, (value) => `print ${value}`);
const functionOf = (body) => parseFunction(`function @hard {\n${body}\n}`);

function swappable(machine) {
  return { ...machine, classes: { gpr: { ...machine.classes.gpr, swappable: true } } };
}

/** Machines with these numbers of registers, with and without an exchange instruction. */
function machinesOf(...counts) {
  return counts.map(genericMachine).flatMap((machine) => [machine, swappable(machine)]);
}

const SIX = names(6);
const rotated = (values, by) => [...values.slice(by), ...values.slice(0, by)];

/** The body of a function of `%n`, and its machines. Each is run for several `%n`. */
const CASES = {
  "a loop rotates more block parameters than there are registers": [
    `entry(%n):
      ${define(SIX)}
      jump -> again(${SIX})
    again(${names(6, "p")}):
      print %p0
      loop %n{modify} -> again(${rotated(names(6, "p"), 1)}), done
    done:
      ${show(names(6, "p"))}
      return`,
    machinesOf(1, 2, 3, 6, 7),
  ],
  "a loop permutes parameters in two cycles, with every register in use at the branch": [
    `entry(%n):
      ${define(SIX)}
      jump -> again(${SIX})
    again(${names(6, "p")}):
      loop %n{modify} -> body, done
    body:
      print %p0{stack}, %p3{stack}
      jump %p1, %p2, %p4 -> again(%p1, %p2, %p0, %p4, %p5, %p3)
    done:
      ${show(names(6, "p"))}
      return`,
    machinesOf(3, 4),
  ],
  "a loop rotates values by copies": [
    `entry(%n):
      ${define(SIX)}
      jump -> again
    again:
      %first = copy %v0
      ${lines(SIX, (value, at) => `${value} = copy ${SIX[at + 1] ?? "%first"}`)}
      loop %n{modify} -> again, done
    done:
      ${show(SIX)}
      return`,
    machinesOf(1, 2, 3, 7, 8),
  ],
  "fixed operands want a cycle of all the registers": [
    `entry(%n):
      ${define(names(3))}
      print %v0{fixed r0}, %v1{fixed r1}, %v2{fixed r2}
      print %v0{fixed r1}, %v1{fixed r2}, %v2{fixed r0}
      print %v0{fixed r2}, %v1{fixed r1}, %v2{fixed r0}
      return %n`,
    machinesOf(3, 4),
  ],
  "a use and a definition are fixed to one register while the used value lives on": [
    `entry(%n):
      %a{fixed r0} = hash %n{fixed r0}
      %b{fixed r0} = hash %a{fixed r0}
      %c{fixed r0} = hash %n{fixed r0}
      ${show(["%a", "%b", "%c", "%n"])}
      return`,
    machinesOf(1, 2, 4),
  ],
  "a division has fixed inputs and results, and all of them live on": [
    `entry(%n):
      ${define(names(3))}
      %q{fixed rax}, %r{fixed rdx, early} = hash %v0{fixed rax}, %v1{late}, %v2{fixed rcx}
      ${show(["%q", "%r", ...names(3)])}
      return`,
    [x86_64, limitRegisters(x86_64, 4)],
  ],
  "early definitions keep clear of their inputs": [
    `entry(%n):
      ${define(names(2))}
      %a{early} = hash %v0, %v1
      %b{early}, %c = hash %a, %n
      %b{early} = hash %b, %c
      %d{early, tied 1} = hash %b, %c
      return %d, %b`,
    machinesOf(3, 4),
  ],
  "an early definition that is cheap is needed again under pressure": [
    `entry(%n):
      %k{early} = const 77
      %fixed{early, fixed r1} = const 78
      ${define(SIX)}
      jump -> again
    again:
      ${lines(SIX, (value) => `${value} = hash ${value}, %n`)}
      %a{early} = hash %k
      print %a, %fixed{fixed r0}
      loop %n{modify} -> again, done
    done:
      ${show(SIX)}
      return %k, %fixed`,
    machinesOf(2, 3),
  ],
  "several results, some dead, arrive at full pressure": [
    `entry(%n):
      ${define(names(3))}
      %dead0, %a, %dead1 = hash %v0, %v1, %v2
      %dead2{fixed r2}, %dead3, %dead4{fixed r0} = hash %a
      %b, %dead5{early}, %c{stack}, %dead6{stack} = hash %v0, %v1
      ${show(["%a", "%b", "%c", ...names(3)])}
      return`,
    machinesOf(3, 4),
  ],
  "a branch reads a register that the moves on its edges want": [
    `entry(%n):
      ${define(names(2))}
      %odd = and %n, 1
      branch %odd{fixed r0} -> left(%v0, %v1), right(%v1, %odd)
    left(%a, %b):
      print %a{fixed r0}, %b{fixed r1}
      branch %b{fixed r0} -> right(%a, %b), right(%b, %a)
    right(%c, %d):
      return %c{fixed r0}, %d{fixed r1}`,
    machinesOf(2, 3),
  ],
  "a branch defines a register that the moves on its edges want": [
    `entry(%n):
      ${define(names(2))}
      jump -> again(%n, %v0, %v1)
    again(%count, %a, %b):
      print %a{fixed r0}, %b{fixed r1}
      %left{fixed r0} = loop %count{fixed r1} -> again(%left, %b, %a), done
    done:
      print %a{fixed r0}, %left{fixed r1}
      return %count, %b`,
    machinesOf(2, 3, 4),
  ],
  "a branch defines a value that is spilled on one edge and dead on the other": [
    `entry(%n):
      ${define(SIX)}
      %left = loop %n -> busy, done
    busy:
      %v0 = call @mix, %v1
      ${show([...SIX, "%left"])}
      jump -> done
    done:
      return %v0`,
    machinesOf(1, 2, 4),
  ],
  "conditional back edges go to two headers": [
    `entry(%n):
      ${define(SIX)}
      jump -> outer
    outer:
      %v0 = hash %v1, %v2
      jump -> inner
    inner:
      %v3 = hash %v4, %v0
      loop %n{modify} -> choose, done
    choose:
      %v1 = hash %v3, %v5
      %odd = and %v1, 1
      branch %odd -> outer, inner
    done:
      ${show(SIX)}
      return`,
    machinesOf(2, 3, 8),
  ],
  "several edges go to the same block, with different arguments": [
    `entry(%n):
      ${define(names(3))}
      %way = rem %n, 3
      switch %way -> join(%v0, %v1), join(%v1, %v0), join(%v2, %v2)
    join(%a, %b):
      print %a, %b
      branch %way -> done, done
    done:
      return %a, %v2`,
    machinesOf(2, 3, 8),
  ],
  "a loop has two entries": [
    `entry(%n):
      ${define(SIX)}
      %odd = and %n, 1
      branch %odd -> ping(%v0, %v1), pong(%v2, %v3)
    ping(%a, %b):
      %v4 = hash %a{fixed r0}, %v5
      loop %n{modify} -> pong(%b, %v4), done
    pong(%c, %d):
      %v5 = hash %c{fixed r1}, %v4
      loop %n{modify} -> ping(%d, %v5), done
    done:
      ${show(SIX)}
      return`,
    machinesOf(2, 3, 12),
  ],
  "the entry block is a loop head": [
    `entry(%n):
      ${define(SIX)}
      ${show(SIX)}
      %left{fixed r1} = loop %n{fixed r0} -> entry(%left), done
    done:
      return %n, %v0`,
    machinesOf(2, 3, 8),
  ],
  "unreachable blocks lead into live code": [
    `entry(%n):
      ${define(SIX)}
      jump -> join(%v0)
    lost:
      %v1 = hash %v2, %v3
      branch %v1 -> lost, join(%v4)
    join(%a):
      ${show(SIX)}
      return %a`,
    machinesOf(2, 8),
  ],
  "two throwing calls have one handler": [
    `entry(%n):
      ${define(SIX)}
      %result = hash %n
      %result = call @risky, %n -> second, handler(%v0){exception}
    second:
      %v1 = hash %v1, %result
      %result = call @risky, %result -> done, handler(%v1){exception}
    handler(%which):
      ${show(["%which", "%result", ...SIX])}
      return
    done:
      return %result, %v1`,
    [...machinesOf(2, 4, 16), i386],
  ],
  "a slot is read only after setjmp returns for the second time": [
    `entry(%n):
      ${define(SIX)}
      %again = setjmp
      branch %again -> second, first
    first:
      ${define(names(8, "w"))}
      ${lines(names(8, "w"), (value) => `print ${value}{stack}`)}
      call @leap, %n
      return
    second:
      ${show(SIX)}
      return %again`,
    [...machinesOf(1, 2, 16), x86_64],
  ],
  "the low byte of a spilled value is written, and the value is later read whole": [
    `entry(%n):
      ${define(SIX)}
      %v0{view low8} = hash %v5
      %x = call @mix, %v1
      branch %n -> write, done
    write:
      %v1{view low8} = hash %x
      add %v2{modify, view low16}, %v0{view low8}
      jump -> done
    done:
      ${show(SIX)}
      return`,
    [...machinesOf(2, 8), i386, limitRegisters(x86_64, 4)],
  ],
  "a value is defined on only one path to its use": [
    `entry(%n):
      ${define(SIX)}
      %odd = and %n, 1
      branch %odd -> set, join
    set:
      %maybe = hash %v0
      jump -> join
    join:
      %x = call @mix, %v1
      ${show(SIX)}
      branch %odd -> read, done
    read:
      print %maybe
      jump -> done
    done:
      return %x`,
    machinesOf(1, 2, 16),
  ],
  "a value is read before any definition": [
    `undefined %never
    entry(%n):
      ${define(names(3))}
      jump -> again
    again:
      %ignored = hash %never, %later{fixed r0}
      %ignored = hash %never{stack}, %v0
      %later = hash %v1
      loop %n{modify} -> again, done
    done:
      ${show(names(3))}
      return %later`,
    machinesOf(2, 8),
  ],
};

/** Instructions that two registers cannot serve, where %v0 to %v2 are defined. */
const IMPOSSIBLE = {
  "three inputs": "wide %v0, %v1, %v2",
  "three results": "%a, %b, %c = wide",
  "two inputs and an early result": "%a{early} = wide %v0, %v1",
  "two late inputs and a result": "%a = wide %v0{late}, %v1{late}",
  "two inputs fixed to one register": "wide %v0{fixed r0}, %v1{fixed r0}",
  "two results fixed to one register": "%a{fixed r1}, %b{fixed r1} = wide",
  "a late input with every register clobbered": "wide %v0{late} [clobbers $r0 $r1]",
};

describe.each(ALLOCATORS)("%s", (allocator) => {
  test.each(Object.keys(CASES))("%s", (name) => {
    const [body, machines] = CASES[name];
    const fn = functionOf(body);
    for (const machine of machines) {
      const allocation = allocateChecked(fn, machine, { allocator });
      for (let n = 0; n < 8; n++) {
        runBoth(fn, machine, allocation, { arguments: [n], callees: CALLEES });
      }
    }
  });

  test.each(Object.keys(IMPOSSIBLE))("%s in two registers is an error that names it", (name) => {
    const fn = functionOf(`entry(%n):\n${define(names(3))}\n${IMPOSSIBLE[name]}\nreturn`);
    for (const backend of ["wasm", "js"]) {
      const { position } = expectError(
        () => allocate(fn, genericMachine(2), { allocator, backend }),
        "unsatisfiable",
        /function hard, instruction 3 \(wide /,
      );
      expect(position).toMatchObject({ function: "hard", instruction: 3, line: 6 });
    }
  });
});
