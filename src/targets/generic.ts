import { BANK_SIZE } from "../../assembly/encoding";
import { invalidOption } from "../errors";
import { GENERAL_CLASS, type Machine } from "./machine";

/**
 * A machine of `count` equal 8-byte registers, `r0` upward, for 1 to 32 registers.
 * The upper half is callee-saved, and the views are `low8`, `low16` and `low32`.
 */
export function genericMachine(count: number): Machine {
  if (!Number.isInteger(count) || count < 1 || count > BANK_SIZE) {
    throw invalidOption(`a generic machine has 1 to ${BANK_SIZE} registers, not ${count}`);
  }
  const registers = Array.from({ length: count }, (_, index) => `r${index}`);
  const firstCalleeSaved = Math.ceil(count / 2);
  const named = (suffix: string): Record<string, string> =>
    Object.fromEntries(registers.map((register) => [register, register + suffix]));
  return {
    name: `generic-${count}`,
    registers,
    classes: { [GENERAL_CLASS]: { registers, size: 8 } },
    views: {
      low8: { size: 1, names: named("b") },
      low16: { size: 2, names: named("w") },
      low32: { size: 4, names: named("d") },
    },
    calleeSaved: registers.slice(firstCalleeSaved),
    argumentRegisters: registers.slice(0, firstCalleeSaved),
  };
}
