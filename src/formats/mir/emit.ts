// Allocated instructions and edits as lines of MIR, each with its effect on physical registers.

import type { Assignment, Edit, Location } from "../../ir/allocation";
import type { Instruction } from "../../ir/model";
import { isDebug, type MirInstruction, type RegisterOperand } from "./instruction";
import { readsRegister } from "./operands";
import {
  ALL_LANES,
  FLAGS,
  FLAGS_INDEX,
  partOfSize,
  type RegisterPart,
  SUBREGISTER_SIZES,
} from "./registers";
import type { TranslatedFunction } from "./translate";

/** By position in TRACKED: the live lanes. */
export type LiveLanes = Uint8Array;

export interface Line {
  readonly text: string;
  readonly reads: readonly Pick<RegisterPart, "index" | "lanes">[];
  readonly writes: readonly Pick<RegisterPart, "index" | "lanes">[];
  /** Whether it can be left out when nothing reads what it writes. */
  readonly isPure?: boolean;
  /** For an edit whose best form depends on what is live after it: that form. */
  readonly adapt?: (live: LiveLanes) => Line;
}

/** The load and the store for each kind of register, by size. */
const SPILL_OPCODES: Record<string, Record<number, [string, string]>> = {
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
    // Aligning these slots would make LLVM realign the stack, and take a register to do it.
    32: ["VMOVUPSYrm", "VMOVUPSYmr"],
    64: ["VMOVUPSZrm", "VMOVUPSZmr"],
  },
  f: { 4: ["LD_Fp32m", "ST_Fp32m"], 8: ["LD_Fp64m", "ST_Fp64m"], 16: ["LD_Fp80m", "ST_FpP80m"] },
  k: { 2: ["KMOVWkm", "KMOVWmk"], 4: ["KMOVDkm", "KMOVDmk"], 8: ["KMOVQkm", "KMOVQmk"] },
};

function whole({ index }: RegisterPart): Line["writes"][number] {
  return { index, lanes: ALL_LANES };
}

function withoutFlags(flags: string, unwanted: RegExp): string {
  return flags === "" ? "" : flags.replace(unwanted, "");
}

function move(to: RegisterPart, from: RegisterPart): Line {
  const text = `renamable $${to.name} = COPY renamable $${from.name}`;
  return { text, reads: [from], writes: [whole(to)], isPure: true };
}

function swap(firstRegister: string, secondRegister: string, size: number): Line {
  const [first, second] = [partOfSize(firstRegister, size), partOfSize(secondRegister, size)];
  const pair = `$${first.name}, $${second.name}`;
  const text = `${pair} = XCHG${size * 8}rr ${pair}`;
  const writes = [whole(first), whole(second)];
  function adapt(live: LiveLanes): Line {
    // Only the lanes that are live afterwards need to have been live before.
    const reads = [
      { index: first.index, lanes: live[second.index] },
      { index: second.index, lanes: live[first.index] },
    ];
    if (live[first.index] === 0) return { ...move(second, first), reads };
    return live[second.index] === 0 ? { ...move(first, second), reads } : { text, reads, writes };
  }
  return { text, reads: [], writes, adapt };
}

export class Emitter {
  /** By model instruction: the MIR instruction, if it is one that can be recomputed. */
  readonly sources = new Map<Instruction, MirInstruction>();

  constructor(
    private readonly translated: TranslatedFunction,
    private readonly assignment: Assignment,
    private readonly firstSlotId: number,
  ) {}

  /** One of the MIR instructions that `instruction` stands for. An identity copy gives nothing. */
  instruction(mir: MirInstruction, instruction: Instruction): Line[] {
    if (isDebug(mir)) return this.debugInstruction(mir);
    // This does nothing, and on an x87 register LLVM's own verifier rejects it after the stackifier.
    if (mir.opcode === "KILL" && !mir.registers.some(({ isDefinition }) => isDefinition)) return [];
    const { fn, valueOf } = this.translated;
    const registers = new Map<unknown, string>();
    const { operands, copy, cheap } = fn.instruction(instruction);
    operands.forEach((operand, index) => {
      const location = this.assignment.location(instruction, index) as Location & {
        kind: "register";
      };
      if (operand.role !== "literal") registers.set(operand.value, location.register);
    });
    const lines = this.substitute(mir, (virtual) => {
      const register = registers.get(valueOf.get(virtual));
      if (register !== undefined) return register;
      // An undefined input may be in any register, but a few instructions forbid repeats.
      const options = this.translated.classOf(virtual, mir.line).registers;
      return options.find((option) => ![...registers.values()].includes(option)) ?? options[0];
    });
    const isPure = (copy || cheap) && mir.registers[0].virtual !== undefined;
    return isPure ? lines.map((line) => ({ ...line, isPure })) : lines;
  }

  edit(edit: Edit): Line[] {
    const part = (register: string): RegisterPart => partOfSize(register, edit.size);
    switch (edit.kind) {
      case "move":
        return [move(part(edit.to), part(edit.from))];
      case "load":
        return [this.load(part(edit.to), edit.slot, edit.size)];
      case "store":
        return [this.store(part(edit.from), edit.slot, edit.size)];
      case "swap":
        return [swap(edit.first, edit.second, Math.max(edit.size, 4))];
      case "recompute":
        return this.recompute(this.sources.get(edit.instruction) as MirInstruction, edit.to);
    }
  }

