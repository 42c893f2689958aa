// The x87 instructions. No variable lives on their stack, so to the model each is an effect, and
// only its memory, its general registers and the flags matter.

import { type AddForm, EFFECT, READS_FLAGS, SETS_FLAGS, spell } from "./forms";

const ARITHMETIC = "add sub subr mul div divr";

export function addFloatForms(add: AddForm): void {
  const float = (mnemonics: string, operands: string, size = 0): void =>
    add(mnemonics, size, operands, EFFECT);
  const onStack = (mnemonics: string, fewest: number, ...flags: string[]): void => {
    for (let count = fewest; count <= 2; count++) {
      float(mnemonics, [...new Array<string>(count).fill("use f"), ...flags].join(", "));
    }
  };
  for (const [suffix, size] of Object.entries({ s: 4, l: 8 })) {
    float(spell(spell("f", `ld com comp ${ARITHMETIC}`), suffix), "use m", size);
    float(spell("fst fstp", suffix), "def m", size);
  }
  for (const [suffix, size] of Object.entries({ s: 2, l: 4 })) {
    float(spell(spell("fi", `ld com comp ${ARITHMETIC}`), suffix), "use m", size);
    float(spell("fist fistp fisttp", suffix), "def m", size);
  }
  float("fildq fildll", "use m", 8);
  float(spell("fistp fisttp", "q ll"), "def m", 8);
  float("fldt", "use m", 10);
  float("fstpt", "def m", 10);
  float("fldcw", "use m", 2);
  float("fnstcw fstcw fnstsw fstsw", "def m", 2);
  float("fnstsw fstsw", "def %ax");
  add("fnstsw fstsw", 2, "def r", { ...EFFECT, takesNoVariable: true });
  float("fldenv", "use m", 28);
  float("fnstenv fstenv", "def m", 28);
  float("fld fst fstp ffree ffreep", "use f");
  onStack(spell("f", ARITHMETIC), 1);
  onStack(`${spell(spell("f", ARITHMETIC), "p")} fxch fcom fcomp fucom fucomp`, 0);
  onStack("fcomi fcomip fcompi fucomi fucomip fucompi", 0, SETS_FLAGS);
  onStack(spell("fcmov", "b e be u nb ne nbe nu"), 2, READS_FLAGS);
  float(spell("fld", "1 z pi l2e l2t lg2 ln2"), "");
  float("fabs fchs fsqrt frndint fscale fxtract fprem fprem1 ftst fxam fcompp fucompp", "");
  float("fsin fcos fsincos fptan fpatan f2xm1 fyl2x fyl2xp1", "");
  float("fwait wait fnop finit fninit fclex fnclex fincstp fdecstp", "");
}
