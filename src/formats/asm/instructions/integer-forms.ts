// The instructions on general registers.

import {
  type AddForm,
  EFFECT,
  READS_FLAGS,
  SETS_FLAGS,
  spell,
  type Traits,
  UPDATES_FLAGS,
} from "./forms";

/** Each condition is beside its opposite. */
export const CONDITIONS =
  "o no b ae c nc nae nb e ne z nz be a na nbe s ns p np pe po l ge nge nl le g ng nle";
export const SUFFIX_SIZES = { b: 1, w: 2, l: 4, q: 8 };

const ACCUMULATOR = { b: "al", w: "ax", l: "eax", q: "rax" };
const UPPER_HALF = { b: "ah", w: "dx", l: "edx", q: "rdx" };
const ONLY_64: Traits = { word: 8 };

type Suffix = keyof typeof SUFFIX_SIZES;
type AddSized = (stems: string, operands: string, traits?: Traits) => void;

/** Each may be written bare, or with the operands that it implies. */
function addStringForms(sized: AddSized, accumulator: string): void {
  const string = (stem: string, written: string, implicit: string): void => {
    const traits = { hasEffect: true, takesNoVariable: true, repeats: true };
    sized(stem, implicit, traits);
    sized(stem, `${written}, ${implicit}`, traits);
  };
  string("movs", "use m, def m", "modify %*si, modify %*di");
  string("cmps", "use m, use m", `modify %*si, modify %*di, ${UPDATES_FLAGS}`);
  string("stos", "use r, def m", `use %${accumulator}, modify %*di`);
  string("scas", "use m, use r", `use %${accumulator}, modify %*di, ${UPDATES_FLAGS}`);
  string("lods", "use m, def r", `def %${accumulator}, modify %*si`);
}

function addSizedForms(add: AddForm, suffix: Suffix): void {
  const size = SUFFIX_SIZES[suffix];
  const [low, high] = [ACCUMULATOR[suffix], UPPER_HALF[suffix]];
  const sized: AddSized = (stems, operands, traits) =>
    add(spell(stems, suffix), size, operands, size === 8 ? { ...traits, ...ONLY_64 } : traits);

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
  sized("div idiv", `use rm, ${dividend}, ${SETS_FLAGS}`, EFFECT);
  sized("crc32", `use rm, modify r ${Math.max(size, 4)}`);
  if (size === 8) sized("movabs", "use i, def r");
  sized("movabs", "use m, def r", { ...ONLY_64, takesNoVariable: true });
  sized("movabs", "use r, def m", { ...ONLY_64, takesNoVariable: true });
  addStringForms(sized, low);
  if (size === 1) return;

  sized("lea", "use a, def r");
  sized("nop", "use a", EFFECT);
  sized("imul", `use irm, modify r, ${SETS_FLAGS}`);
  sized("imul", `use i, use rm, def r, ${SETS_FLAGS}`);
  sized("shld shrd", `use ic 1, use r, modify rm, ${UPDATES_FLAGS}`);
  sized("shld shrd", `use r, modify rm, use %cl, ${UPDATES_FLAGS}`);
  sized("popcnt lzcnt tzcnt", `use rm, def r, ${SETS_FLAGS}`);
  // The result is left as it was if the source is zero.
  sized("bsf bsr", `use rm, maybe r, ${SETS_FLAGS}`);
  sized("bt", `use ir, use rm, ${UPDATES_FLAGS}`);
  sized("bts btr btc", `use ir, modify rm, ${UPDATES_FLAGS}`);
  sized(spell("cmov", CONDITIONS), `use rm, modify r, ${READS_FLAGS}`);
  sized("movzb movsb", "use rm 1, def r");
  sized("movbe", "use m, def r");
  sized("movbe", "use r, def m");
  if (size === 2) return;

  const onStack = { hasEffect: true, word: size };
  sized("push", "use irm", onStack);
  sized("pop", "def rm", onStack);
  sized("pushf", READS_FLAGS, onStack);
  sized("popf", SETS_FLAGS, onStack);
  sized("leave", "modify %*bp", onStack);
  sized("movzw movsw", "use rm 2, def r");
  sized("bswap", "modify r");
  sized("movnti", "use r, def m");
  sized("adcx adox", `use rm, modify r, ${UPDATES_FLAGS}`);
  sized("andn", `use rm, use r, def r, ${SETS_FLAGS}`);
  sized("blsi blsr blsmsk", `use rm, def r, ${SETS_FLAGS}`);
  sized("bextr bzhi", `use r, use rm, def r, ${SETS_FLAGS}`);
  sized("shlx shrx sarx", "use r, use rm, def r");
  sized("pdep pext", "use rm, use r, def r");
  sized("rorx", "use i 1, use rm, def r");
  sized("mulx", `use rm, def r, def r, use %${high}`);
}

export function addIntegerForms(add: AddForm): void {
  for (const suffix of ["b", "w", "l", "q"] as const) addSizedForms(add, suffix);
  add(spell("set", CONDITIONS), 1, `def rm, ${READS_FLAGS}`);
  add("movslq", 8, "use rm 4, def r", ONLY_64);
  add("cbtw cbw", 0, "use %al, def %ax");
  add("cwtl cwde", 0, "use %ax, def %eax");
  add("cltq cdqe", 0, "use %eax, def %rax", ONLY_64);
  add("cwtd cwd", 0, "use %ax, def %dx");
  add("cltd cdq", 0, "use %eax, def %edx");
  add("cqto cqo", 0, "use %rax, def %rdx", ONLY_64);
  add("lahf", 0, `def %ah, ${READS_FLAGS}`);
  add("sahf", 0, `use %ah, ${UPDATES_FLAGS}`);
  add("clc stc cmc", 0, UPDATES_FLAGS);
  add("nop pause mfence lfence sfence endbr32 endbr64 int3 hlt cld std", 0, "", EFFECT);
  add(`${spell("prefetch", "t0 t1 t2 nta w")} prefetch clflush clflushopt clwb`, 1, "use m");
  add("cpuid", 0, "modify %eax, modify %ecx, def %ebx, def %edx", EFFECT);
  for (const size of [8, 4, 2]) add("rdrand rdseed", size, `def r, ${SETS_FLAGS}`, EFFECT);
  add("rdtsc", 0, "def %eax, def %edx", EFFECT);
  add("rdtscp", 0, "def %eax, def %edx, def %ecx", EFFECT);
  add("xgetbv", 0, "use %ecx, def %eax, def %edx", EFFECT);
  const exchange = `modify m, modify %*ax, modify %*dx, use %*bx, use %*cx, ${UPDATES_FLAGS}`;
  add("cmpxchg8b", 8, exchange);
  add("cmpxchg16b", 16, exchange, ONLY_64);
  // convention.ts adds the arguments of a system call.
  add("syscall", 0, "modify %rax, def %rcx, def %r11", { ...EFFECT, ...ONLY_64 });
  add("int", 1, "use i, modify %*ax", EFFECT);
}
