import type { InstructionFacts, Value } from "../ir/model";
import { type BankedClass, bankMachine } from "../targets/banks";
import type { Subject } from "./subject";

/** Registers that the same values compete for: a bank of overlapping classes. */
export interface Pool {
  /** That of its widest class. */
  readonly name: string;
  /** Without the reserved ones. */
  readonly registers: readonly string[];
  readonly offered: readonly string[];
}

export const HUES = 16;

/** The machine's registers as one function sees them. */
export class Registers {
  readonly pools: readonly Pool[];
  private readonly classes: ReadonlyMap<string, BankedClass>;
  private readonly hues = new Map<string, number>();

  constructor(private readonly subject: Pick<Subject, "fn" | "machine">) {
    const { fn, machine } = subject;
    const { banks, classes } = bankMachine(machine);
    const reserved = new Set([...(machine.reserved ?? []), ...fn.reserved]);
    const sizeOf = (name: string): number => machine.classes[name].registers.length;
    this.classes = classes;
    this.pools = banks.map((bank) => {
      const names = [...classes.keys()].filter((name) => classes.get(name)?.bank === bank);
      const registers = bank.registers.filter((register) => !reserved.has(register));
      registers.forEach((register, index) => this.hues.set(register, index % HUES));
      return {
        name: names.sort((left, right) => sizeOf(right) - sizeOf(left))[0],
        registers,
        offered: registers.filter((register) => !machine.withheld?.includes(register)),
      };
    });
  }

  poolOf(value: Value): number {
    return (this.classes.get(this.subject.fn.value(value).class) as BankedClass).bank.index;
  }

  /** Reserved registers and flags never hold a value, so the pictures leave them out. */
  isDrawn(register: string): boolean {
    return this.hues.has(register);
  }

  /** The style that gives a register its colour, the same in every picture. */
  styleOf(register: string): string {
    return this.hues.has(register) ? `hue${this.hues.get(register)}` : "plain";
  }

  survives(register: string, { call, clobbers }: InstructionFacts): boolean {
    if (clobbers?.includes(register)) return false;
    return !call || (this.subject.machine.calleeSaved?.includes(register) ?? false);
  }
}
