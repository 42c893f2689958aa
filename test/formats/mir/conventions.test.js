// Calls in every convention of the table, to a function that destroys all that it may.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { DESTROYED } from "../../../src/formats/mir/conventions";
import { buildWithTreealloc, llc, outputOf } from "../../support/llvm.js";
import { cpuHas, MIR_NEEDS, mirText, writeMir } from "../../support/mir.js";
import { canRun, inTemporaryFolder, treealloc } from "../../support/tools.js";

const REGISTERS = "rax rbx rcx rdx rsi rdi rbp r8 r9 r10 r11 r12 r13 r14 r15".split(" ");
const SAVES_ALL = '"no_caller_saved_registers"';
const [AVX, AVX512, NO_SSE] = ["+avx", "+avx512f", "-sse"].map(
  (list) => `"target-features"="${list}"`,
);

/** A convention, and the attributes of the caller and the callee. */
const CALLS = [
  ..."ccc coldcc preserve_mostcc preserve_allcc preserve_nonecc intel_ocl_bicc win64cc x86_regcallcc swiftcc swifttailcc ghccc"
    .split(" ")
    .map((convention) => [convention, ""]),
  ["preserve_allcc", AVX],
  ["intel_ocl_bicc", AVX],
  ["intel_ocl_bicc", AVX512],
  ["x86_regcallcc", NO_SSE],
  ...["", AVX, AVX512, NO_SSE].map((features) => ["ccc", `${SAVES_ALL} ${features}`]),
];
/** What makes the caller keep no pointer, a frame pointer, or a base pointer as well. */
const FRAMES = [
  "%local = alloca i64",
  "%local = alloca i64, align 64",
  "%local = alloca i64, align 64\n%vector = alloca i64, i64 %n\nstore volatile i64 0, ptr %vector",
];

const each = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

/** The caller keeps a local and 14 values across the call, and returns their sum: 15 * n + 91. */
function pair(name, [convention, attributes], frame, parameters = "") {
  const error = convention === "swiftcc" ? "ptr swifterror %error" : parameters;
  const code = REGISTERS.map((register) => `movq $$-1, %${register}`).join("; ");
  return `
    define internal ${convention} void @callee${name}(${error}) noinline nounwind ${attributes} {
      call void asm sideeffect "${code}", "${REGISTERS.map((register) => `~{${register}}`)}"()
      ret void
    }
    define i64 @caller${name}(i64 %n) nounwind ${attributes.replace(SAVES_ALL, "")} {
      %error = alloca swifterror ptr
      ${frame}
      ${each(14, (at) => `%m${at} = add i64 %n, ${at}\n%v${at} = call i64 asm sideeffect "", "=r,0"(i64 %m${at})`)}
      store volatile i64 %n, ptr %local
      call ${convention} void @callee${name}(${error.replace(/%p\d+/g, "%n")})
      %s0 = load volatile i64, ptr %local
      ${each(14, (at) => `%s${at + 1} = add i64 %s${at}, %v${at}`)}
      ret i64 %s14
    }`;
}

function program(pairs) {
  const print = (at) => `%r${at} = call i64 @caller${at}(i64 7)
    call i32 (ptr, ...) @printf(ptr @format, i64 %r${at})`;
  return `target triple = "x86_64-pc-linux-gnu"
    @format = constant [5 x i8] c"%ld \\00"
    declare i32 @printf(ptr, ...)
    ${pairs.map((made, at) => pair(at, ...made)).join("\n")}
    define i32 @main() {\n${each(pairs.length, print)}\nret i32 0\n}`;
}

function withMir(pairs, action) {
  return inTemporaryFolder(async (folder) => {
    writeFileSync(join(folder, "calls.ll"), program(pairs));
    return action(await writeMir(join(folder, "calls.ll"), folder), folder);
  });
}

describe.runIf(canRun("the suite of calling conventions", MIR_NEEDS)).concurrent("a call", () => {
  test.for(FRAMES)("keeps values and the frame after %j", async (frame, { expect, skip }) => {
    const pairs = [
      ...CALLS.map((call) => [call, frame]),
      [["x86_regcallcc", ""], frame, "i64 %p0"],
    ];
    await withMir(pairs, async (mir, folder) => {
      const built = await buildWithTreealloc(mir, folder);
      skip(!cpuHas("avx512f"), "it passed the verifier, but this processor cannot run it");
      expect(await outputOf(built)).toBe("196 ".repeat(pairs.length));
    });
  });

  test("preserves what the table says, by LLVM's verifier", async ({ expect }) => {
    const functions = Array.from(DESTROYED, ([mask, destroyed]) => {
      const kept = ["rbx", "rbp", "r12", "r13", "r14", "r15"].filter(
        (name) => !destroyed.includes(name),
      );
      const body = `${kept.map((name) => `$${name} = MOV64ri 0\n`).join("")}CALL64pcrel32 @csr_64, ${mask}, implicit $rsp, implicit $ssp
        RET 0${kept.map((name) => `, implicit $${name}`).join("")}`;
      return { name: mask, body };
    });
    await inTemporaryFolder(async (folder) => {
      const mir = join(folder, "masks.mir");
      writeFileSync(mir, mirText(functions));
      expect((await llc("-run-pass=machineverifier", mir, "-o", "-")).stderr).toBe("");
    });
  });

  test.for([
    ["preserve_nonecc", 13, "rbx"],
    ["ghccc", 2, "rbx"],
  ])("in %s with %i arguments is refused", async ([convention, count, lost], { expect }) => {
    const parameters = each(count, (at) => `i64 %p${at}`).replaceAll("\n", ", ");
    const { stderr } = await withMir([[[convention, ""], FRAMES[2], parameters]], (mir) =>
      treealloc(["alloc", mir]),
    );
    expect(stderr).toMatch(new RegExp(`:\\d+.*function caller0: .*destroys ${lost}.*C convention`));
  });
});
