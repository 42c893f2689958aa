// The instructions that move a register to and from its slot.

import type { Target } from "./target";

/** The load and the store for each kind of register, by size. */
const SPILL_OPCODES: Record<string, Record<number, [string, string] | undefined>> = {
  r: {
    1: ["MOV8rm", "MOV8mr"],
    2: ["MOV16rm", "MOV16mr"],
    4: ["MOV32rm", "MOV32mr"],
    8: ["MOV64rm", "MOV64mr"],
  },
  x: {
    4: ["MOVSSrm_alt", "MOVSSmr"],
    8: ["MOVSDrm_alt", "MOVSDmr"],
    16: ["MOVAPSrm", "MOVAPSmr"],
    32: ["VMOVAPSYrm", "VMOVAPSYmr"],
    64: ["VMOVAPSZrm", "VMOVAPSZmr"],
  },
  f: { 4: ["LD_Fp32m", "ST_Fp32m"], 8: ["LD_Fp64m", "ST_Fp64m"], 16: ["LD_Fp80m", "ST_FpP80m"] },
  k: { 2: ["KMOVWkm", "KMOVWmk"], 4: ["KMOVDkm", "KMOVDmk"], 8: ["KMOVQkm", "KMOVQmk"] },
};

/** A slot that was aligned beyond the stack would make LLVM realign it, and take a register for that. */
export function slotAlignment(size: number, { stackAlignment }: Target): number {
  return Math.min(size, 16, stackAlignment);
}

export function spillOpcode(
  register: string,
  size: number,
  stores: boolean,
  target: Target,
): string {
  const aligned = (SPILL_OPCODES[register[0]][size] as [string, string])[Number(stores)];
  const plain = slotAlignment(size, target) < size ? aligned.replace("APS", "UPS") : aligned;
  return register[0] === "x" && size <= 16 && target.hasAvx ? `V${plain}` : plain;
}
