// The instructions of the dialect, and what each does to its operands, registers and flags.

import { FLAGS, VECTOR_SIZE } from "./target";

export type Role = "use" | "def" | "modify";

export interface OperandRule {
  readonly role: Role;
  /**
   * A letter for each kind that may stand here: `i` immediate, `r` general register, `x` vector
   * register, `m` memory, `a` an address that is not accessed, `c` the count register.
   */
  readonly kinds: string;
  readonly size: number;
}

export interface Form {
  readonly operands: readonly OperandRule[];
  /** By the name of the part that is touched. */
  readonly implicit: readonly { readonly role: Role; readonly name: string }[];
  /** It may trap or use the stack, even with registers for operands. */
  readonly hasEffect: boolean;
}

const PAIRS = "o no b ae c nc nae nb e ne z nz be a na nbe s ns p np pe po l ge nge nl le g ng nle";
const CONDITIONS = PAIRS.split(" ");

export const SUFFIX_SIZES = { b: 1, w: 2, l: 4, q: 8 };
const ACCUMULATOR = { b: "al", w: "ax", l: "eax", q: "rax" };
const UPPER_HALF = { b: "ah", w: "dx", l: "edx", q: "rdx" };
type Suffix = keyof typeof SUFFIX_SIZES;

/** By mnemonic, with its suffix. Jumps, calls and returns are in blocks.ts. */
export const FORMS = new Map<string, Form[]>();

/** The jump that is taken exactly when this one is not, if it is a conditional jump. */
export function oppositeJump(mnemonic: string): string | undefined {
  const index = mnemonic.startsWith("j") ? CONDITIONS.indexOf(mnemonic.slice(1)) : -1;
  return index < 0 ? undefined : `j${CONDITIONS[index ^ 1]}`;
}

/** An operand reads `role kinds`, with its size if that is its own, or `role %register`. */
function add(mnemonics: string, size: number, operands: string, hasEffect = false): void {
  const items = operands === "" ? [] : operands.split(", ").map((item) => item.split(" "));
  const form = {
    operands: items
      .filter(([, kinds]) => !kinds.startsWith("%"))
      .map(([role, kinds, own]) => ({ role: role as Role, kinds, size: Number(own ?? size) })),
    implicit: items
      .filter(([, kinds]) => kinds.startsWith("%"))
      .map(([role, name]) => ({ role: role as Role, name: name.slice(1) })),
    hasEffect,
  };
  for (const name of mnemonics.split(" ")) FORMS.set(name, [...(FORMS.get(name) ?? []), form]);
}

const READS_FLAGS = `use %${FLAGS}`;
const SETS_FLAGS = `def %${FLAGS}`;
/** Also for those that keep some flags, or keep all when a count is zero. */
const UPDATES_FLAGS = `modify %${FLAGS}`;

