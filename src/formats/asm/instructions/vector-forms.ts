// SSE up to 4.2, and AVX, AVX2 and FMA. Most AVX forms follow from their SSE forms.

import { VECTOR_SIZE } from "../target";
import { type AddForm, EFFECT, SETS_FLAGS, spell } from "./forms";

const COMPARISONS = spell("cmp", "eq lt le unord neq nlt nle ord");
const MORE_COMPARISONS = spell(
  "vcmp",
  "eq_uq nge ngt false neq_oq ge gt true eq_os lt_oq le_oq unord_s neq_us nlt_uq nle_uq ord_s eq_us nge_uq ngt_uq false_os neq_os ge_oq gt_oq true_us",
);
const FUSED = spell("vfmadd vfmsub vfnmadd vfnmsub", "132 213 231");
const VEX = { isVex: true };

/** AVX takes the old contents of a result from an operand of its own. */
function withVex(add: AddForm): AddForm {
  return (mnemonics, size, operands, traits) => {
    add(mnemonics, size, operands, traits);
    const separate = operands
      .replace(/(?:modify|merge|maybe) x(?: \d+)?$/, `use x ${VECTOR_SIZE}, def x`)
      .replace("use 0", "use x");
    add(spell("v", mnemonics), size, separate, { ...traits, ...VEX });
  };
}

function addScalarForms(add: AddForm, type: string, size: number): void {
  const both = withVex(add);
  // From memory the upper lanes are cleared; from a register they are kept.
  both(`mov${type}`, size, "use x, merge x");
  both(`mov${type}`, size, "use m, def x");
  both(`mov${type}`, size, "use x, def m");
  both(spell(`add sub mul div min max ${COMPARISONS}`, type), size, "use xm, modify x");
  both(`cmp${type}`, size, "use i 1, use xm, modify x");
  both(spell(size === 4 ? "sqrt rcp rsqrt" : "sqrt", type), size, "use xm, merge x");
  both(`round${type}`, size, "use i 1, use xm, merge x");
  both(spell("comi ucomi", type), size, `use xm, use x, ${SETS_FLAGS}`);
  both(size === 4 ? "cvtss2sd" : "cvtsd2ss", size, `use xm, merge x ${size === 4 ? 8 : 4}`);
  for (const [suffix, bytes] of Object.entries({ l: 4, q: 8 })) {
    const traits = bytes === 8 ? { word: 8 } : {};
    both(`cvtsi2${type}${suffix}`, size, `use rm ${bytes}, merge x`, traits);
    both(spell("cvt cvtt", `${type}2si${suffix}`), size, `use xm, def r ${bytes}`, traits);
  }
  add(spell(MORE_COMPARISONS, type), size, `use xm, use x ${VECTOR_SIZE}, def x`, VEX);
  add(spell(FUSED, type), size, "use xm, use x, modify x", VEX);
}

/** Moves of less than a whole vector. */
function addLaneForms(both: AddForm): void {
  both("movd", 4, "use rm, def x");
  both("movd", 4, "use x, def rm");
  both("movq", 8, "use rm, def x");
  both("movq", 8, "use x, def rm");
  both("movq", 8, "use x, def x");
  both("movlps movlpd", 8, "use m, merge x");
  both("movhps movhpd", 8, "use m, maybe x");
  both("movlps movlpd", 8, "use x, def m");
  both("movhps movhpd", 8, `use x ${VECTOR_SIZE}, def m`);
  both("movhlps", 8, `use x ${VECTOR_SIZE}, merge x`);
  both("movlhps", 8, "use x, maybe x");
  both("insertps", VECTOR_SIZE, "use i 1, use xm, maybe x");
  for (const [letter, size] of Object.entries({ b: 1, w: 2, d: 4, q: 8 })) {
    const traits = size === 8 ? { word: 8 } : {};
    const extract = size === 4 ? "pextrd extractps" : `pextr${letter}`;
    for (const place of [`r ${Math.max(size, 4)}`, `m ${size}`]) {
      both(`pinsr${letter}`, VECTOR_SIZE, `use i 1, use ${place}, maybe x`, traits);
      both(extract, VECTOR_SIZE, `use i 1, use x, def ${place}`, traits);
    }
  }
  for (const size of [4, 8])
    both("pmovmskb movmskps movmskpd", VECTOR_SIZE, `use x, def r ${size}`);
}

