// What a call destroys, by the register mask that LLVM gives it for its convention.

import { type MirInstruction, registerMask } from "./instruction";
import { CALLEE_SAVED } from "./registers";
import { spell } from "./spell";

const SAVED = CALLEE_SAVED.filter((register) => register !== "rsp");

/**
 * The masks, and the registers that System V preserves and they do not. Whatever else a convention
 * preserves is not relied on, since a lazily bound call passes through the dynamic linker.
 */
const ROWS: readonly (readonly [masks: string, destroyed: readonly string[]])[] = [
  ["csr_64{,_mostregs,_rt_mostregs,_rt_allregs,_rt_allregs_avx,_tls_darwin}", []],
  ["csr_64_intel_ocl_bi{,_avx} csr_win64 csr_sysv64_regcall{,_nosse}", []],
  ["csr_64_allregs{,_nosse,_avx,_avx512}", []],
  ["csr_64_swifterror", ["r12"]],
  ["csr_64_swifttail", ["r13", "r14"]],
  ["csr_64_intel_ocl_bi_avx512", ["rbp", "r12", "r13"]],
  ["csr_64_noneregs", SAVED.filter((register) => register !== "rbp")],
  ["csr_noregs", SAVED],
];
export const DESTROYED: ReadonlyMap<string, readonly string[]> = new Map(
  ROWS.flatMap(([masks, destroyed]) => spell(masks).map((mask) => [mask, destroyed])),
);

export function isKnownMask(mask: string): boolean {
  return DESTROYED.has(mask) || mask.startsWith("CustomRegMask");
}

/** The name of the mask of a call that returns here. */
export function returningMask(mir: MirInstruction): string | undefined {
  return mir.opcode.startsWith("TCRETURN") ? undefined : registerMask(mir);
}

/** The callee-saved registers of System V that do not survive a call with a known mask. */
export function destroyedBy(mask: string): readonly string[] {
  return DESTROYED.get(mask) ?? SAVED.filter((register) => !mask.split(/\W+/).includes(register));
}
