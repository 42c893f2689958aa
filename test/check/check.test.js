// Each rule of the checker, by a small corruption of an allocation that it accepts.

import { describe, expect, test } from "vitest";
import { check } from "../../src";
import { parseIr } from "../../src/formats";
import { expectError } from "../support/expectations.js";

const GENERAL = ["a", "b", "c", "d", "s", "t", "held", "sp"];
const MACHINE = {
  name: "toy",
  registers: [...GENERAL, "f", "g", "h", "i"],
  classes: {
    gpr: { registers: GENERAL, size: 8, swappable: true },
    low: { registers: ["a", "b"], size: 8 },
    half: { registers: GENERAL, size: 4 },
    exchanging: { registers: ["f", "h"], size: 16, swappable: true },
    apart: { registers: ["g", "i"], size: 16, swappable: true },
    short: { registers: ["h", "i"], size: 8, swappable: true },
    float: { registers: ["f", "g", "h", "i"], size: 16 },
  },
  views: { low8: { size: 1, names: { a: "al", b: "bl" } } },
  reserved: ["sp"],
  withheld: ["held"],
  calleeSaved: ["s", "t"],
};
const FRAME = `
  frame size 24 align 8
  slot [0] size 8 align 8 at 0
  slot [1] size 8 align 8 at 8
  slot [2] size 4 align 4 at 16
  saves s`;

