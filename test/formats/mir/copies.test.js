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
