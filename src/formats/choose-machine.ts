import { invalidOption } from "../errors";
import { genericMachine } from "../targets/generic";
import { limitRegisters } from "../targets/limit";
import type { Machine } from "../targets/machine";
import { machineNamed } from "../targets/names";
import type { FormatName } from "./detect";
import type { ParsedFile } from "./document";

export interface MachineFlags {
  readonly target?: string;
  readonly registers?: number;
}

/** The machine for a file, given what the user asked for. `given` is the one `target` names. */
export function chooseMachine(
  format: FormatName,
  document: ParsedFile,
  flags: MachineFlags,
  given?: Machine,
): Machine {
  const { registers, target = "generic" } = flags;
  if (format === "mir" && given && given.name !== document.machine?.name) {
    throw invalidOption(`MIR is for x86-64, not ${given.name}`);
  }
  const stated = format === "mir" ? document.machine : (given ?? document.machine);
  // A generic machine of no stated size is made to measure.
  if (registers !== undefined && target === "generic" && (given || !stated))
    return genericMachine(registers);
  const machine = stated ?? machineNamed("generic");
  return registers === undefined ? machine : limitRegisters(machine, registers);
}
