// C programs through clang, llc and the command line. Each must pass LLVM's verifier and our
// checker, and print what LLVM's own build prints. `npm run conformance` tries every combination.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import * as llvm from "../../support/llvm.js";
import { words } from "../../support/mir.js";
import { ALLOCATORS } from "../../support/prove.js";
import { canRun, execute, inTemporaryFolder, treealloc } from "../../support/tools.js";

/** Seeds whose programs end at once, with the flags that each is compiled with. */
const CSMITH = [
  [1, "-O1 -fno-omit-frame-pointer"],
  [2, "-O0"],
  [3, "-O3 -mavx2"],
  [4, "-Os"],
  [6, "-O2"],
  [12, "-O2"],
];
const FLAG_SETS = [
  "-O0",
  "-O1 -fno-omit-frame-pointer",
  "-O2",
  "-O3 -mavx2",
  "-Os",
  "-O2 -mavx2 -fno-omit-frame-pointer",
  "-O2 -g -fstack-protector-all",
  "-O3 -march=x86-64-v4 -mprefer-vector-width=512",
];
const CPU_NEEDS = { "-mavx2": "avx2", "-march=x86-64-v4": "avx512vl" };
/** Duktape takes llc as long as all of these together, so it gets the default allocator only. */
const SMALLER_PROGRAMS = llvm.REAL_PROGRAMS.filter((name) => name !== "duktape");
const FEW = "--registers 7";

/** Each is a program or a Csmith seed, the flags for clang, and those for us. */
const BUILDS = [
  ...llvm.REAL_PROGRAMS.map((name) => [name, "-O2", ""]),
  ...FLAG_SETS.flatMap((flags) => ["constructs", "extensions"].map((name) => [name, flags, ""])),
  ...CSMITH.map(([seed, flags], index) => [seed, flags, index % 2 ? FEW : ""]),
  ...["duktape", "stb-vorbis", "constructs", "extensions"].map((name) => [name, "-O2", FEW]),
  ["constructs", "-O2", "--backend js"],
  ...ALLOCATORS.filter((name) => name !== "tree").flatMap((name, index) => {
    const options = (turn) => `--allocator ${name} ${index % 3 === turn ? FEW : ""}`.trim();
    return [
      ["constructs", FLAG_SETS[index % 6], options(0)],
      [SMALLER_PROGRAMS[index % SMALLER_PROGRAMS.length], "-O2", options(1)],
      [...CSMITH[index % CSMITH.length], options(2)],
    ];
  }),
];

/** The same, from before LLVM's coalescer. */
const RAW_BUILDS = [
  ...SMALLER_PROGRAMS.map((name, index) => [name, "-O2", index % 2 ? FEW : ""]),
  ...FLAG_SETS.map((flags, index) => [index % 2 ? "extensions" : "constructs", flags, ""]),
  ...CSMITH.map(([seed, flags], index) => [seed, flags, `--allocator ${ALLOCATORS[index * 3]}`]),
];

/** C that we refuse, clang's flags, and the message. */
const REFUSED = [
  [
    "void *place[5]; void away(void); int subject(void) { if (__builtin_setjmp(place)) return 1; away(); return 0; }",
    "-O2",
    /function subject: .*takes the address of a block/,
  ],
  [
    "void end(int *); void away(void); void subject(void) { __attribute__((cleanup(end))) int x = 0; away(); }",
    "-O2 -fexceptions",
    /function subject: .*landing pad/,
  ],
  [
    'typedef long M __attribute__((vector_size(8))); M subject(M x) { asm("paddb %0, %0" : "+y"(x)); return x; }',
    "-O2",
    /function subject: the register class vr64/,
  ],
];

function cpuCanRun(flags) {
  const features = readFileSync("/proc/cpuinfo", "utf8");
  return words(flags).every((flag) => features.includes(CPU_NEEDS[flag] ?? ""));
}

describe.runIf(canRun("the LLVM suite", llvm.LLVM_NEEDS)).concurrent("through LLVM", () => {
  const building =
    (raw) =>
    async ([program, flags, options], { expect, skip }) => {
      const source =
        typeof program === "number"
          ? await llvm.csmithSource(program)
          : llvm.programSource(program);
      const mir = await llvm.lowerToMir(await llvm.compileToIr(source, words(flags)), { raw });
      await inTemporaryFolder(async (folder) => {
        const ours = await llvm.buildWithTreealloc(mir, folder, words(options));
        skip(!cpuCanRun(flags), "it passed the verifier, but this processor cannot run it");
        const expected = await llvm.outputOf(await llvm.buildWithLlvm(mir));
        expect(expected).not.toBe("");
        expect(await llvm.outputOf(ours)).toBe(expected);
      });
    };
  test.for(BUILDS)("%s %s %s", building(false));
  test.for(RAW_BUILDS)("raw %s %s %s", building(true));

  async function refusal(code, flags, writeMir) {
    return inTemporaryFolder(async (folder) => {
      const source = join(folder, "refused.c");
      writeFileSync(source, code);
      let mir = await llvm.compileToMir(source, words(flags));
      if (writeMir) await writeMir(mir.replace(/mir$/, "ll"), (mir = join(folder, "other.mir")));
      return treealloc(["alloc", mir]);
    });
  }

  test.for(REFUSED)("refuses %s", async ([code, flags, message], { expect }) => {
    const expected = { status: 1, stdout: "", stderr: expect.stringMatching(message) };
    expect(await refusal(code, flags)).toMatchObject(expected);
  });

  test.for([
    ["-O2 -stop-before=greedy", /function subject: .*-no-x86-call-frame-opt/],
    [
      "-O2 -no-x86-call-frame-opt -stop-after=finalize-isel",
      /function subject: .*-stop-before=greedy/,
    ],
    [
      "-O2 -no-x86-call-frame-opt -stop-after=virtregrewriter",
      /function subject: .*already allocated/,
    ],
    ["-O0 -stop-before=greedy", /function subject: .*-O1 or higher/],
    ["-mtriple=aarch64-linux-gnu -stop-before=greedy", /aarch64.*only x86-64/],
  ])("refuses what llc %s writes", async ([llcFlags, message], { expect }) => {
    const code = `long far(long, long, long, long, long, long, long, long);
      long subject(long x) { return far(x, x, x, x, x, x, 7, 8) + x; }`;
    const writeMir = (ir, mir) => execute("llc-22", [...words(llcFlags), ir, "-o", mir]);
    const expected = { status: 1, stdout: "", stderr: expect.stringMatching(message) };
    expect(await refusal(code, "-O2", writeMir)).toMatchObject(expected);
  });
});