/** A correct body, and its corruptions: what to replace, with what, and the expected message. */
// prettier-ignore
const SUBJECTS = {
  "frames and parameters": [`
    entry(%x@a, %y@b, %z@[0]):
      return %x@a, %y@b, %z@[0]{stack}`,
    ["8 at 8", "8 at 0", "the slot at offset 0 overlaps another slot"],
    ["frame size 24", "frame size 16", "the slot at offset 16 lies outside the frame"],
    ["4 at 16", "4 at 18", "the slot at offset 18 is misaligned"],
    ["24 align 8", "24 align 4", "is misaligned"],
    ["%y@b, %z@[0])", "%y@a, %z@[0])", "parameter %y arrives in a, which another parameter has too"],
    ["(%x@a", "(%x@f", "parameter %x arrives in f, which is not in the class gpr"],
    ["(%x@a", "(%x@sp", "parameter %x arrives in sp, which is not on offer"],
    ["(%x@a", "(%x@held", "parameter %x arrives in held, which is not on offer"],
    ["(%x@a", "(%x@t", "parameter %x arrives in t, which is callee-saved"],
    ["@[0])", "@[2])", "parameter %z arrives in slot 2, which holds 4 bytes where 8"],
    ["(%x@a", "(%x@c", /instruction 0 .*reads %x from a.*not there when the function is entered/],
    ["(%x@a", "(%x", /instruction 0 .*reads %x from a.*not there when the function is entered/],
  ],
  "operand constraints": [`
      reserve $d
    entry:
      %x@a{fixed a}, %y:low@b, %z@[0]{stack}, %w@s = make
      read %x@a{class low}, %y@b{view low8}, %z@[0]{any}, %w@s
      %h@held{fixed held} = make
      read %x@a{view low8}, $sp [clobbers $s]
      return`,
    ["%w@s = ", "%w = ", /instruction 0 .*%w is in no location/],
    ["%w@s = ", "%w@[1] = ", /instruction 0 .*%w is in slot 1, but it must be in a register/],
    ["%z@[0]{stack}", "%z@c{stack}", /instruction 0 .*%z is in c, but it must be on the stack/],
    ["%z@[0]{stack}", "%z@[7]{stack}", /instruction 0 .*%z is in slot 7, which does not exist/],
    ["%z@[0]{any}", "%z@[2]{any}", /instruction 1 .*%z is in slot 2, which holds 4 bytes/],
    ["%x@a{fixed a}", "%x@c{fixed a}", /instruction 0 .*%x is in c, but it is fixed to a/],
    ["%y:low@b", "%y:low@c", /instruction 0 .*%y is in c, which is not in the class low/],
    ["%x@a{class", "%x@c{class", /instruction 1 .*%x is in c, which is not in the class low/],
    ["%w@s = ", "%w@nowhere = ", /instruction 0 .*%w is in nowhere, which is not in the class/],
    ["%x@a{view", "%x@c{view", /instruction 3 .*%x is in c, which has no view low8/],
    ["%w@s = ", "%w@t = ", /instruction 0 .*%w is in t, which is callee-saved and not listed/],
    ["%w@s = ", "%w@sp = ", /instruction 0 .*%w is in sp, which is not on offer/],
    ["%w@s = ", "%w@held = ", /instruction 0 .*%w is in held, which is not on offer/],
    ["%w@s = ", "%w@d = ", /instruction 0 .*%w is in d, which is not on offer/],
    ["clobbers $s", "clobbers $t", /instruction 3 .*clobbers t, which toy has callees save/],
  ],
  "operands that overlap": [`
    entry(%x@a, %y@b):
      %t@a{tied 1} = two %x@a, %y@b
      %e@c{early}, %r@a = three %t@a, %y@b{late} [clobbers $d]
      return %e@c, %r@a`,
    ["%t@a{tied", "%t@c{tied", /instruction 0 .*%t is in c, but it is tied to an operand in a/],
    ["%r@a =", "%r@c =", /instruction 1 .*%e is in c, where %r is written as well/],
    ["%r@a =", "%r@b =", /instruction 1 .*%r is in b, where it overwrites the late use of %y/],
    ["%e@c{early}, %r@a", "%e@a{early}, %r@c", /instruction 1 .*%e is in a, .* before %t is read/],
    ["clobbers $d", "clobbers $b", /instruction 1 .*%y is in b, which is clobbered before this late/],
    ["clobbers $d", "call", /instruction 1 .*%y is in b, which is clobbered before this late/],
  ],
  "ties with fixed registers": [`
    entry(%x:low@a, %y@[0]):
      + move.8 c, a, %x
      %r@c{tied 1, fixed c} = one %x@c
      + load.8 a, [0], %y
      %s@a{tied 1, any} = two %y@a{any}
      + store.8 [1], a, %s
      %h@held{fixed held} = make
      %t:low@held{tied 1} = three %h@held{fixed held}
      return`,
    ["one %x@c", "one %x@c{class low}", /instruction 0 .*%x is in c, which is not in the class low/],
    ["tied 1, fixed c", "tied 1", /instruction 0 .*%x is in c, which is not in the class low/],
    ["a{tied 1, any} = two %y@a", "[0]{tied 1, any} = two %y@[0]", /instruction 1 .*a tied result must be in a register/],
    ["%h@held{fixed held}\n", "%h@held\n", /instruction 3 .*%t is in held, which is not in the class low/],
  ],
  "swaps": [`
    entry(%x:float@f, %y:float@h):
      + swap.16 f, h
      + swap.8 i, g
      return %x@h, %y@f`,
    ["swap.16 f, h", "swap.16 f, g", /instruction 0 .*exchanges f and g, which the machine cannot do/],
    ["swap.8 i, g", "swap.16 i, h", /instruction 0 .*exchanges i and h, which the machine cannot do/],
  ],
  "physical registers at a landing pad": [`
    entry:
      $s = make
      nop
      %r@a{fixed a} = call @f -> next, pad{exception}
    next:
      return %r@a
    pad:
      return $a, $s`,
    ["nop", "%x@s = make", /instruction 4 .*reads \$s from s.*overwritten by instruction 1/],
  ],
  "instructions that commute or fold": [`
    entry(%x@a, %y@b, %m@[0], %n@c):
      + store.8 [1], c, %n
      %t@b{tied 1} = add %x@a, %y@b [commutes]
      compare %m@[0]{any}, %n@c{any} [folds]
      return %t@b`,
    [" [commutes]", "", /instruction 0 .*%t is in b, but it is tied to an operand in a/],
    ["%t@b{tied", "%t@d{tied", /instruction 0 .*%t is in d, but it is tied to an operand in a/],
    ["%y@b [", "%y@b{fixed b} [", /instruction 0 .*%t is in b, but it is tied/],
    ["add %x@a", "add %x@a{class low}", /instruction 0 .*%t is in b, but it is tied/],
    ["%n@c{any}", "%n@[1]{any}", /instruction 1 .*%n is in slot 1, but another operand is in a slot/],
  ],
  "edits": [`
    entry(%x@a, %y@b, %u:float@f):
      + store.8 [0], a, %x
      + move.8 s, b, %y
      + move.16 g, f, %u
      read %u@g
      call @f
      + load.8 c, [0], %x
      + swap.8 c, s
      return %x@s, %y@c`,
    ["move.8 s, b", "move.8 t, b", /instruction 0 .*move of %y before it writes t, .*callee-saved/],
    ["move.8 s, b", "move.8 sp, b", /instruction 0 .*move of %y .*writes sp, which is not on offer/],
    ["move.8 s, b", "move.8 held, b", /instruction 0 .*move of %y .*held, which is not on offer/],
    ["move.8 s, b", "move.16 s, b", /instruction 0 .*move of %y before it takes 16 bytes in b/],
    ["move.8 s, b", "move.8 s, q", /instruction 0 .*move of %y .*names q, which toy does not have/],
    ["move.8 s, b", "move.8 g, b", /instruction 0 .*move of %y .*joins b and g/],
    ["move.16 g, f", "swap.16 g, f", /instruction 0 .*swap of %u .*which the machine cannot do/],
    ["store.8 [0]", "store.8 [9]", /instruction 0 .*store of %x .*slot 9, which does not exist/],
    ["c, [0]", "c, [2]", /instruction 2 .*load of %x .*slot 2, which holds 4 bytes/],
    ["+ store.8 [0], a, %x", "", /instruction 2 .*reads %x from s/],
    ["+ load.8 c, [0], %x", "", /instruction 2 .*reads %x from s.*clobbered by instruction 1/],
    ["+ swap.8 c, s", "", /instruction 2 .*reads %x from s/],
    ["c, [0]", "c, [1]", /instruction 2 .*reads %x from s/],
    ["[0], a", "[0], b", /instruction 2 .*reads %x from s/],
    ["store.8", "store.4", /instruction 2 .*reads %x .*store before instruction 0 .*too narrow/],
    ["load.8", "load.4", /instruction 2 .*reads %x .*load before instruction 2 .*too narrow/],
    ["move.16", "move.8", /instruction 0 .*reads %u .*move before instruction 0 .*too narrow/],
    ["swap.8", "swap.4", /instruction 2 .*reads %x .*swap at instruction 2 .*too narrow/],
  ],
  "recomputations": [`
    entry(%p@c):
      %k:low@a = const 1
      %j@a = const 2
      %twice@a = const 3
      %twice@a = const 4
      %costly@a = hash 5
      %loud@a = const 6 [cheap, clobbers $b]
      + recompute.8 b, %k
      return %k@b`,
    ["b, %k", "b, %j", /instruction 6 .*reads %k from b.*something else is recomputed/],
    ["b, %k", "b, %twice", /instruction 6 .*recompute of %twice .*not its value's only definition/],
    ["b, %k", "b, %costly", /instruction 6 .*recompute of %costly .*not cheap/],
    ["b, %k", "b, %loud", /instruction 6 .*recompute of %loud .*free of clobbers/],
    ["b, %k", "b, %p", /instruction 6 .*recompute of %p .*repeats no instruction/],
    ["b, %k", "c, %k", /instruction 6 .*recompute of %k .*in c, which is not in the class low/],
    ["recompute.8", "recompute.4", /instruction 6 .*recompute of %k .*only 4 bytes/],
  ],
  "recomputations with inputs": [`
      undefined %v
    entry(%x@a, %y:low@b):
      %v@c = add %x@a{class low}, 1 [cheap]
      nop
      + recompute.8 d, a, %v
      return %v@d`,
    ["d, a, %v", "d, %v", /instruction 2 .*recompute of %v .*has 0 inputs for the 1/],
    ["d, a, %v", "d, c, %v", /instruction 2 .*recompute of %v .*input in c, .*not in the class low/],
    ["d, a, %v", "d, b, %v", /instruction 2 .*reads %x from b/],
    ["nop", "%x@a = make", /instruction 2 .*%v is recomputed, .*instruction 1 .*changed an input/],
    ["%v@c = add", "%v@a{tied 1} = add", /instruction 2 .*recompute of %v .*result is tied/],
    ["%x@a{class low}", "$a", /instruction 2 .*recompute of %v .*reads \$a, which may have changed/],
    ["%x@a{class low}", "%v@a", /instruction 2 .*recompute of %v .*reads %v, which may have changed/],
  ],
  "recomputations of a result that differs each time": [`
    body(%p@a):
      %w@c{early} = add %p@a, 1 [cheap]
      branch %p@a -> keep, show
    keep:
      %kept@d = copy %w@c
      %y@a = make
      jump -> body(%y)
    show:
      + recompute.8 b, a, %w
      return %kept@d`,
    ["return %kept@d", "return %kept@b", /instruction 5 .*reads %kept from b/],
    ["b, a, %w", "a, a, %w", /instruction 5 .*recompute of %w .*input in a, which its result takes/],
  ],
  "definitions, copies and physical registers": [`
    entry(%x@a):
      + move.8 b, a, %x
      add %x@a{modify}, 1
      %same@c = copy %x@a
      %short:half@d = copy %x@a
      $b = copy %x@c
      %other@d = make
      %x@a{view low8} = make
      return %x@a, %same@c, $b`,
    ["copy %x@c", "copy %x@b", /instruction 3 .*reads %x from b.*instruction 0 .*and not there/],
    ["copy %x@c", "copy %x@d", /instruction 3 .*reads %x from d.*overwritten by instruction 2/],
    ["%other@d", "%other@c", /instruction 6 .*reads %same from c.*overwritten by instruction 4/],
    ["%other@d", "%other@b", /instruction 6 .*reads \$b from b.*overwritten by instruction 4/],
    ["%other@d", "%other@a", /instruction 5 .*reads %x from a.*overwritten by instruction 4/],
    ["return %x@a", "return %x@c", /instruction 6 .*reads %x from c.*instruction 5 .*not there/],
  ],
  "paths and block parameters": [`
    entry(%x@a, %y@b, %n@c):
      branch %n@c -> again(%x, %y), side
    side:
      %dead@d = make
      jump -> again(%y, %x)
      + edge 0: swap.8 b, a
    again(%p, %q):
      read %p@a
      %idle@d = make
      loop %n@c{modify} -> again(%q, %p), done
      + edge 0: swap.8 a, b
    done:
      return %q@b`,
    ["%dead@d", "%dead@c", /instruction 5 .*reads %n from c.*overwritten by instruction 1/],
    ["%idle@d", "%idle@b", /instruction \d .*reads %[pq] .*overwritten by instruction 4/],
    ["+ edge 0: swap.8 b, a", "", /instruction \d .*reads %[pq] /],
    ["+ edge 0: swap.8 a, b", "", /instruction \d .*reads %[pq] /],
    ["edge 0: swap.8 a, b", "edge 1: swap.8 a, b", /instruction \d .*reads %[pq] /],
    ["swap.8 a, b", "move.8 a, b\n+ edge 0: move.8 b, a", /instruction \d .*reads %[pq] /],
    ["swap.8 a, b", "move.8 sp, b, %q", /instruction 5 .*move of %q on its edge to again writes sp/],
  ],
  "edges that can hold no code": [`
    entry(%x@s, %r@b):
      + store.8 [0], s, %x
      + store.8 [1], b, %r
      %r@[1]{any} = call @f -> next, handler{exception}
    next:
      switch %x@s -> done{indirect}
    handler:
      + load.8 a, [0], %x
      return %x@a, %r@[1]{any}
    done:
      return %x@s`,
    ["load.8 a, [0]", "move.8 a, s", /instruction 2 .*reads %x from a.*lost in a throw by instruction 0/],
    ["+ store.8 [1], b, %r", "", /instruction 2 .*reads %r from slot 1/],
    ["{exception}", "{exception}\n+ edge 1: load.8 a, [0]", /instruction 0 .*handler, an exception edge/],
    ["{indirect}", "{indirect}\n+ edge 0: move.8 a, s", /instruction 1 .*done, an indirect edge/],
  ],
  "second returns": [`
    entry(%x@a, %y@s):
      + store.8 [0], a, %x
      %again@a = setjmp
      branch %again@a -> second, first
    first:
      %z@[1]{stack} = make
      call @leap
      return
    second:
      return %x@[0]{any}, %y@s`,
    ["%z@[1]", "%z@[0]", /instruction 5 .*reads %x from slot 0.*second return of instruction 0/],
  ],
};

function parse(text) {
  return parseIr(`allocated function @subject {${text}\n}`).functions[0];
}

describe.each(Object.entries(SUBJECTS))("%s", (_, [body, ...corruptions]) => {
  const text = FRAME + body;

  test("the correct allocation passes", () => {
    const { fn, assignment } = parse(text);
    expect(() => check(fn, MACHINE, assignment)).not.toThrow();
  });

  test.each(corruptions)("%j as %j", (original, corrupted, message) => {
    expect(text.split(original)).toHaveLength(2);
    const { fn, assignment } = parse(text.replace(original, () => corrupted));
    const error = expectError(() => check(fn, MACHINE, assignment), "wrong-allocation", message);
    expect(error.position.function).toBe("subject");
    const named = /^function subject, instruction (\d+)/.exec(error.message)?.[1];
    expect(error.position.instruction).toBe(named && Number(named));
  });
});

describe("assignments that the text format cannot say", () => {
  const { fn, assignment } = parse(`\nentry(%x@a):\nreturn %x@a, $b`);
  const checkWith = (changes) => () =>
    check(fn, MACHINE, Object.assign(Object.create(assignment), changes));

  test.each([0, -8, 1.5, NaN, undefined])("an edit of size %s", (size) => {
    const editsBefore = () => [{ kind: "move", from: "a", to: "c", size }];
    expectError(checkWith({ editsBefore }), "wrong-allocation", `has the size ${size}`);
  });

  test("a slot before the start of the frame", () => {
    const frame = { size: 8, alignment: 8, slots: [{ offset: -8, size: 8, alignment: 8 }] };
    expectError(checkWith({ frame }), "wrong-allocation", "offset -8 lies outside the frame");
  });

  test("a physical operand in another register", () => {
    const location = () => ({ kind: "register", register: "a" });
    expectError(checkWith({ location }), "wrong-allocation", "$b is in a, but it is fixed to b");
  });
});
