// What the module and a function's attributes say of the processor and the stack.

import type { ModuleFacts } from "./module";
import { spell } from "./spell";

export interface Target {
  /** If so, vector spills need the VEX encoding, which clears the rest of its register. */
  readonly hasAvx: boolean;
  /** What the stack pointer is a multiple of before a call, without realignment. */
  readonly stackAlignment: number;
}

const AVX_PROCESSORS = new Set(
  spell(`
    x86-64-v{3,4} bdver{1,2,3,4} btver2 znver{1,2,3,4,5} knl knm mic_avx512 skx
    corei7-avx core-avx{-i,2} core_{2nd,3rd}_gen_avx core_{4th,5th}_gen_avx{,_tsx}
    {sandy,ivy}bridge {has,broad}well skylake{,-avx512,_avx512} icelake{-,_}{client,server}
    {cascade,cooper,cannon,rocket,tiger,alder,raptor,meteor,lunar,panther,wildcat,nova}lake
    arrowlake{,-s,_s} {sapphire,emerald,diamond}rapids graniterapids{,-d,_d}
    gracemont grandridge {sierra,clearwater}forest`),
);
const IMPLIES_AVX = /^\+(?:avx.*|fma4?|f16c|xop|vaes|vpclmulqdq|sha512|sm[34])$/;
const EXCLUDES_AVX = /^-(?:avx|sse[23]?|ssse3|sse4\.[12])$/;

/** The features are applied in their order, on top of those of the processor. */
function hasAvx(attributes: string): boolean {
  const valueOf = (key: string): string =>
    new RegExp(`"${key}"="([^"]*)"`).exec(attributes)?.[1] ?? "";
  return valueOf("target-features")
    .split(",")
    .reduce(
      (has, feature) => IMPLIES_AVX.test(feature) || (has && !EXCLUDES_AVX.test(feature)),
      AVX_PROCESSORS.has(valueOf("target-cpu")),
    );
}

export function targetOf(name: string, module: ModuleFacts): Target {
  const attributes = module.attributes.get(name) ?? "";
  const own = Number(/\balignstack[=(](\d+)/.exec(attributes)?.[1] ?? Infinity);
  return { hasAvx: hasAvx(attributes), stackAlignment: Math.min(module.stackAlignment, own) };
}
