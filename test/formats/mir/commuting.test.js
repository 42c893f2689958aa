// Instructions whose inputs can trade places, and additions that become `lea`.

import { describe, expect, test } from "vitest";
import { parseMir } from "../../../src/formats";
import { COMMUTABLE } from "../../../src/formats/mir/commuting";
import { ADDITIONS } from "../../../src/formats/mir/fusing";
import { MEMORY_FORMS } from "../../../src/formats/mir/memory-forms";
import * as trials from "../../support/mir-trials.js";
import { MIR_NEEDS, mirText } from "../../support/mir.js";
import { allocateChecked } from "../../support/prove.js";
import { canRun } from "../../support/tools.js";

const { classOfInput, homeOf, inRegister, loadInputs, store, STORE_FLAGS, tailOf } = trials;

const ADD = "%3 = ADD64rr %3, %2, implicit-def dead $eflags";

function read(body) {
  const start = "bb.0:\nliveins: $rdi, $rsi\n%1:gr64 = COPY $rdi\n%2:gr64 = COPY $rsi";
  return parseMir(mirText([{ body: `${start}\n${body}` }]));
}

test("the result takes the register of the input that ends, and no copy is left", () => {
  const multiply = ADD.replace("ADD", "IMUL");
  const { functions, machine, print } = read(
    `%3:gr64 = COPY %1\n${multiply}\nRET 0, implicit %1, implicit %3`,
  );
  const text = print([allocateChecked(functions[0].fn, machine)], machine);
  expect(text).toContain("renamable $rsi = IMUL64rr renamable $rsi, renamable $rdi");
  expect(text).not.toContain("COPY");
});

test.each([
  [`%3:gr64 = COPY %1\n${ADD}`, true],
  [`%3:gr64 = COPY %1\nNOOP implicit %1\n${ADD}`, true],
  [`%3:gr64 = COPY killed %1\n${ADD.replace("%2", "killed %2")}\n%2 = COPY %3`, true],
  [`%3:gr64 = COPY killed %1\n${ADD.replace("%2", "killed %2")}\n%1 = COPY %3`, false],
  [`%3:gr64 = COPY killed %1\n${ADD}`, false],
  [`%3:gr64 = COPY %1\n%1 = MOV64ri 1\n${ADD}`, false],
  [`%3:gr64 = COPY %1\nNOOP implicit %3\n${ADD}`, false],
  [`successors: %bb.1\n%3:gr64 = COPY %1\n${ADD}\nbb.1:\n%3 = MOV64ri 1`, false],
  [`%3:gr64_abcd = COPY %1\n${ADD}`, false],
  [`%3:gr64 = COPY %1\n${ADD.replace("ADD", "SUB")}`, false],
  ["%3:gr64 = COPY %1\n%3.sub_8bit = OR8rr %3.sub_8bit, %2.sub_8bit, implicit-def $eflags", false],
])("%j commutes: %s", (body, expected) => {
  const { fn } = read(`${body}\nRET 0`).functions[0];
  const all = Array.from({ length: fn.instructionCount }, (_, at) => fn.instruction(at));
  expect(all.some(({ commutes }) => commutes)).toBe(expected);
});

/** The result goes where the second input is. The first may be in a slot. */
function commutingTrial(opcode, tail, isInSlot) {
  const kind = classOfInput(opcode);
  const second = inRegister(homeOf(2, kind));
  return {
    body: `${loadInputs(opcode)}\n%3:${kind} = COPY %1\n%3 = ${opcode} %3, %2${tail}
      ${store(3, kind, 4)}\n${store(1, kind, 5)}\n${STORE_FLAGS}`,
    attributes: trials.featuresFor(opcode),
    plan: ({ commutes }) =>
      commutes && { locations: [second, isInSlot ? trials.IN_SLOT : undefined] },
    expected: new RegExp(
      `(\\$\\w+) = ${isInSlot ? "\\w+rm" : opcode} renamable \\1, ${isInSlot ? "%stack" : ""}`,
    ),
  };
}

const CONDITIONS = Array.from({ length: 16 }, (_, code) => `, ${code}, implicit $eflags`);
const COMMUTING = [
  ...[...COMMUTABLE].map((opcode) => commutingTrial(opcode, tailOf(opcode), false)),
  ...[...COMMUTABLE]
    .filter((opcode) => MEMORY_FORMS.has(opcode))
    .map((opcode) => commutingTrial(opcode, tailOf(opcode), true)),
  ...CONDITIONS.map((tail) => commutingTrial("CMOV32rr", tail, false)),
];

/** Both inputs live on, so the addition needs a move. */
function addingTrial(opcode, addend, readsFlags) {
  const kind = classOfInput(opcode);
  const free = inRegister(homeOf(3, kind));
  return {
    body: `${loadInputs(opcode)}\n%3:${kind} = COPY %1\n%3 = ${opcode} %3${addend}, implicit-def $eflags
      ${readsFlags ? STORE_FLAGS : ""}\n${[1, 2, 3].map((id) => store(id, kind, 3 + id)).join("\n")}`,
    plan: ({ commutes }) => commutes && { locations: [free, free] },
    expected: new RegExp(` = ${readsFlags ? opcode : "LEA64"}`),
  };
}

const ADDING = [...ADDITIONS].flatMap((opcode) => {
  const isOr = opcode.endsWith("_DB");
  const immediates = isOr ? [", 5"] : [", 5", ", -2147483648"];
  const registers = isOr ? [", %2"] : [", %2", ", %3"];
  const addends = opcode.includes("ri") ? immediates : opcode.includes("rr") ? registers : [""];
  return addends.flatMap((addend) =>
    [true, false].map((reads) => addingTrial(opcode, addend, reads)),
  );
});

describe.runIf(canRun("the commuting suite", MIR_NEEDS))("built and run", () => {
  test.for([
    ["with their inputs exchanged", COMMUTING],
    ["as lea, unless the flags are read", ADDING],
  ])("%s", ([, rows]) => trials.expectAlike(rows));
});
