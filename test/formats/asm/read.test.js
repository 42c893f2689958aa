import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allocate, check, genericMachine, i386, limitRegisters, x86_64 } from "../../../src";
import { parseAssembly } from "../../../src/formats";
import { removeDeadCode } from "../../../src/transforms";
import { expectError } from "../../support/expectations.js";
import { ASSEMBLY_PROGRAMS } from "../../support/native.js";
import { ALLOCATORS } from "../../support/prove.js";

const inFunction = (code) => `.globl f\nf:\n${code}\nret\n`;
const statementsOf = (text) => text.trim().split(/\s*[\n;]\s*/);

function allocated(text, registers = 16, allocator = "tree") {
  const document = parseAssembly(text);
  const machine = limitRegisters(document.machine, registers);
  const allocations = document.functions.map(({ fn }) => {
    const allocation = allocate(fn, machine, { allocator });
    check(fn, machine, allocation);
    return allocation;
  });
  return { allocations, output: document.print(allocations, machine) };
}

function reprinted(text, transform = (fn) => fn) {
  const { functions, machine, printWith } = parseAssembly(text);
  return statementsOf(
    printWith(
      functions.map(({ fn }) => ({ fn: transform(fn, machine) })),
      machine,
    ),
  );
}

test.each(ALLOCATORS)("%s allocates a bare fragment, the textbook's Figure 1", (allocator) => {
  const figure = `movl $4, z; movl $0, w; movl $1, z; movl w, x; addl z, x
    movl w, y; addl x, y; movl y, w; addl x, w`;
  const { output, allocations } = allocated(figure, 4, allocator);
  expect(output).not.toMatch(/[ ,][wxyz]\b|ret|:/);
  expect(output.match(/addl/g)).toHaveLength(3);
  expect(allocations[0].frame.size).toBe(0);
});

test.each([
  ["movl $1, x", x86_64],
  ["movl %edi, x; leal (%eax,%ecx), y", x86_64],
  ["movl 4(%esp), x", i386],
  ["pushl $1; popl x", i386],
  ["movl (%eax), x", i386],
  ["movq 4(%esp), %xmm0", i386],
  ["movl (%eax), x; addq $1, x", x86_64],
])("the target of %s is inferred", (code, machine) => {
  expect(parseAssembly(inFunction(code)).machine).toBe(machine);
});

test("a given machine decides the target, and must be an x86", () => {
  expect(parseAssembly("movl $1, x", i386).machine).toBe(i386);
  expectError(() => parseAssembly("nop", genericMachine(4)), "invalid-option", /x86-64 or i386/);
  expectError(() => parseAssembly("movq $1, x", i386), "syntax", /i386 has no such movq/);
  expectError(() => parseAssembly("nop").print([], i386), "invalid-option", /is for x86-64/);
});

test("a missing suffix comes from the registers, and else a variable is a word", () => {
  expect(reprinted("mov %edi, x; add $1, x; shl %cl, %ax; cmovl x, %eax; push x; pop x")).toEqual(
    statementsOf("movl %edi, x; addq $1, x; shlw %cl, %ax; cmovll x, %eax; pushq x; popq x"),
  );
});

test("data passes through, and its names are memory and not variables", () => {
  const { output } = allocated(
    `.data\nn: .quad 1 # one\n.string "a;b#c"\n.text\n${inFunction("incq n")}`,
  );
  expect(statementsOf(output).slice(0, 3)).toEqual([".data", "n:", ".quad 1"]);
  expect(output).toContain('.string "a;b#c"');
  expect(output).toContain("incq n\n");
});

test("a byte that is written and then read as a byte does not live from the entry", () => {
  const { fn } = parseAssembly("cmpq $1, %rdi; sete x; 1: movzbq x, x; sete x; addq x, %rax")
    .functions[0];
  const writes = Array.from({ length: fn.instructionCount }, (_, index) => fn.instruction(index));
  const views = writes
    .filter(({ opcode }) => opcode === "sete")
    .map(({ operands }) => operands[0].view);
  expect(views).toEqual([undefined, "low8"]);
});

