// Instructions that are repeated in place of a reload, and loads that fold into their reader.

import { describe, expect, test } from "vitest";
import { parseMir } from "../../../src/formats";
import { CONSTANTS } from "../../../src/formats/mir/cheap";
import { PLAIN_LOADS } from "../../../src/formats/mir/fusing";
import * as trials from "../../support/mir-trials.js";
import { cpuHas, MIR_NEEDS, mirText } from "../../support/mir.js";
import { canRun } from "../../support/tools.js";

const { homeOf, inRegister, load, SET_FLAGS, store, STORE_FLAGS } = trials;

const AT_POOL = "$rip, 1, $noreg, %const.0, $noreg";
const AT_ARGUMENT = "%fixed-stack.0, 1, $noreg, 0, $noreg";
const X87 = "implicit-def dead $fpsw, implicit $fpcw";
const fromPool = (bytes) => `:: (load (s${8 * bytes}) from constant-pool)`;
const numbers = Array.from({ length: 8 }, (_, at) => `i64 ${0x3fe1234540123456n + BigInt(at)}`);
const FIELDS = `constants:
  - { id: 0, value: '<8 x i64> <${numbers.join(", ")}>', alignment: 64 }
fixedStack:
  - { id: 0, offset: 0, size: 8, alignment: 16, isImmutable: true }
  - { id: 1, offset: 8, size: 8, alignment: 8, isImmutable: false }`;

test.each([
  [`MOV64rm ${AT_ARGUMENT}`, "RET 0", true],
  [`MOV64rm ${AT_ARGUMENT}`, "TCRETURNdi64 @far, 0, csr_64", true],
  [
    `MOV64rm ${AT_ARGUMENT}`,
    "MOV64mr %fixed-stack.1, 1, $noreg, 0, $noreg, %1\nTCRETURNdi64 @far, 0, csr_64",
    false,
  ],
  [
    `MOV64rm ${AT_ARGUMENT.replace(".0", ".1")} :: (load (s64) from %fixed-stack.1)`,
    "RET 0",
    false,
  ],
  [`MOV64rm ${AT_ARGUMENT} :: (volatile load (s64) from %fixed-stack.0)`, "RET 0", false],
  [
    "MOV64rm $rip, 1, $noreg, @g, $noreg :: (dereferenceable invariant load (s64) from @g)",
    "RET 0",
    true,
  ],
  ["MOV64rm $rip, 1, $noreg, @g, $noreg :: (dereferenceable load (s64) from @g)", "RET 0", false],
  ["MOV64rm $rip, 1, $noreg, @g, $noreg :: (invariant load (s64) from @g)", "RET 0", false],
  [
    "MOV64rm $noreg, 1, $noreg, 0, $fs :: (dereferenceable invariant load (s64) from @g)",
    "RET 0",
    false,
  ],
  ["LEA64r $rsp, 1, $noreg, 0, $noreg", "RET 0", false],
  ["MOV64ri 1, implicit-def $eflags", "RET 0", false],
])("%s before %j is cheap: %s", (definition, rest, expected) => {
  const { functions } = parseMir(
    mirText([{ body: `%1:gr64 = ${definition}\n${rest}`, fields: FIELDS }]),
  );
  expect(functions[0].fn.instruction(0).cheap ?? false).toBe(expected);
});

/** Patterns of opcodes that make constants: the class of the result, and the operands. */
const SHAPES = [
  [/^MOV32r0/, "gr32", "implicit-def dead $eflags"],
  [/^MOV32ri64/, "gr64", "7"],
  [/^MOV(\d+)/, "gr$1", "-7"],
  [/^AVX512_(\d+)/, "vr$1", ""],
  [/^AVX\d?_SET/, "vr256", ""],
  [/^V_SET|F128/, "vr128", ""],
  [/SH$/, "fr16", ""],
  [/SS$/, "fr32", ""],
  [/SD$/, "fr64", ""],
  ...Object.entries({ B: 8, W: 16, D: 32, Q: 64 }).map(([letter, bits]) => [
    new RegExp(`^KSET.${letter}`),
    `vk${bits}`,
    "",
  ]),
  [/^LD_Fp.(\d+)/, "rfp$1", X87],
];

