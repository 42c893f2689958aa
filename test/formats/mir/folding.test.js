// Every memory form of the folding table is built, run, and compared with its register form.

import { describe, expect, test } from "vitest";
import { parseMir } from "../../../src/formats";
import { MEMORY_FORMS } from "../../../src/formats/mir/memory-forms";
import * as trials from "../../support/mir-trials.js";
import { cpuHas, MIR_NEEDS, mirText } from "../../support/mir.js";
import { canRun } from "../../support/tools.js";

const { cell, classOfInput, load, loadInputs, store, STORE_FLAGS, tailOf } = trials;

/** A multiplication or a division in rax and rdx. The divisor is even and not zero, so none traps. */
function accumulatorBody(opcode, kind) {
  const bits = Number(kind.slice(2));
  const [low, high] = { 8: ["al", "ah"], 16: ["ax", "dx"], 32: ["eax", "edx"], 64: ["rax", "rdx"] }[
    bits
  ];
  const suffix = `${bits}${bits === 64 ? "ri32" : "ri"}`;
  const extra = bits === 8 ? "implicit-def $ax, implicit $ax" : `implicit $${high}`;
  return `${load(1, kind, 0)}
    %1 = OR${suffix} %1, 2, implicit-def $eflags
    %1 = AND${suffix} %1, -2, implicit-def $eflags
    ${bits === 8 ? "$rax = MOVZX64rm8" : "$rax = MOV64rm"} ${cell(1)}
    $rdx = MOV64ri 0
    ${opcode} %1, implicit-def $${low}, implicit-def $${high}, implicit-def $eflags, implicit $${low}, ${extra}
    MOV64mr ${cell(4)}, $rax
    MOV64mr ${cell(5)}, $rdx`;
}

const CALL_BODY = `%1:gr64 = MOV64rm $rip, 1, $noreg, target-flags(x86-gotpcrel) @scramble, $noreg
  $rdi = COPY %0
  CALL64r %1, csr_64, implicit $rsp, implicit $ssp, implicit $rdi, implicit-def $rsp, implicit-def $ssp`;

/** A body in which the instruction's inputs are %1 and, if it has another, %2. */
function bodyFor(opcode) {
  const kind = classOfInput(opcode);
  if (opcode === "CALL64r") return CALL_BODY;
  if (/^I?(?:MUL|DIV)\d+r$/.test(opcode)) return accumulatorBody(opcode, kind);
  const second = /rr(?:_DB)?$/.test(opcode) ? ", %2" : /ri/.test(opcode) ? ", 5" : "";
  const around = (instruction, id = 1, result = kind) =>
    [loadInputs(opcode), instruction, store(id, result, 4), STORE_FLAGS].join("\n");
  if (opcode.startsWith("MOV")) {
    const result = `gr${/\d+/.exec(opcode)}`;
    return around(`%3:${result} = ${opcode} %1`, 3, result);
  }
  const operation = `${opcode} %1${second}${tailOf(opcode)}`;
  if (/^(?:CMP|TEST|V?UCOMIS)/.test(opcode)) return around(operation);
  if (/^V|^IMUL.*rri/.test(opcode)) return around(`%3:${kind} = ${operation}`, 3);
  if (!opcode.endsWith("CL")) return around(`%1 = ${operation}`);
  return around(`$cl = MOV8rm ${cell(2)}\n%1 = ${operation}, implicit $cl`);
}

/** Puts a value in the slot at the last instruction with this opcode that offers it. */
const foldAt = (subject, name) => (info) =>
  info.opcode === subject && {
    locations: info.operands.map(({ place }, at) =>
      info.names[at] === name && place === "any" ? trials.IN_SLOT : undefined,
    ),
  };

const ROWS = [...MEMORY_FORMS].flatMap(([opcode, forms]) =>
  forms.map((form) => ({
    expected: new RegExp(` ${form.opcode} .*%stack\\.0, 1`),
    body: bodyFor(opcode),
    attributes: trials.featuresFor(opcode),
    fields: opcode === "CALL64r" ? "frameInfo: { adjustsStack: true, hasCalls: true }" : "",
    plan: foldAt(opcode, String(form.input + 1)),
  })),
);

const COPIES = ["gr8", "gr16", "gr32", "gr64", "fr32", "fr64", "vr128", "vr256"].flatMap((kind) =>
  ["1", "2"].map((name) => ({
    expected: /%stack\.0, 1.*\n.*%stack\.0, 1/,
    body: `${load(1, kind, 0)}\n%2:${kind} = COPY %1\n${store(2, kind, 4)}`,
    attributes: trials.featuresFor(kind === "vr256" ? "V" : ""),
    plan: foldAt("COPY", name),
  })),
);

describe.runIf(canRun("the folding suite", MIR_NEEDS))("built and run", () => {
  test.for([
    ["the table", ROWS],
    ["copies", COPIES],
  ])("%s", async ([, rows], { skip }) => {
    skip(!cpuHas("avx2"), "this processor has no AVX2");
    await trials.expectAlike(rows);
  });
});

/** The instruction as it is printed with %1 in a slot, or nothing if %1 may not be there. */
function folded(instruction) {
  const body = `%1:gr64 = COPY $rdi\n${instruction}\nRET 0, implicit %1`;
  const { functions, machine, print } = parseMir(mirText([{ body }]));
  const { operands } = functions[0].fn.instruction(1);
  if (!operands.some(({ place }) => place === "any")) return undefined;
  const assignment = {
    location(at, index) {
      const { value } = functions[0].fn.instruction(at).operands[index];
      if (typeof value === "string") return trials.inRegister(value);
      return at === 1 ? trials.IN_SLOT : trials.inRegister("rdi");
    },
    editsBefore: () => [],
    frame: { slots: [{ size: 8 }] },
  };
  return /^ *(.*%stack\.0, 1.*?)(?:, implicit.*)? ::/m
    .exec(print([assignment], machine))[1]
    .replace("%stack.0, 1, $noreg, 0, $noreg", "SLOT");
}

test.each([
  ["CMP64rr $rsp, %1, implicit-def $eflags", "CMP64rm $rsp, SLOT"],
  ["CMP64rr %1, $rsp, implicit-def $eflags", "CMP64mr SLOT, $rsp"],
  ["CMP64rr $rdi, %1, implicit-def $eflags", "CMP64rm $rdi, SLOT"],
  ["CMP64rr $r16, %1, implicit-def $eflags", "CMP64rm $r16, SLOT"],
  ["$rsp = SUB64rr $rsp, %1, implicit-def $eflags", "$rsp = SUB64rm $rsp, SLOT"],
  ["$rdi = ADD64rr $rdi, %1, implicit-def $eflags", "$rdi = ADD64rm $rdi, SLOT"],
  ["%1 = ADD64rr %1, $rsp, implicit-def $eflags", "ADD64mr SLOT, $rsp"],
  ["$rsp = IMUL64rri32 %1, 3, implicit-def $eflags", "$rsp = IMUL64rmi32 SLOT, 3"],
  ["%1 = IMUL64rri32 $rsp, 3, implicit-def $eflags", undefined],
  ["%1 = CMOV64rr %1, $rsp, 4, implicit undef $eflags", undefined],
  ["TEST64rr $rsp, %1, implicit-def $eflags", undefined],
  ["CALL64r $rsp, csr_64, implicit %1", undefined],
  ["CMP64ri32 $rsp, 0, implicit %1, implicit-def $eflags", undefined],
  ["CMP64rr %1, %1, implicit-def $eflags", undefined],
])("%s becomes %s", (instruction, expected) => {
  expect(folded(instruction)).toBe(expected);
});
