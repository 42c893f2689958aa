// What the model allows, but a front end seldom means.

import type { ErrorPosition } from "../errors";
import { aboutInstruction, describeValue } from "../ir/describe";
import { expectFunction, type IrFunction } from "../ir/function";
import type { Instruction } from "../ir/model";
import { bankMachine } from "../targets/banks";
import { GENERAL_CLASS, type Machine } from "../targets/machine";
import { Dominance } from "./dominance";
import { History } from "./history";

/** A likely slip, which `lint` has found. Codes are stable; messages are not. */
export interface Warning {
  readonly code: "undefined-read" | "unreachable-block" | "unwritten-register";
  readonly message: string;
  /** It has the function and the instruction, and the line if that is known. */
  readonly position: ErrorPosition;
}

/** Whether an instruction may read a physical register whatever that holds. */
export type Excuse = (instruction: Instruction, register: string) => boolean;

/** A machine lists only its integer arguments, so any register of another bank may be one too. */
function isGivenOnEntry(machine: Machine, register: string): boolean {
  if (machine.argumentRegisters?.includes(register)) return true;
  const { classes, registers } = bankMachine(machine);
  const general = classes.get(GENERAL_CLASS) ?? [...classes.values()].at(0);
  const bank = registers.get(register)?.bank;
  return bank !== undefined && bank !== general?.bank;
}

export function findWarnings(fn: IrFunction, machine?: Machine, excuse?: Excuse): Warning[] {
  const dominance = new Dominance(fn);
  const history = new History(fn, dominance);
  const warnings: Warning[] = [];
  const warn = (code: Warning["code"], instruction: Instruction, cause: string): void => {
    warnings.push({ code, ...aboutInstruction(fn, instruction, cause) });
  };

  for (let block = 0; block < fn.blockCount; block++) {
    if (dominance.isReachable(block)) continue;
    const { name, first } = fn.block(block);
    warn("unreachable-block", first, `no path leads to its block ${name}`);
  }
  history.values.forEach((story, value) => {
    const reading = story?.readings.length && history.firstBlindReading(story, false, false);
    if (!reading) return;
    const fault =
      story.writes.length > 0 ? "before any definition, on some path" : "but never defined";
    warn("undefined-read", reading.instruction, `${describeValue(fn, value)} is read ${fault}`);
  });
  for (const [register, { writes, clobbers, readings }] of history.registers) {
    if (fn.reserved.includes(register) || machine?.reserved?.includes(register)) continue;
    const lostInCalls = machine && !machine.calleeSaved?.includes(register) ? history.calls : [];
    const story = {
      writes,
      clobbers: [...clobbers, ...lostInCalls].sort((left, right) => left - right),
      readings: readings.filter(({ instruction }) => !excuse?.(instruction, register)),
    };
    const isGiven = machine !== undefined && isGivenOnEntry(machine, register);
    const reading = history.firstBlindReading(story, true, isGiven);
    if (!reading) continue;
    const since = story.clobbers.length > 0 ? ", or it was clobbered since" : "";
    const cause = `$${register} is read, but on some path nothing was written to it${since}`;
    warn("unwritten-register", reading.instruction, cause);
  }
  return warnings.sort(
    (left, right) => (left.position.instruction ?? 0) - (right.position.instruction ?? 0),
  );
}

/**
 * Warns of unreachable blocks, and of the first read of each value or physical register that some
 * path reaches with nothing written. The machine tells which registers hold arguments on entry,
 * which are reserved, and which a call clobbers; without one, none is taken to be any of these.
 */
export function lint(fn: IrFunction, machine?: Machine): Warning[] {
  expectFunction(fn, "lint takes");
  if (machine !== undefined) bankMachine(machine);
  return findWarnings(fn, machine);
}