const DEFINITIONS = [
  ...[...CONSTANTS]
    .filter((opcode) => opcode !== "IMPLICIT_DEF")
    .map((opcode) => {
      const [pattern, kind, operands] = SHAPES.find(([each]) => each.test(opcode));
      return [kind.replace("$1", pattern.exec(opcode)[1]), `${opcode} ${operands}`];
    }),
  [
    "gr64",
    "MOV64rm $rip, 1, $noreg, @anchor, $noreg :: (dereferenceable invariant load (s64) from @anchor)",
  ],
  [
    "gr64",
    "MOV64rm $rip, 1, $noreg, target-flags(x86-gotpcrel) @distant, $noreg :: (load (s64) from got)",
    "address",
  ],
  ["gr64", `LEA64r ${AT_POOL}`, "address"],
  ["gr64", `LEA64r ${AT_ARGUMENT}`, "address"],
  ["gr64", `MOV64rm ${AT_ARGUMENT}`],
  ["gr32", `MOVZX32rm8 ${AT_ARGUMENT}`],
  ["vr128", `PMOVZXBWrm ${AT_POOL} ${fromPool(8)}`],
  ["vr256", `VPBROADCASTDYrm ${AT_POOL} ${fromPool(4)}`],
  ["vk16", `KMOVWkm ${AT_POOL} ${fromPool(2)}`],
  ["rfp80", `nofpexcept LD_Fp32m80 ${AT_POOL}, ${X87} ${fromPool(4)}`],
  ["rfp80", `LD_Fp80m ${AT_POOL}, ${X87} ${fromPool(10)}`],
];

/** The result is recomputed into another register while the flags are live. */
function recomputingTrial([kind, definition, isAddress]) {
  const stored = kind === "fr16" ? "fr32" : kind;
  const use = isAddress ? "%2:gr64 = MOV64rm %1, 1, $noreg, 0, $noreg" : `%2:${stored} = COPY %1`;
  const opcode = /[A-Z]\w+/.exec(definition)[0].replace("MOV32r0", "MOV32ri");
  const other = inRegister(homeOf(3, kind));
  return {
    body: `%1:${kind} = ${definition}\n${SET_FLAGS}\n${use}\n${STORE_FLAGS}\n${store(2, stored, 4)}`,
    fields: FIELDS,
    attributes: '"target-features"="+avx512vl,+avx512dq,+avx512bw"',
    plan: ({ names }) => names[1] === "1" && { recompute: "1", locations: [undefined, other] },
    expected: new RegExp(`CMP8mi.*\\n.* ${opcode}\\b`),
  };
}

/** A constant that is recomputed for one reader. If it `livesOn`, the load must stay. */
function loadingTrial(opcode, size, livesOn) {
  const isGeneral = /^MOV\d/.test(opcode);
  const kind = isGeneral ? `gr${8 * size}` : `${size < 16 ? "f" : "v"}r${8 * size}`;
  const vector = { 4: "SUBSS", 8: "SUBSD", 16: "PSUBD", 32: "PSUBDY" }[size];
  const reader = isGeneral ? `SUB${8 * size}` : `${opcode.startsWith("V") ? "V" : ""}${vector}`;
  return {
    body: `%2:${kind} = ${opcode} ${AT_POOL} ${fromPool(size)}\n${load(1, kind, 0)}
      %1 = ${reader}rr %1, %2${trials.tailOf(`${reader}rr`)}
      ${store(1, kind, 4)}\n${livesOn ? store(2, kind, 5) : ""}`,
    fields: FIELDS,
    attributes: trials.featuresFor(opcode),
    plan: ({ opcode: each }) =>
      each === `${reader}rr` && {
        recompute: "2",
        locations: [undefined, inRegister(homeOf(2, kind))],
      },
    expected: new RegExp(livesOn ? ` ${reader}rr ` : ` ${reader}rm .*%const\\.0`),
  };
}

describe.runIf(canRun("the suite of cheap instructions", MIR_NEEDS))("built and run", () => {
  test("every kind is recomputed, and leaves the flags alone", ({ skip }) => {
    skip(!cpuHas("avx512vl"), "this processor has no AVX-512");
    return trials.expectAlike(DEFINITIONS.map(recomputingTrial));
  });

  test("a constant is read from its pool by its last reader", ({ skip }) => {
    skip(!cpuHas("avx2"), "this processor has no AVX2");
    const rows = [...PLAIN_LOADS].flatMap((row) =>
      [true, false].map((livesOn) => loadingTrial(...row, livesOn)),
    );
    return trials.expectAlike(rows);
  });
});