  private recompute(mir: MirInstruction, register: string): Line[] {
    const [line] = this.substitute(mir, () => register);
    const text = line.text.replace(/,? debug-instr-number \d+/, "");
    const plain = { text, reads: [], writes: [whole(partOfSize(register, 4))], isPure: true };
    if (mir.opcode !== "MOV32r0") return [plain];
    // The short way to make a zero overwrites the flags.
    const adapt = (live: LiveLanes): Line => {
      const opcode = live[FLAGS_INDEX] ? "MOV32ri 0" : "MOV32r0 implicit-def dead $eflags";
      return {
        ...plain,
        text: text.replace(/MOV32r0 implicit-def (?:dead )?\$eflags/, () => opcode),
      };
    };
    return [{ ...plain, adapt }];
  }

  private spillCode(
    part: RegisterPart,
    slot: number,
    size: number,
    direction: 0 | 1,
  ): [string, string, string] {
    const kind = part.register[0];
    const plain = SPILL_OPCODES[kind][size][direction];
    const opcode = kind === "x" && size <= 16 && this.translated.hasAvx ? `V${plain}` : plain;
    const object = `%stack.${this.firstSlotId + slot}`;
    const bits = kind === "f" && size === 16 ? 80 : size * 8;
    const access = `(${direction ? "store" : "load"} (s${bits}) ${direction ? "into" : "from"} ${object}, align ${Math.min(size, 16)})`;
    const implicit = kind === "f" ? ", implicit-def dead $fpsw, implicit $fpcw" : "";
    return [opcode, `${object}, 1, $noreg, 0, $noreg`, `${implicit} :: ${access}`];
  }

  private load(to: RegisterPart, slot: number, size: number): Line {
    const [opcode, address, rest] = this.spillCode(to, slot, size, 0);
    return {
      text: `renamable $${to.name} = ${opcode} ${address}${rest}`,
      reads: [],
      writes: [whole(to)],
      isPure: true,
    };
  }

  private store(from: RegisterPart, slot: number, size: number): Line {
    const [opcode, address, rest] = this.spillCode(from, slot, size, 1);
    return {
      text: `${opcode} ${address}, renamable $${from.name}${rest}`,
      reads: [from],
      writes: [],
    };
  }

  /** A variable whose place was a virtual register is shown as optimized out. */
  private debugInstruction(mir: MirInstruction): Line[] {
    const virtuals = mir.registers.filter(({ virtual }) => virtual !== undefined);
    if (mir.opcode === "DBG_PHI" && virtuals.length > 0) return [];
    const text = virtuals.reduceRight(
      (rest, { start, end }) => `${rest.slice(0, start)}$noreg${rest.slice(end)}`,
      mir.text,
    );
    return [{ text, reads: [], writes: [] }];
  }

  private substitute(mir: MirInstruction, registerOf: (virtual: number) => string): Line[] {
    const reads: RegisterPart[] = [];
    const writes: Line["writes"][number][] = [];
    const names: string[] = [];
    /** A sub-register definition also defines, and may read, its whole register. */
    let implicit = "";

    const physicalOperand = (operand: RegisterOperand, part: RegisterPart): string => {
      if (operand.isDefinition) writes.push(part.isPartial ? part : whole(part));
      else if (!operand.isUndefined) reads.push(part);
      names.push(part.name);
      return `${part.register === FLAGS ? operand.flags : withoutFlags(operand.flags, /killed /)}$${part.name}`;
    };
    const virtualOperand = (operand: RegisterOperand, virtual: number): string => {
      const register = registerOf(virtual);
      const full = partOfSize(register, this.translated.classOf(virtual, mir.line).size);
      const { subregister, isDefinition } = operand;
      const part = subregister
        ? partOfSize(register, SUBREGISTER_SIZES.get(subregister) as number)
        : full;
      if (readsRegister(operand)) reads.push(isDefinition ? full : part);
      if (isDefinition) writes.push(whole(full));
      if (isDefinition && subregister) {
        implicit += `${operand.isUndefined ? "" : `, implicit $${full.name}`}, implicit-def $${full.name}`;
      }
      names.push(part.name);
      const flags = withoutFlags(operand.flags, isDefinition ? /(?:dead|undef) /g : /killed /);
      return `${flags}${mir.opcode.startsWith("INLINEASM") ? "" : "renamable "}$${part.name}`;
    };

    let text = "";
    let copied = 0;
    for (const operand of mir.registers) {
      text += mir.text.slice(copied, operand.start);
      text += operand.physical
        ? physicalOperand(operand, operand.physical)
        : virtualOperand(operand, operand.virtual as number);
      copied = operand.end;
    }
    text += mir.text.slice(copied, mir.operandsEnd);
    if (mir.opcode === "COPY" && names.length === 2 && names[0] === names[1]) {
      if (implicit === "" && !mir.registers[1].isUndefined) return [];
      text = text.replace(" COPY ", " KILL ");
    }
    const trailer = mir.text.slice(mir.operandsEnd);
    if (implicit === "" || !text.endsWith(mir.opcode))
      return [{ text: text + implicit + trailer, reads, writes }];
    // These are the instruction's first operands, so the comma moves from before them to after.
    return [{ text: text + implicit.slice(1) + trailer.replace(/^ (?!::)/, ", "), reads, writes }];
  }
}
