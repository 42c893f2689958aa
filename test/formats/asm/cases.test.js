// Each case is assembly, a C program that calls it, and what that must print.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { allocate, check, limitRegisters } from "../../../src";
import { parseAssembly } from "../../../src/formats";
import { removeDeadCode } from "../../../src/transforms";
import { ruinFreeRegisters } from "../../support/crowding.js";
import { ASSEMBLY_PROGRAMS, NATIVE_NEEDS, runProgram } from "../../support/native.js";
import { canRun, execute, inTemporaryFolder } from "../../support/tools.js";

const CASES = join(ASSEMBLY_PROGRAMS, "cases");
const PRINTED = {
  "call-pop-i386": "42",
  "callback-after-exit": "goodbye",
  "callback-after-unknown": "goodbye",
  "cdq-i386": "7",
  "label-run-into": "3 15",
  "lanes-of-variables": "9 2 3 4 9 4 18 0 3 -1",
  "lea-frame": "7",
  "once-refused": "-1 0 48 3 5",
  "passing-through": "2.5 77 50 2 50 9",
  "pic-thunk-i386": "42",
  "plt-ebx-i386": "42",
  pointers: "7 12 43",
  "popping-i386": "12 24 36 1099511627776",
  "red-zone-align": "3.5",
  "result-rdx": "1 2",
  "sret-i386": "32120",
  "static-chain": "7",
  "table-and-pointer": "42 7",
  "table-and-tail": "7",
  threaded: "12",
  "tls-gd": "42",
  "tls-ld": "39",
  "varargs-al": "1.5 2.5",
  "xmm-lanes": "9 2, 1 0",
};
const NOT_POSITION_INDEPENDENT = ["sret-i386", "popping-i386"];

function allocated(text, registers, allocator, change = (fn, machine, assignment) => assignment) {
  const document = parseAssembly(text);
  const machine = limitRegisters(document.machine, registers);
  const assignments = document.functions.map(({ fn }) => {
    const assignment = allocate(fn, machine, { allocator });
    check(fn, machine, assignment);
    return change(fn, machine, assignment);
  });
  return document.print(assignments, machine);
}

function withoutDeadCode(text) {
  const { functions, machine, printWith } = parseAssembly(text);
  return printWith(
    functions.map(({ fn }) => ({ fn: removeDeadCode(fn, machine) })),
    machine,
  );
}

test("every case has its result", () => {
  const names = readdirSync(CASES).flatMap((file) => /(.*)\.s$/.exec(file)?.[1] ?? []);
  expect(names.sort()).toEqual(Object.keys(PRINTED).sort());
});

for (const [name, printed] of Object.entries(PRINTED)) {
  const target = name.endsWith("i386") ? "i386" : "x86-64";
  test.runIf(canRun(`running ${target} assembly`, NATIVE_NEEDS[target]))(name, () =>
    inTemporaryFolder(async (folder) => {
      const text = readFileSync(join(CASES, `${name}.s`), "utf8");
      const outputs = {
        "by default": allocated(text, 16, "tree"),
        "in four registers, with the free ones ruined": allocated(
          text,
          4,
          "tree",
          ruinFreeRegisters,
        ),
        "after a transform, by colouring": allocated(withoutDeadCode(text), 5, "briggs"),
      };
      const flags = [
        ...(target === "i386" ? ["-m32"] : []),
        ...(NOT_POSITION_INDEPENDENT.includes(name) ? ["-no-pie", "-fno-pie"] : []),
      ];
      const [caller, source, program] = ["caller.o", "out.s", "program"].map((each) =>
        join(folder, each),
      );
      await execute("gcc", [...flags, "-O1", "-c", join(CASES, `${name}.c`), "-o", caller]);
      for (const [title, output] of Object.entries(outputs)) {
        writeFileSync(source, output);
        await execute("gcc", [...flags, caller, source, "-o", program]);
        expect(
          (await runProgram(target, program).catch(String)).trim(),
          `${title}:\n${output}`,
        ).toBe(printed);
      }
    }),
  );
}
