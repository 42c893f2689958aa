import { describe, expect, test } from "vitest";
import { def, FunctionBuilder, i386, lint, use, x86_64 } from "../../src";
import { forSeeds, parseFunction } from "../support/prove.js";
import { randomFunction } from "../support/random-function.js";
import { randomMachine } from "../support/random.js";

/** Each line that ends in a code as its comment must get that warning, and no other line any. */
function expectWarnings(body, machine) {
  const text = `function @f {\n${body}\n}`;
  const expected = text
    .split("\n")
    .flatMap((line, index) => (line.includes(";") ? [[index + 1, line.split("; ")[1]]] : []));
  const warnings = lint(parseFunction(text), machine);
  expect(warnings.map(({ position, code }) => [position.line, code])).toEqual(expected);
}

test("a warning names the function, the instruction and the value", () => {
  const builder = new FunctionBuilder("slip");
  const [x, y] = [builder.value("gpr", "x"), builder.value("gpr", "y")];
  builder.begin(builder.block());
  builder.emit("nop");
  builder.emit("neg", [def(y), use(x)], { line: 12 });
  builder.end("return", [use(x), use(y)]);
  expect(lint(builder.build())).toEqual([
    {
      code: "undefined-read",
      message: "function slip, instruction 1 (neg %y, %x): %x is read but never defined",
      position: { function: "slip", instruction: 1, line: 12 },
    },
  ]);
});

describe("values and blocks", () => {
  test.each(
    Object.entries({
      "a definition on one arm only": `entry(%n):
          branch %n -> set, join
        set: %x = const 1
          jump -> join
        join: return %x ; undefined-read`,
      "a definition on both arms": `entry(%n):
          branch %n -> left, right
        left: %x = const 1
          jump -> join
        right: %x = const 2
          jump -> join
        join: return %x`,
      "a sum that the first trip of a loop reads": `entry(%n):
          jump -> top
        top: %sum = add %sum, %n ; undefined-read
          loop %n{modify} -> top, done
        done: return %sum`,
      "an argument, and a value that is only modified": `undefined %x, %y
        entry: neg %y{modify} ; undefined-read
          jump -> next(%x) ; undefined-read
        next(%p): return %p`,
      "the result of a call in its own handler": `entry:
          %r = call @g -> done(%r), pad{exception}
        done(%p): return %p, %r
        pad: return %r ; undefined-read`,
      "a value that is built from a view": `entry:
          %x{view low8} = const 1
          return %x{view low8}`,
      "blocks that only reach each other": `undefined %x
        entry: return
        lost: jump %x -> found ; unreachable-block
        found: jump $rax -> lost ; unreachable-block`,
    }),
  )("%s", (_, body) => expectWarnings(body));
});

describe("physical registers", () => {
  test("without a machine, none holds anything on entry", () => {
    expectWarnings(`entry: %x = copy $rdi ; unwritten-register
      $rax = copy %x
      return $rax`);
  });

  test("arguments, reserved registers and other banks are given", () => {
    const body = "reserve $rbp\nentry: return $rdi, $xmm0, $rsp, $rbp";
    expectWarnings(body, x86_64);
    expectWarnings("entry: return $eax ; unwritten-register", i386);
    expectWarnings("entry: return $eflags ; unwritten-register", x86_64);
  });

  test("a clobber ends a write, but a result or the unwinder makes a new one", () => {
    expectWarnings(
      `entry: $rbx, $rcx, $r12 = hash
          nop [clobbers $r12]
          $rax = call @g -> done, pad{exception}
        done: print $rax, $rbx
          print $rcx ; unwritten-register
          print $r12 ; unwritten-register
          return $rdi ; unwritten-register
        pad: return $rax, $rdx`,
      x86_64,
    );
  });

  test("a value that is fixed to a register does not write it for a physical operand", () => {
    expectWarnings("entry: %x{fixed rax} = hash\nreturn $rax ; unwritten-register", x86_64);
  });
});

/** The first instruction that reads a value on a path without a definition, by walking forward. */
function firstUndefinedRead(fn, value) {
  const reads = [];
  const reached = new Set([0]);
  for (const block of reached) {
    const { parameters, first, terminator, edges } = fn.block(block);
    let definedAt = parameters.includes(value) ? -1 : Infinity;
    for (let at = first; at <= terminator && at < definedAt; at++) {
      const roles = fn
        .instruction(at)
        .operands.flatMap((each) => (each.value === value ? each.role : []));
      if (roles.some((role) => role !== "def")) reads.push(at);
      if (roles.some((role) => role !== "use")) definedAt = at;
    }
    for (const { target, kind, arguments: passed } of edges.map((edge) => fn.edge(edge))) {
      if (definedAt < terminator || (definedAt === terminator && kind !== "exception")) continue;
      if (passed.includes(value)) reads.push(terminator);
      reached.add(target);
    }
  }
  return reads.length > 0 ? [Math.min(...reads)] : [];
}

test("random functions get the warnings that a plain search finds", () => {
  let found = 0;
  forSeeds(300, (random) => {
    const { fn } = randomFunction(random, randomMachine(random), { undefinedReads: true });
    const expected = random.times(fn.valueCount, (value) => firstUndefinedRead(fn, value)).flat();
    const warnings = lint(fn).filter(({ code }) => code === "undefined-read");
    expect(warnings.map(({ position }) => position.instruction)).toEqual(
      expected.sort((left, right) => left - right),
    );
    found += expected.length;
  });
  expect(found).toBeGreaterThan(100);
});