test("an address is computed again from its inputs, where the allocator can do that", () => {
  const text = readFileSync(join(ASSEMBLY_PROGRAMS, "x86-64.s"), "utf8");
  const { output } = allocated(/\.globl u_address[^#]*/.exec(text)[0], 4, "webs");
  expect(output.split(".Lpressure").at(-1)).toMatch(/leaq 3\(%\w+,%\w+,8\)/);
});

test("dead-code removal follows the flags, and keeps what touches memory or may trap", () => {
  const kept = "movq %rdi, a; subq $1, a; jne out; movq (%rsi), c; divq %rdi; out:";
  const dead = "movq $7, b; addq b, b; cmpq $3, %rdi; leaq 8(%rsi), %rcx";
  expect(reprinted(`${dead}; ${kept}`, removeDeadCode)).toEqual(statementsOf(kept));
});

describe("a mistake is named, with its line and column", () => {
  test.each([
    [
      "movq %rdx, x\nadq x, x",
      "4:1",
      /unknown or unsupported instruction adq \(did you mean ad[dc]q\?\)/,
    ],
    ["movq %rdy, x", "3:6", /unknown register %rdy \(did you mean %rd[xi]\?\)/],
    ["movq %total, x", "3:6", /a variable is written without %/],
    ["done: jmp dnoe", "3:11", /unknown label dnoe \(did you mean done\?\)/],
    ["jmp puts", "3:5", /declare it with .extern puts/],
    ["jmp in\n.globl g\ng: nop\nin: nop", "3:5", /inside another function/],
    ["a: nop\na: nop", "4:1", /a is defined twice/],
    [
      "movq $1, total\naddq totl, %rax",
      "4:6",
      /totl is read before any definition \(did you mean total\?\)/,
    ],
    ["addq $1, n\nmovq $0, n", "3:10", /n is read before any definition/],
    ["movq rdi, x", "3:6", /did you mean %rdi/],
    ["mov rax, rdi", "3:1", /Intel syntax/, "unsupported"],
    ["mov x, qword ptr [rdi + 8]", "3:1", /Intel syntax/, "unsupported"],
    [".intel_syntax noprefix", "3:1", /Intel syntax/, "unsupported"],
    ["movq 5, x", "3:6", /write \$5/],
    ["movq (%rdi), (%rsi)", "3:1", /at most one memory operand/],
    ["movq %eax, x", "3:1", /do not suit movq/],
    ["addq $1", "3:1", /do not suit addq/],
    ["inc (%rdi)", "3:1", /add a suffix/],
    ["addq $0x100000000, %rax", "3:6", /does not fit in 32 bits/],
    ["movq (%rdi,%rsi,3), x", "3:17", /a scale is 1, 2, 4 or 8/],
    ["movq (%rdi, x", "3:14", /parentheses/],
    ["sqrtsd %xmm0, x\naddq $1, x", "4:1", /make x an xmm variable/],
    ["sqrtsd %xmm0, x\nincq (x)", "4:7", /cannot be in an address/],
    ["call %rax", "3:6", /needs a \*/],
    ["pushq $1", "4:1", /8 bytes of its own still on the stack/],
    ["popq x", "3:1", /more off the stack/],
    ["je out\npushq $1\nout: ud2", "5:1", /with 8 bytes on the stack from here, but with 0/],
    ["andq $-32, %rsp", "3:1", /only by constants/, "unsupported"],
    ["movq %rsp, p", "3:1", /use lea 8\(%rsp\)/, "unsupported"],
    ["leave", "3:1", /needs a frame pointer/],
    [".byte 0x90", "3:1", /runs into this data/, "unsupported"],
    ["nop\n.byte 0x90\nnext:", "4:1", /runs into this data/, "unsupported"],
    [".macro twice", "3:1", /hides code/, "unsupported"],
    [".data\nnop", "4:1", /write .text/],
    ['.string "open', "3:9", /never ends/],
    ["/* open", "3:1", /never ends/],
  ])("%j", (text, place, message, code = "syntax") => {
    const { position } = expectError(() => parseAssembly(inFunction(text)), code, message);
    expect(`${position.line}:${position.column}`).toBe(place);
  });
});
