// Copies of sub-registers.

import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseMir } from "../../../src/formats";
import { llc, outputOf } from "../../support/llvm.js";
import { MIR_NEEDS, mirProgram, mirText } from "../../support/mir.js";
import { canRun, CLI, execute, inTemporaryFolder } from "../../support/tools.js";

test.each([
  ["$edi = COPY %1.sub_32bit", "low32"],
  ["$al = COPY %1.sub_8bit", "low8"],
  ["$ax = COPY $di", "low16"],
  ["undef %1.sub_32bit = COPY $edi", "low32"],
  ["$xmm0 = COPY %2.sub_xmm", "low128"],
  ["%3:vr256 = SUBREG_TO_REG 0, %2.sub_xmm, %subreg.sub_xmm", "low128"],
  ["%3:gr32 = COPY $edi", undefined],
  ["$rax = COPY %1", undefined],
])("%s reads the view %s", (copy, view) => {
  const body = `%1:gr64 = COPY $rdi\n%2:vr256 = AVX_SET0\n${copy}\nRET 0`;
  const { operands } = parseMir(mirText([{ body }])).functions[0].fn.instruction(2);
  expect(operands.at(-1).view).toBe(view);
});

/** Each instruction but the last, as its opcode or kind of copy, and the classes of its values. */
function modelOf(body) {
  const [{ fn }] = parseMir(mirText([{ body: `${body}\nRET 0` }])).functions;
  return Array.from({ length: fn.instructionCount - 1 }, (_, at) => {
    const { opcode, operands, copy, cheap } = fn.instruction(at);
    const kind = copy ? (operands[1].view ?? "whole") : cheap ? "cheap" : opcode;
    return [kind, ...operands.map(({ value }) => fn.value(value).class)].join(" ");
  });
}

const ZERO = "%1:gr32 = MOV32r0 implicit-def dead $eflags";
const SET = "%2:gr8 = SETCCr 4, implicit undef $eflags\n%3:gr32 = COPY %1\n%3.sub_8bit = COPY %2";

test.each([
  [`${ZERO}\n%2:gr64 = SUBREG_TO_REG 0, %1, %subreg.sub_32bit`, "cheap gr64, whole gr64 gr64"],
  [`${ZERO}\n%2:gr8 = COPY %1.sub_8bit`, "cheap gr32, whole gr32 gr32"],
  [`${ZERO}\nundef %2.sub_32bit:gr64_nosp = COPY %1`, "cheap gr64, whole gr64 gr64"],
  [`${ZERO}\n%2:gr64 = IMPLICIT_DEF\n%2.sub_32bit = COPY %1`, "cheap gr64, whole gr64 gr64"],
  [`${ZERO}\n%2:gr32_abcd = COPY %1`, "cheap gr32, whole gr32_abcd gr32"],
  [`${ZERO}\n%2:gr8 = COPY %1.sub_8bit_hi`, "cheap gr32, COPY gr8 gr32"],
  [`${ZERO}\n${SET}`, "cheap gr32, whole gr32 gr32, SETCCr gr32"],
  [
    `${ZERO}\n${SET}\nNOOP implicit %2`,
    "cheap gr32, SETCCr gr8, whole gr32 gr32, COPY gr32 gr8, NOOP gr8",
  ],
  ["%1:fr32 = FsFLD0SS\n%2:vr128 = COPY %1", "cheap vr128, whole vr128 vr128"],
  ["%1:gr32 = MOV32ri 1\n%2:gr32 = COPY undef %1", "cheap gr32, cheap gr32"],
])("%j is read as %s", (body, expected) => {
  expect(modelOf(body).join(", ")).toBe(expected);
});

describe.runIf(canRun("the suite of MIR copies", MIR_NEEDS)).concurrent("built and run", () => {
  test.for(["tree", "webs"])("%s keeps the source of a truncating copy", (allocator, { expect }) =>
    inTemporaryFolder(async (folder) => {
      const [mir, object, program] = ["f.mir", "f.o", "f"].map((name) => join(folder, name));
      const input = mirProgram("narrow-copy.mir");
      await execute(process.execPath, [
        CLI,
        "alloc",
        input,
        "--allocator",
        allocator,
        "--check",
        "-o",
        mir,
      ]);
      await llc(
        "-start-after=virtregrewriter",
        "-verify-machineinstrs",
        mir,
        "-filetype=obj",
        "-o",
        object,
      );
      await execute("gcc", [object, mirProgram("narrow-copy-main.c"), "-o", program]);
      expect(await outputOf(program)).toBe("1111111122222222\n");
    }),
  );
});
