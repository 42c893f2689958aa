// The stack and the processor, as the module and each function describe them.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseMir } from "../../../src/formats";
import { targetOf } from "../../../src/formats/mir/target";
import { llc } from "../../support/llvm.js";
import { allocatedOutput, MIR_NEEDS, mirProgram, mirText, writeMir } from "../../support/mir.js";
import { allocateChecked } from "../../support/prove.js";
import { canRun, execute, inTemporaryFolder, treealloc } from "../../support/tools.js";

const ALIGNED_TO_8 = '!0 = !{i32 1, !"override-stack-alignment", i32 8}';

test.each([
  ["", "", "MOVAPSmr", 16],
  ['"target-cpu"="haswell"', "", "VMOVAPSmr", 16],
  ["", ALIGNED_TO_8, "MOVUPSmr", 8],
  ['alignstack(8) "target-features"="+fma"', "", "VMOVUPSmr", 8],
])("with %j and %j, a vector is spilled by %s", (attributes, module, opcode, alignment) => {
  const body = `%1:vr128 = COPY $xmm0\nCALL64pcrel32 @away, csr_64\n$xmm0 = COPY %1\nRET 0, $xmm0`;
  const { functions, machine, print } = parseMir(mirText([{ body, attributes }], module));
  const text = print([allocateChecked(functions[0].fn, machine)], machine);
  expect(text).toContain(` ${opcode} %stack.0`);
  expect(text).toContain(`size: 16, alignment: ${alignment} `);
});

test.each([
  ['@"z\\C3\\A4hle"', '"zähle"'],
  ['@"\\01it\'s\\22"', '"\\x01it\'s\\""'],
  ['@"it\'s"', "'it''s'"],
])("the attributes of %s are found", (symbol, name) => {
  const text = mirText([{ body: "RET 0" }])
    .replace("@subject", symbol)
    .replace("subject", name);
  expect(parseMir(text).functions[0].fn.reserved).toEqual([]);
});

describe.runIf(canRun("the suite of MIR frames", MIR_NEEDS)).concurrent("through LLVM", () => {
  test.for([
    ["cmp-rsp.c", "-O2", "0 1\n"],
    ["readeflags.c", "-O2", "0\n"],
    ["readeflags.c", "-O2 -fno-omit-frame-pointer", "0\n"],
    ["asm-pushes.c", "-O2", "0\n"],
    ["asm-pushes.c", "-O2 -fno-omit-frame-pointer -DBY_CLOBBER", "0\n"],
    ["preserve-none.c", "-O2", "7\n"],
    ["vector-spills.c", "-O2", "y"],
    ["vector-spills.c", "-O2 -mstack-alignment=8", "y"],
    ["vector-spills.c", "-O2 -mstack-alignment=32", "y"],
    ["vector-spills.c", "-O2 -mstack-alignment=8 -mstackrealign", "y"],
  ])("%s %s", async ([name, flags, output], { expect }) => {
    expect(await allocatedOutput(mirProgram(name), { flags })).toBe(output);
  });

  test.for([
    ["int subject(int n) { return n; }", "-O2 -fsplit-stack", "without -fsplit-stack"],
    [
      `void use(void *, void *); long subject(long n) { _Alignas(64) char a[8], b[n]; use(a, b);
        __asm__ volatile("" : : : "rbx"); return a[0]; }`,
      "-O2",
      "uses rbx, the base pointer",
    ],
    [
      `define tailcc void @subject() { tail call tailcc void @far([10 x i64] zeroinitializer) ret void }
      declare tailcc void @far([10 x i64])`,
      "-O2",
      "make it an ordinary call",
    ],
    ["define cxx_fast_tlscc void @subject() { ret void }", "", "use the C convention"],
    ["define void @subject(ptr swiftasync %0) { ret void }", "", "as an ordinary argument"],
  ])("refuses %s", ([code, flags, message], { expect }) =>
    inTemporaryFolder(async (folder) => {
      const source = join(folder, code.startsWith("define") ? "refused.ll" : "refused.c");
      writeFileSync(source, code);
      const mir = await writeMir(source, folder, { flags });
      expect(treealloc(["alloc", mir]).stderr).toMatch(
        new RegExp(`function subject: .*${message}`),
      );
    }),
  );

  test("we and llc agree on AVX, for every processor and feature", async ({ expect }) => {
    const { stderr } = await execute("llc-22", ["-mtriple=x86_64", "-mcpu=help"]);
    const [processors, features] = stderr
      .split("Available features")
      .map((part) => Array.from(part.matchAll(/^ {2}(\S+)/gm), ([, name]) => name));
    const vectorFeatures = features.filter((name) => !/-mode|64bit|x32|soft-float/.test(name));
    const cases = [
      ...processors.map((name) => [name, "+64bit"]),
      ...vectorFeatures.flatMap((name) => [
        ["x86-64", `+${name}`],
        ["haswell", `-${name}`],
      ]),
      ["x86-64", "+avx2,-avx"],
      ["haswell", "-sse3,+f16c"],
    ].map(([cpu, list]) => `"target-cpu"="${cpu}" "target-features"="${list}"`);
    const functions = cases.map(
      (attributes, at) =>
        `define void @f${at}(ptr %p) ${attributes} { store <4 x i32> zeroinitializer, ptr %p\nret void }`,
    );
    const bodies = await inTemporaryFolder(async (folder) => {
      const [ir, code] = [join(folder, "all.ll"), join(folder, "all.s")];
      writeFileSync(ir, functions.join("\n"));
      await llc("-mtriple=x86_64-pc-linux-gnu", ir, "-o", code);
      return readFileSync(code, "utf8")
        .split(/^f\d+:/m)
        .slice(1);
    });
    const ours = (attributes) => targetOf("f", { attributes: new Map([["f", attributes]]) }).hasAvx;
    expect(processors).toContain("znver3");
    expect(
      cases.filter((attributes, at) => ours(attributes) !== /\tvmov/.test(bodies[at])),
    ).toEqual([]);
  });
});
