// Allocated instructions and edits as lines of MIR, each with its effect on physical registers.

import { type Assignment, type Edit, type ValueLocation, sameLocation } from "../../ir/allocation";
import type { Instruction, Value } from "../../ir/model";
import { commuted } from "./commuting";
import { applyFold, type Fold, foldFor } from "./folding";
import { type MirInstruction, type RegisterOperand, withoutNumber } from "./instruction";
import { readsRegister } from "./operands";
import {
  ALL_LANES,
  FLAGS,
  FLAGS_INDEX,
  partOfSize,
  type RegisterPart,
  SUBREGISTER_SIZES,
} from "./registers";
import { slotAlignment, spillOpcode } from "./spills";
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
    // This does nothing, and on an x87 register LLVM's own verifier rejects it after the stackifier.
    if (mir.opcode === "KILL" && !mir.registers.some(({ isDefinition }) => isDefinition)) return [];
    const { fn, valueOf } = this.translated;
    const registers = new Map<unknown, string>();
    const { operands, copy, cheap } = fn.instruction(instruction);
    const locationOf = (index: number): ValueLocation | undefined =>
      this.assignment.location(instruction, index);
    if (copy && !locationOf(0)) return [];
    const isExchanged = mir.commutes && !sameLocation(locationOf(0), locationOf(1));
    let folded = isExchanged ? commuted(mir) : mir;
    operands.forEach((operand, index) => {
      const location = locationOf(index);
      if (!location || operand.role === "literal") return;
      if (location.kind === "register") registers.set(operand.value, location.register);
      else folded = this.fold(folded, Number(fn.value(operand.value as Value).name), location.slot);
    });
    const lines = this.substitute(folded, (virtual) => {
      const register = registers.get(valueOf.get(virtual));
      if (register !== undefined) return register;
      // An undefined input may be in any register, but a few instructions forbid repeats.
      const options = this.translated.classOf(virtual, mir.line).registers;
      return options.find((option) => ![...registers.values()].includes(option)) ?? options[0];
    });
    const isPure = (copy || cheap) && registers.has(valueOf.get(mir.registers[0].virtual ?? -1));
    return isPure ? lines.map((line) => ({ ...line, isPure })) : lines;
  }

  edit(edit: Edit): Line[] {
    const part = (register: string): RegisterPart => partOfSize(register, edit.size);
    switch (edit.kind) {
      case "move":
        return [move(part(edit.to), part(edit.from))];
      case "load":
        return [this.spill(part(edit.to), edit.slot, edit.size, false)];
      case "store":
        return [this.spill(part(edit.from), edit.slot, edit.size, true)];
      case "swap":
        return [swap(edit.first, edit.second, Math.max(edit.size, 4))];
      case "recompute":
        return this.recompute(this.sources.get(edit.instruction) as MirInstruction, edit.to);
    }
  }

  private recompute(mir: MirInstruction, register: string): Line[] {
    const [line] = this.substitute(mir, () => register);
    const text = withoutNumber(line.text);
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

  /** The operands that address a slot, and the note that tells LLVM's later passes of the access. */
  private slotAccess(
    slot: number,
    size: number,
    kind: "load" | "store" | "load store",
  ): { address: string; note: string } {
    const object = `%stack.${this.firstSlotId + slot}`;
    const preposition = { load: "from", store: "into", "load store": "on" }[kind];
    const note = ` :: (${kind} (s${size * 8}) ${preposition} ${object}, align ${slotAlignment(size, this.translated)})`;
    return { address: `${object}, 1, $noreg, 0, $noreg`, note };
  }

  private spill(part: RegisterPart, slot: number, size: number, stores: boolean): Line {
    const opcode = spillOpcode(part.register, size, stores, this.translated);
    const { address, note } = this.slotAccess(slot, size, stores ? "store" : "load");
    const rest =
      (part.register.startsWith("fp") ? ", implicit-def dead $fpsw, implicit $fpcw" : "") + note;
    const register = `renamable $${part.name}`;
    if (stores)
      return { text: `${opcode} ${address}, ${register}${rest}`, reads: [part], writes: [] };
    return {
      text: `${register} = ${opcode} ${address}${rest}`,
      reads: [],
      writes: [whole(part)],
      isPure: true,
    };
  }

  /** The memory form of an instruction, for the one virtual register that is in a slot. */
  private fold(mir: MirInstruction, virtual: number, slot: number): MirInstruction {
    const fold = foldFor(mir, virtual, this.translated) as Fold;
    const kind = !fold.stores ? "load" : fold.operand.isDefinition ? "store" : "load store";
    const { address, note } = this.slotAccess(slot, fold.size, kind);
    return applyFold(mir, fold, address, note);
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
