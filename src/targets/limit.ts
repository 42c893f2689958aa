import { invalidOption } from "../errors";
import { bankMachine } from "./banks";
import { GENERAL_CLASS, type Machine } from "./machine";

/**
 * The same machine with at most `count` general-purpose registers on offer: those of the class
 * `gpr`, or else of the first class. The others stay usable where an instruction names them.
 */
export function limitRegisters(machine: Machine, count: number): Machine {
  if (!Number.isInteger(count) || count < 1) {
    throw invalidOption(`cannot limit a machine to ${count} registers`);
  }
  const { classes } = bankMachine(machine);
  const general = classes.get(GENERAL_CLASS) ?? [...classes.values()].at(0);
  if (!general) return machine;
  const { registers, offered } = general.bank;
  const onOffer = registers.filter((_, index) => (offered >>> index) & 1);
  const favoured = (machine.keptFirst ?? []).filter((register) => onOffer.includes(register));
  const dropped = [...new Set([...favoured, ...onOffer])].slice(count);
  return { ...machine, withheld: [...(machine.withheld ?? []), ...dropped] };
}
