import { invalidOption } from "../errors";
import { didYouMean } from "../support/nearest";
import { genericMachine } from "./generic";
import type { Machine } from "./machine";
import { i386, x86_64 } from "./x86";

const DEFAULT_GENERIC_REGISTERS = 16;

/** The built-in machine called `x86-64`, `i386`, `generic-K`, or `generic` for 16 registers. */
export function machineNamed(name: string): Machine {
  if (name === x86_64.name || name === "x86_64") return x86_64;
  if (name === i386.name) return i386;
  const generic = /^generic(?:-(\d+))?$/.exec(name);
  if (generic) return genericMachine(generic[1] ? Number(generic[1]) : DEFAULT_GENERIC_REGISTERS);
  const hint = didYouMean(name, [x86_64.name, i386.name, "generic"]);
  throw invalidOption(
    `unknown target ${name}${hint}; the built-in ones are x86-64, i386, generic and generic-K`,
  );
}

/** Whether `machineNamed` gives this machine back, apart from any limit on its registers. */
export function isBuiltIn(machine: Machine): boolean {
  const describe = (each: Machine): string => JSON.stringify({ ...each, withheld: undefined });
  try {
    return describe(machineNamed(machine.name)) === describe(machine);
  } catch {
    return false;
  }
}
