// Sets of registers as 32-bit words. The flags take the bit that the stack pointer does not need.

import type { Step } from "../instructions/step";
import { FLAGS, type Target } from "../target";

/** What a step does to registers by its own operands. */
export interface Effect {
  readonly reads: number;
  readonly writes: number;
  /** The writes that leave nothing of the old contents. */
  readonly kills: number;
  /** The registers of which it reads, or writes, no more than the low byte. */
  readonly readsByte: number;
  readonly writesByte: number;
  /** The writes to a register that it names as an operand. */
  readonly writesNamed: number;
}

export class RegisterSets {
  readonly arguments: number;
  readonly results: number;
  readonly accumulator: number;
  readonly calleeSaved: number;
  readonly callerSaved: number;
  readonly flags: number;
  private readonly names: readonly string[];
  private readonly bits: ReadonlyMap<string, number>;

  constructor(target: Target) {
    this.names = target.machine.registers.filter((name) => name !== target.stackPointer);
    this.bits = new Map(this.names.map((name, index) => [`%${name}`, 1 << index]));
    this.arguments = this.of(...target.arguments);
    this.results = this.of(...target.results);
    this.accumulator = this.of(target.accumulator);
    this.calleeSaved = this.of(...target.calleeSaved);
    this.callerSaved = this.of(...this.names) & ~this.calleeSaved;
    this.flags = this.of(FLAGS);
  }

  /** Names that the target lacks count for nothing. */
  of(...registers: string[]): number {
    return registers.reduce((set, name) => set | (this.bits.get(`%${name}`) ?? 0), 0);
  }

  list(set: number): string[] {
    return this.names.filter((_, index) => (set >>> index) & 1);
  }

  effectOf({ mentions }: Step): Effect {
    let [reads, writes, kills, readsWide, writesByte, writesNamed] = [0, 0, 0, 0, 0, 0];
    for (const { name, role, size, view, keepsFrom, rule } of mentions) {
      const bit = this.bits.get(name) ?? 0;
      if (role !== "def") reads |= bit;
      if (role !== "def" && view !== "low8") readsWide |= bit;
      if (role === "use") continue;
      writes |= bit;
      if (rule) writesNamed |= bit;
      if (view === "low8") writesByte |= bit;
      // The upper half of a %ymm register is passed only together with the lower.
      if (role === "def" && (keepsFrom === undefined || Math.min(size, keepsFrom) >= 16))
        kills |= bit;
    }
    return { reads, writes, kills, readsByte: reads & ~readsWide, writesByte, writesNamed };
  }
}