function addIntegerForms(suffix: Suffix): void {
  const size = SUFFIX_SIZES[suffix];
  const [low, high] = [ACCUMULATOR[suffix], UPPER_HALF[suffix]];
  const sized = (stems: string, operands: string, hasEffect?: boolean): void =>
    add(stems.replace(/\S+/g, `$&${suffix}`), size, operands, hasEffect);

  sized("mov", "use irm, def rm");
  sized("add sub and or xor", `use irm, modify rm, ${SETS_FLAGS}`);
  sized("adc sbb", `use irm, modify rm, ${UPDATES_FLAGS}`);
  sized("cmp test", `use irm, use rm, ${SETS_FLAGS}`);
  sized("neg", `modify rm, ${SETS_FLAGS}`);
  sized("not", "modify rm");
  sized("inc dec", `modify rm, ${UPDATES_FLAGS}`);
  sized("shl sal shr sar rol ror rcl rcr", `use ic 1, modify rm, ${UPDATES_FLAGS}`);
  sized("shl sal shr sar rol ror rcl rcr", `modify rm, ${UPDATES_FLAGS}`);
  sized("xchg", "modify rm, modify rm");
  sized("xadd", `modify r, modify rm, ${SETS_FLAGS}`);
  sized("cmpxchg", `use r, modify rm, modify %${low}, ${SETS_FLAGS}`);
  const product = size === 1 ? "use %al, def %ax" : `modify %${low}, def %${high}`;
  const dividend = size === 1 ? "modify %ax" : `modify %${low}, modify %${high}`;
  sized("mul imul", `use rm, ${product}, ${SETS_FLAGS}`);
  sized("div idiv", `use rm, ${dividend}, ${SETS_FLAGS}`, true);
  if (size === 1) return;

  sized("lea", "use a, def r");
  sized("imul", `use irm, modify r, ${SETS_FLAGS}`);
  sized("imul", `use i, use rm, def r, ${SETS_FLAGS}`);
  sized("shld shrd", `use ic 1, use r, modify rm, ${UPDATES_FLAGS}`);
  sized("popcnt lzcnt tzcnt", `use rm, def r, ${SETS_FLAGS}`);
  sized("bsf bsr", `use rm, modify r, ${SETS_FLAGS}`);
  sized("bt", `use ir, use rm, ${UPDATES_FLAGS}`);
  sized("bts btr btc", `use ir, modify rm, ${UPDATES_FLAGS}`);
  for (const condition of CONDITIONS) sized(`cmov${condition}`, `use rm, modify r, ${READS_FLAGS}`);
  sized("movzb movsb", "use rm 1, def r");
  if (size === 2) return;

  sized("movzw movsw", "use rm 2, def r");
  sized("bswap", "modify r");
  sized("push", "use irm", true);
  sized("pop", "def rm", true);
  sized("cvtsi2sd cvtsi2ss", "use rm, def x");
  sized("cvtsd2si cvttsd2si cvtss2si cvttss2si", "use xm, def r");
}

for (const suffix of ["b", "w", "l", "q"] as const) addIntegerForms(suffix);
for (const condition of CONDITIONS) add(`set${condition}`, 1, `def rm, ${READS_FLAGS}`);
add("movslq", 8, "use rm 4, def r");
add("movabsq", 8, "use i, def r");
add("cbtw cbw", 0, "use %al, def %ax");
add("cwtl cwde", 0, "use %ax, def %eax");
add("cltq cdqe", 0, "use %eax, def %rax");
add("cwtd cwd", 0, "use %ax, def %dx");
add("cltd cdq", 0, "use %eax, def %edx");
add("cqto cqo", 0, "use %rax, def %rdx");
add("nop pause mfence lfence sfence endbr32 endbr64 int3", 0, "", true);
add("leave leavel leaveq", 0, "", true);

// A vector variable holds one scalar, so an instruction that keeps the upper lanes still defines it.
for (const [type, size] of Object.entries({ ss: 4, sd: 8 })) {
  const scalar = (stems: string, operands: string): void =>
    add(stems.replace(/\S+/g, `$&${type}`), size, operands);
  scalar("mov", "use xm, def xm");
  scalar("add sub mul div min max", "use xm, modify x");
  scalar("cmpeq cmplt cmple cmpunord cmpneq cmpnlt cmpnle cmpord", "use xm, modify x");
  scalar("sqrt", "use xm, def x");
  scalar("round", "use i 1, use xm, def x");
  scalar("comi ucomi", `use xm, use x, ${SETS_FLAGS}`);
}
add("cvtss2sd cvtsd2ss", 8, "use xm, def x");
add("movaps movapd movups movupd movdqa movdqu", VECTOR_SIZE, "use xm, def xm");
add("pxor xorps xorpd andps andpd andnps andnpd orps orpd", VECTOR_SIZE, "use xm, modify x");
for (const [mnemonic, size] of Object.entries({ movd: 4, movq: 8 })) {
  add(mnemonic, size, "use rm, def x");
  add(mnemonic, size, "use x, def rm");
}
add("movq", 8, "use x, def x");
