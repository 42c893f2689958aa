import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allocate, check, genericMachine, i386, limitRegisters, use, x86_64 } from "../../../src";
import { parseAssembly } from "../../../src/formats";
import { removeDeadCode, unrollLoops } from "../../../src/transforms";
import { listedRefusals } from "../../support/compiled-assembly.js";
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

test("endbr64 stays first, in a function and at the target of an indirect jump", () => {
  const code = `endbr64; movq %rdi, x; call g; leaq .Lthere(%rip), t; jmp *t
    .Lthere: endbr64; addq x, %rax`;
  const lines = statementsOf(allocated(inFunction(code), 2).output);
  const after = (label) => lines[lines.indexOf(label) + 1];
  expect([after("f:"), after(".Lthere:")]).toEqual(["endbr64", "endbr64"]);
  expect(lines.filter((line) => line === "endbr64")).toHaveLength(2);
});

test("a realigned call leaves a thread-local sequence as it is", () => {
  const sequence = "leal t@tlsgd(%ebx), %eax; call *___tls_get_addr@GOT(%ebx)";
  const { output } = allocated(inFunction(`${sequence}; pushl $1; call g; popl x`));
  expect(statementsOf(output).join("; ")).toContain(`%esp; ${sequence}; leal`);
});

test("_start has no return address to allow for", () => {
  const { output } = allocated(
    ".globl _start\n_start: movq (%rsp), n; movq n, %rdi; call main; ud2",
  );
  expect(output).not.toContain("lea");
});

test("the code after hlt is kept", () => {
  const { output } = allocated(".globl idle\nidle: movq %rdi, x\nagain: hlt; incq (x); jmp again");
  expect(output).toMatch(/hlt\n\s+incq \(%\w+\)\n\s+jmp again/);
});

test("only a move of all that is read is a copy", () => {
  const isCopy = (move) => {
    const [{ fn }] = parseAssembly(`movups (%rdi), a; movups (%rsi), b; ${move}`).functions;
    return fn.instruction(3).copy === true;
  };
  expect(isCopy("movaps a, b; movups b, (%rdi)")).toBe(true);
  expect(isCopy("movsd a, b; movsd b, (%rdi)")).toBe(true);
  expect(isCopy("movsd a, b; movups b, (%rdi)")).toBe(false);
  expect(isCopy("movss a, b; movsd b, (%rdi)")).toBe(false);
  expect(isCopy("movq a, b; movups b, (%rdi)")).toBe(false);
});

test("a scalar that is first written in a loop, and then moved whole, is defined", () => {
  const code = "1: cvtsi2sdq %rdi, x; movapd x, y; movups y, (%rsi); decq %rdi; jnz 1b";
  expect(allocated(inFunction(code)).output).toContain("cvtsi2sdq");
});

test("what passes through to a call takes none of the few registers", () => {
  const code = "movq (%rdi), p; movq 8(%rdi), i; movq (p,i,8), %rdi; call g";
  const sometimes = "testq %rsi, %rsi; je 1f; movq (%rdi), p; movq (p,p), i; movq i, (p); jmp 2f";
  for (const text of [code, `${sometimes}; 1: movb $1, %al; 2: call g`]) {
    expect(allocated(inFunction(text), 2).output).toContain("call g");
  }
});

test("%al may be set before a call to a function that leaves it alone", () => {
  const [{ fn }] = parseAssembly(
    inFunction("movl $1, %eax; call g; call printf; ret\ng: incq (%rdi)"),
  ).functions;
  for (const call of [2, 3]) expect(fn.instruction(call).operands).toContainEqual(use("rax"));
});

test("a register that the function restores itself is not saved again", () => {
  const code = "pushl %ebp; movl %esp, %ebp; movl 8(%ebp), x; leal 1(x), %eax; leave";
  expect(allocated(inFunction(code)).output.match(/pushl %ebp/g)).toHaveLength(1);
});

describe("a compiler's file", () => {
  const compiled = (code) => `.file 1 "f.c"
    .globl f, g; f: .cfi_startproc; .loc 1 1; ${code}; ret; .cfi_endproc
    g: .cfi_startproc; jmp puts; .cfi_endproc
    .section .debug_info; .long f; .ident "GCC: 12"`;

  test("keeps its unwinding and debugging information while nothing changes", () => {
    const text = compiled("movq %rdi, %rax");
    expect(statementsOf(allocated(text).output).join(" ")).toContain(statementsOf(text).join(" "));
  });

  test("loses what a rewritten function would make stale", () => {
    const { output } = allocated(compiled("movq %rdi, x; movq x, %rax"));
    expect(output).not.toMatch(/\.loc|\.file|\.long/);
    expect(output.match(/\.cfi_\w+|^g:/gm)).toEqual(["g:", ".cfi_startproc", ".cfi_endproc"]);
  });

  test("may give a block two labels, or take back what a callee pops", () => {
    const twice = "leaq .Ltmp0(%rip), x; pushq x; jmp .LBB0; .Ltmp0: .LBB0: popq %rax";
    expect(allocated(compiled(twice)).output).toMatch(/\.Ltmp0:\n\.LBB0:\n\s+popq %rax/);
    const popping = `subl $12, %esp; .cfi_def_cfa_offset 16; movl $1, x; calll h; subl $8, %esp
      movl 16(%esp), %eax; addl $12, %esp`;
    expect(allocated(`.extern h\n${compiled(popping)}`).output).toContain("movl 16(%esp), %eax");
  });

  test("names undeclared symbols on i386, until it has an .extern", () => {
    const text = compiled("movl 4(%esp), %eax; movl %eax, total");
    expect(allocated(text).output).toContain("movl %eax, total");
    expect(allocated(`.extern puts\n${text}`).output).not.toContain("total");
  });
});