function addPackedForms(both: AddForm): void {
  const packed = (operands: string, ...mnemonics: string[]): void =>
    both(mnemonics.join(" "), VECTOR_SIZE, operands);
  const shifts = `${spell("psll psrl", "w d q")} psraw psrad`;
  packed("use xm, def xm", "movaps movapd movups movupd movdqa movdqu");
  packed("use x, def m", "movntps movntpd movntdq");
  packed("use m, def x", "lddqu movntdqa");
  packed(
    "use xm, modify x",
    spell(
      `add sub mul div min max and andn or xor unpckl unpckh hadd hsub addsub ${COMPARISONS}`,
      "ps pd",
    ),
    spell("padd psub pcmpeq pcmpgt", "b w d q"),
    spell("padds paddus psubs psubus pavg", "b w"),
    spell("pmins pminu pmaxs pmaxu psign", "b w d"),
    spell("punpckl punpckh", "bw wd dq qdq"),
    spell("phadd phsub", "w d sw"),
    "pand pandn por pxor pshufb packsswb packssdw packuswb packusdw psadbw",
    "pmullw pmulld pmulhw pmulhuw pmulhrsw pmuldq pmuludq pmaddwd pmaddubsw",
    "aesenc aesenclast aesdec aesdeclast",
    shifts,
  );
  packed("use i 1, modify x", shifts, "pslldq psrldq");
  packed(
    "use xm, def x",
    "sqrtps sqrtpd rcpps rsqrtps movddup movshdup movsldup pabsb pabsw pabsd phminposuw aesimc",
    "cvtdq2ps cvtdq2pd cvtps2dq cvttps2dq cvtpd2dq cvttpd2dq cvtps2pd cvtpd2ps",
    spell("pmovsx pmovzx", "bw bd bq wd wq dq"),
  );
  packed("use i 1, use xm, def x", "pshufd pshuflw pshufhw roundps roundpd aeskeygenassist");
  packed(
    "use i 1, use xm, modify x",
    spell("shuf cmp blend dp", "ps pd"),
    "palignr pblendw mpsadbw pclmulqdq",
  );
  packed("use 0, use xm, modify x", "pblendvb blendvps blendvpd");
  packed(`use xm, use x, ${SETS_FLAGS}`, "ptest");
  for (const [kind, lengths] of Object.entries({ i: "", e: "use %eax, use %edx, " })) {
    packed(`use i 1, use xm, use x, ${lengths}def %ecx, ${SETS_FLAGS}`, `pcmp${kind}stri`);
    packed(`use i 1, use xm, use x, ${lengths}def %xmm0, ${SETS_FLAGS}`, `pcmp${kind}strm`);
  }
}

/** Those that SSE lacks. */
function addVexForms(add: AddForm): void {
  const vex = (operands: string, ...mnemonics: string[]): void =>
    add(mnemonics.join(" "), VECTOR_SIZE, operands, VEX);
  const masked = "vmaskmovps vmaskmovpd vpmaskmovd vpmaskmovq";
  vex(
    "use xm, def x",
    "vbroadcastss vbroadcastsd vbroadcastf128 vbroadcasti128 vcvtph2ps",
    spell("vpbroadcast", "b w d q"),
    spell("vcvtpd2ps vcvtpd2dq vcvttpd2dq", "x y"),
  );
  vex(
    "use xm, use x, def x",
    "vpermd vpermps vpermilps vpermilpd vpsllvd vpsllvq vpsrlvd vpsrlvq vpsravd",
    spell(MORE_COMPARISONS, "ps pd"),
  );
  vex("use m, use x, def x", masked);
  vex("use x, use x, modify m", masked);
  vex("use i 1, use xm, def x", "vpermq vpermpd vpermilps vpermilpd");
  vex("use i 1, use x, def xm", "vextractf128 vextracti128 vcvtps2ph");
  vex("use i 1, use xm, use x, def x", "vinsertf128 vinserti128 vperm2f128 vperm2i128 vpblendd");
  vex(
    "use xm, use x, modify x",
    spell(`${FUSED} ${spell("vfmaddsub vfmsubadd", "132 213 231")}`, "ps pd"),
  );
  vex(`use xm, use x, ${SETS_FLAGS}`, "vtestps vtestpd");
  const gathers = `${spell("vgatherd vgatherq", "ps pd")} ${spell("vpgatherd vpgatherq", "d q")}`;
  add(gathers, VECTOR_SIZE, "modify x, use m, modify x", { ...VEX, takesNoVariable: true });
  // It keeps the low 16 bytes of each register, which is all that a variable has.
  add("vzeroupper", 0, "", EFFECT);
}

export function addVectorForms(add: AddForm): void {
  const both = withVex(add);
  addScalarForms(add, "ss", 4);
  addScalarForms(add, "sd", 8);
  addLaneForms(both);
  addPackedForms(both);
  addVexForms(add);
  add("pblendvb blendvps blendvpd", VECTOR_SIZE, "use xm, modify x, use %xmm0");
  both("ldmxcsr", 4, "use m");
  both("stmxcsr", 4, "def m");
}
