// A file that is almost right gets a message with the cause, the cure and the place.

import { expect, test } from "vitest";
import {
  allocate,
  check,
  def,
  FunctionBuilder,
  literal,
  TreeallocError,
  use,
  x86_64,
} from "../../src";
import { parseGraph, parseIr, printIr } from "../../src/formats";
import { detectFormat, parseAs } from "../../src/formats/detect";
import { parseMachine } from "../../src/formats/machine";
import { nearest } from "../../src/support/nearest";
import { SAMPLES } from "../support/samples.js";

function complaint(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof TreeallocError)) throw error;
    return `${[error.position.line, error.position.column].filter(Boolean).join(":")}: ${error.message}`;
  }
  return "accepted";
}

function allocateText(text) {
  const { functions, machine = x86_64 } = parseAs(detectFormat(text), text);
  for (const { fn } of functions) allocate(fn, machine);
}

const READERS = {
  ir: allocateText,
  asm: allocateText,
  mir: allocateText,
  graph: parseGraph,
  machine: parseMachine,
};

test.each([
  ["ir", "done{", "dnoe{", /^10:34: unknown label dnoe \(did you mean done\?\)/],
  [
    "ir",
    "return %sum",
    "return %smu",
    /^12:10: %smu is read but never defined \(did you mean %sum\?\)/,
  ],
  ["ir", "const 0", "neg %square", /^5:14: %square is read before any definition; define it first/],
  ["ir", "fixed rcx", "fixed rxc", /^8: .*no register rxc \(did you mean rcx\?\)/],
  ["ir", "$rdx", "$edx", /^8: .*no register edx; it is the view low32 of rdx/],
  ["ir", "fixed rcx", "class abdc", /^8: .*no register class abdc \(did you mean abcd\?\)/],
  ["ir", "fixed rcx", "view lo8", /^8: .*no view lo8 \(did you mean low8\?\)/],
  ["ir", "%square{", "%square:grp{", /^8: .*class grp.*\(did you mean gpr\?\)/],
  ["ir", "x86-64", "i368", /^1: unknown target i368 \(did you mean i386\?\)/],
  ["ir", "const 0", "const 0 # zero", /^5:18: .*a comment starts with ;/],
  ["ir", "function", "func", /^3:1: expected "function"/],
  ["asm", "decq n", "decq n ; one less", /^10:14: .*a comment starts with #/],
  ["asm", "movq %rdi, n", "mov n, rdi", /^4:5: this is Intel syntax; write AT&T/],
  ["asm", ".text", "section .text ; it's NASM", /^1: this is Intel syntax/],
  ["asm", "ret", '.string "caf\uFFFD"', /^13:13: this string is not UTF-8/],
  ["mir", "bb.0:", "bb.1:", /^21: bb.1 is defined twice/],
  ["mir", "COPY %0", "COPY %0 größer", /^23:25: .*a comment starts with ;/],
  ["mir", "x86_64-pc", "aarch64-pc", /^2: this MIR is for aarch64.*only x86-64/],
  [
    "mir",
    "noVRegs: false",
    "noVRegs: true",
    /already allocated; write the MIR with llc -stop-before=greedy/,
  ],
  ["mir", "COPY %0", "PHI %0, %bb.0", /^23: .*PHI belongs to an earlier stage; write the MIR with/],
  [
    "mir",
    /^[^]*$/,
    "; ModuleID = 'a'\ndefine i32 @f() {\n  %1 = add i32 1, 2\n}",
    /^2: this is LLVM IR, not MIR; make/,
  ],
  ["mir", /^[^]*$/, "BC\uFFFD\uFFFD5\0", /LLVM bitcode, not MIR; make/],
  ["mir", /^[^]*$/, "\x7fELF\x02\x01\x01\0", /a binary file/],
  ["mir", /^[^]*$/, "#include <stdio.h>\nint main(void) {}", /^2: this is C; make MIR/],
  ["mir", /^[^]*$/, SAMPLES.graph, /^2: this is a DIMACS graph; colour it with treealloc color/],
  ["mir", /^[^]*$/, SAMPLES.machine, /^2: this is JSON; a machine goes after --target/],
  ["graph", "e 3 4", "e 3 5", /^6:5: vertex 5 is not among the 4/],
  ["graph", "e 3 4", "e 3", /^6:4: expected the number of a vertex/],
  ["machine", '["keep"]', '["kepe"]', /^7:19: .*unknown register kepe \(did you mean keep\?\)/],
  [
    "machine",
    "calleeSaved",
    "calleesaved",
    /^7:3: .*unknown field calleesaved \(did you mean calleeSaved\?\)/,
  ],
  ["machine", '"size": 8', '"size": 8, "swapable": true', /^5:62: .*\(did you mean swappable\?\)/],
  ["machine", '"size": 8', '"size": 8, "swappable": "no"', /^5:62: .*true or false/],
  ["machine", '"size": 8', '"size": "8"', /^5:51: .*class gpr needs a size in bytes/],
  ["machine", '"tiny",', '"tiny"', /^3:3: expected a comma or \}/],
  ["machine", '"name"', "name", /^2:3: expected a name in double quotes/],
  ["machine", '"calleeSaved"', '"registers"', /^7:3: "registers" is given twice/],
])("%s with %s as %j", (format, right, wrong, message) => {
  const text = SAMPLES[format].replace(right, () => wrong);
  expect(complaint(() => READERS[format](text))).toMatch(message);
});

test.each([
  [
    "on one path of two",
    "branch %a -> set, read\nset:\n%x = const 1\njump -> read\nread:\nreturn %x",
  ],
  ["later in a loop", "jump -> top\ntop:\nprint %x\n%x = const 1\njump -> top"],
  ["anywhere, if the read never runs", "%x = const 1\nreturn\nlost:\nreturn %x"],
])("a read is accepted where a definition comes %s", (_, text) => {
  expect(complaint(() => allocateText(`function @f {\nentry(%a):\n${text}\n}`))).toBe("accepted");
});

test("the library accepts a read before any definition, and prints it so that it reads back", () => {
  const builder = new FunctionBuilder("f");
  const value = builder.value("gpr", "x");
  builder.begin(builder.block());
  builder.emit("print", [use(value)]);
  builder.emit("hash", [def(value), literal(1)]);
  builder.end("return", [use(value)]);
  const fn = builder.build();
  check(fn, x86_64, allocate(fn, x86_64));
  const text = printIr([{ fn }]);
  expect(text).toContain("undefined %x");
  expect(printIr(parseIr(text).functions)).toBe(text);
});

test("only a name that is close is suggested", () => {
  const names = ["tree", "tree-ebb", "briggs"];
  expect(["tere", "tree-eb", "BRIGGS", "greedy", "x"].map((name) => nearest(name, names))).toEqual([
    ...names,
    undefined,
    undefined,
  ]);
});