test("code that a transform would copy away from its label is refused", () => {
  const code = "movl $3, n; 2: call 1f; 1: popl x; addl x, n; decl n; jnz 2b";
  expectError(() => reprinted(code, unrollLoops), "unsupported", /a transform has copied/);
});

describe("what cannot be proved is refused, in words that the manual lists", () => {
  const FRAME = "movq %rdi, x; pushq %rbp; movq %rsp, %rbp\n";
  const NAMES_ALL =
    "movl $1, x; xorl %ebx, %ebx; xorl %esi, %esi; xorl %edi, %edi; xorl %ebp, %ebp\n";
  test.each([
    [`${FRAME}movq %rbp, (x); leave`, 4, /address of the frame itself/],
    [`${FRAME}movq %rbp, %rdi; call g; leave`, 4, /address of the frame itself/],
    [`${FRAME}movq %rbp, p; addq $16, p; movq p, (x); leave`, 4, /moved past the return address/],
    [`${FRAME}movq %rbp, p; addq x, p; movq 16(p), %rax; leave`, 4, /not the same on every path/],
    [
      `${FRAME}movq %rbp, p; 1: addq $8, p; cmpq $0, (p); jne 1b; leave`,
      4,
      /not the same on every path/,
    ],
    [`${FRAME}je 1f; movq %rbp, x; 1: movq 16(x), %rax; leave`, 4, /not the same on every path/],
    [`${FRAME}movq (%rbp,x,8), %rax; leave`, 4, /either side of the saved frame pointer/],
    [`${FRAME}leaq 16(%rbp), p; subq %rsp, p; leave`, 4, /both sides of the return address/],
    [`${FRAME}movq offset(%rbp), x; leave`, 4, /must be a plain number/],
    [`${FRAME}subq x, %rsp; addq x, %rsp; leave`, 4, /may undo an earlier subtraction/],
    [
      `${NAMES_ALL}leal (%esp), %ecx; andl $-16, %esp; incl x; leal (%ecx), %esp`,
      4,
      /no register is left/,
    ],
    ["leaq in(%rip), t; cmovz %rdi, t; jmp *t\nin: nop", 3, /or to another function/],
    ["leaq g(%rip), x; movq x, (%rdi); jmp *%rsi\ng: nop", 3, /or to another function/],
    [
      "call __x86.get_pc_thunk.bx; addl $_GLOBAL_OFFSET_TABLE_, %ebx\njmp g@PLT",
      4,
      /must be restored before it/,
    ],
    ["call g; movq %rbx, %rax; ret\ng: movq $1, %rbx", 3, /holds no result/],
    ["leaq t@tlsld(%rip), %rdi\nmovq $1, x; call __tls_get_addr@PLT", 4, /takes no variable/],
    ["call 1f; 1: popl x; addl $_GLOBAL_OFFSET_TABLE_+1, x", 3, /takes no variable/],
    ["addl $_GLOBAL_OFFSET_TABLE_, 4(%esp)", 3, /counts from a call/],
    ["data16 incl %eax", 3, /only in thread-local sequences/],
    ["leaq .Lin+3(%rip), t; jmp *t\n.Lin: nop", 3, /name a label/],
    ["leaq .Lin(%rip), t; leaq (t,%rdi,8), t; jmp *t\n.Lin: nop", 3, /name a label/],
    ["leaq .Lin(%rip), t; addq %rdi, t; jmp *t\n.Lin: nop", 3, /name a label/],
    ["leaq 7(%rip), x", 3, /name a label/],
    ["vaddps %zmm0, %zmm1, %zmm2", 3, /AVX-512/],
    ["vaddps %ymm0, %ymm1, x", 3, /beside %ymm/],
    ["movq %rdi, n; shlb n, %ch", 3, /move %ch/],
    [".cfi_lsda 0x1b, .Ltable", 3, /-fno-exceptions/],
  ])("%j", (code, line, message) => {
    const error = expectError(() => parseAssembly(inFunction(code)), "unsupported", message);
    expect(error.position.line).toBe(line);
    expect(listedRefusals().filter((words) => error.message.includes(words))).not.toEqual([]);
  });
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
    ["pushl $1; pushl $2; call g; popl x", "4:1", /4 bytes of its own.*cfi_adjust_cfa_offset -4/],
    ["lock incq %rax", "3:1", /reads and then writes memory/],
    ["lock\nthere: incq (%rdi)", "3:1", /must follow the prefix/],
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
