// What llc writes and cannot read again by itself, and debug information.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseMir } from "../../../src/formats";
import { buildWithTreealloc, llc, outputOf } from "../../support/llvm.js";
import * as mir from "../../support/mir.js";
import { allocateChecked } from "../../support/prove.js";
import { canRun, CLI, execute, inTemporaryFolder } from "../../support/tools.js";

const { allocatedOutput, MIR_NEEDS, mirProgram, mirText, STAGES, words, writeMir } = mir;

function allocated(body, fields) {
  const { functions, machine, print } = parseMir(mirText([{ body, fields }], "!7 = !{}"));
  return print([allocateChecked(functions[0].fn, machine)], machine);
}

test("of the variables of merged stack objects, the first is kept", () => {
  const fields = `stack:
  - { id: 0, size: 8, debug-info-variable: '!1!2!3',
      debug-info-expression: '!DIExpression(DW_OP_LLVM_fragment, 0, 8)!DIExpression()!DIExpression()',
      debug-info-location: '!DILocation(line: 1, scope: !4, inlinedAt: !DILocation(scope: !5))!6!7' }`;
  const text = allocated("RET 0", fields);
  expect(text).toContain("!8 = !DIExpression(DW_OP_LLVM_fragment, 0, 8)\n");
  expect(Array.from(text.matchAll(/debug-info-\w+: '(.*?)'/g), ([, value]) => value)).toEqual([
    "!1",
    "!8",
    "!DILocation(line: 1, scope: !4, inlinedAt: !DILocation(scope: !5))",
  ]);
});

test("a location in a register that allocation has overwritten becomes undefined", () => {
  const text = allocated(`DBG_VALUE $rsi, $noreg, !1, !2
    %1:gr64 = MOV64rm $rdi, 1, $noreg, 0, $noreg
    $rsi = COPY $rsp
    DBG_VALUE $rsi, $noreg, !3, !2
    %2:gr64_ad = MOV64rm $rdi, 1, $noreg, 8, $noreg
    %3:gr64_ad = MOV64rm $rdi, 1, $noreg, 16, $noreg
    DBG_VALUE $rdx, $noreg, !4, !2
    DBG_PHI $eax, 1
    DBG_VALUE %1, $noreg, !5, !2
    RET 0, implicit $rsi, implicit %1, implicit %2, implicit %3`);
  expect(text.match(/DBG_\w+ \S+/g)).toEqual(
    ["$rsi,", "$rsi,", "$noreg,", "$noreg,"].map((place) => `DBG_VALUE ${place}`),
  );
});

test("no new instruction can get the number of one that is gone", () => {
  const text = allocated("DBG_INSTR_REF !1, !2, dbg-instr-ref(41, 0)\nRET 0, debug-location !3");
  expect(text).toContain("RET 0, debug-instr-number 42, debug-location !3");
});

describe.runIf(canRun("the suite of round trips", MIR_NEEDS)).concurrent("C", () => {
  test.for([
    ["merged-g.c", "-O2 -g", "1\n2\n"],
    ["names.ll", "", "4\n"],
    ["names.c", "-O2 -g -fno-discard-value-names", "4\n"],
  ])("%s %s", async ([name, flags, output], { expect }) => {
    expect(await allocatedOutput(mirProgram(name), { flags })).toBe(output);
  });
});

/** What variables.c holds at its call in a turn. */
function variablesIn(turn) {
  const stepped = [..."abcdefghij"].map((name, index) => [name, index + 1 + turn]);
  const fixed = { turns: 3, unused: 55, narrow: 77, late: 99, constant: 1234, half: 0.5 };
  return { ...Object.fromEntries(stepped), ...fixed, turn, sum: 78 + turn };
}

describe.runIf(canRun("the debugger suite", [...MIR_NEEDS, "gdb"])).concurrent("gdb", () => {
  test.for([
    [STAGES[0], ""],
    [STAGES[0], "--registers 7"],
    [STAGES[1], ""],
    [STAGES[1], "--allocator webs --registers 7"],
  ])("sees right values or none, from before %s %s", ([stage, options], { expect }) =>
    inTemporaryFolder(async (folder) => {
      const input = await writeMir(mirProgram("variables.c"), folder, { flags: "-O2 -g", stage });
      const program = await buildWithTreealloc(input, folder, words(options));
      const show = ["up", "info args", "info locals", "continue"];
      const commands = ["break look", "run", ...show, ...show, ...show].flatMap((each) => [
        "-ex",
        each,
      ]);
      const { stdout } = await execute("gdb", ["-nx", "-batch", ...commands, program]);
      const stops = stdout.split(/^#1 /m).slice(1);
      expect(stops).toHaveLength(3);
      stops.forEach((stop, turn) => {
        const known = Array.from(stop.matchAll(/^(\w+) = (?!<optimized out>)(.*)/gm));
        expect(known.length).toBeGreaterThanOrEqual(4);
        const seen = Object.fromEntries(known.map(([, name, value]) => [name, Number(value)]));
        expect(variablesIn(turn)).toMatchObject(seen);
      });
    }),
  );
});

describe.runIf(canRun("the Rust suite", [...MIR_NEEDS, "rustc", "ar"])).concurrent("Rust", () => {
  const rustc = (cwd, flags) =>
    execute("rustc", words(`--edition 2021 -O -C panic=abort -C codegen-units=1 ${flags}`), {
      cwd,
    });

  async function writeObject(folder, stage) {
    const [output, object] = [join(folder, "allocated.mir"), join(folder, "program.o")];
    const input = await writeMir(join(folder, "program.ll"), folder, { stage });
    await execute(process.execPath, [CLI, "alloc", input, "--check", "-o", output]);
    await llc(
      "-start-after=virtregrewriter",
      "-verify-machineinstrs",
      output,
      "-filetype=obj",
      "-o",
      object,
    );
    return object;
  }

  test("a load with a range", ({ expect }) =>
    inTemporaryFolder(async (folder) => {
      await rustc(
        folder,
        `--crate-type=lib --emit=llvm-ir=program.ll ${mirProgram("rust-range.rs")}`,
      );
      expect(readFileSync(await writeObject(folder, STAGES[0])).includes("\0get\0")).toBe(true);
    }));

  test.for([
    ["", STAGES[1]],
    ["-g", STAGES[0]],
  ])("a program %s, from before %s", ([flags, stage], { expect }) =>
    inTemporaryFolder(async (folder) => {
      await rustc(
        folder,
        `${flags} --emit=llvm-ir=program.ll,link=own ${mirProgram("collections.rs")}`,
      );
      await execute("ar", ["rc", join(folder, "libprogram.a"), await writeObject(folder, stage)]);
      writeFileSync(join(folder, "ours.rs"), "#![no_main]");
      await rustc(folder, "-L . -l static:+whole-archive=program ours.rs");
      const expected = await outputOf(join(folder, "own"));
      expect(expected).toContain("= Some(4.5)");
      expect(await outputOf(join(folder, "ours"))).toBe(expected);
    }),
  );
});
