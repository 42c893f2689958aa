// Where a running function keeps its values: by name before allocation, in registers and slots after.

import { type Assignment, type Edit, type ValueLocation, sameLocation } from "../ir/allocation";
import type { IrFunction } from "../ir/function";
import type { EdgeInfo, Instruction, Value, ValueOperand } from "../ir/model";
import { OPERATIONS } from "./operations";

/** What a clobbered register, or anything never written, holds. */
export const TRASH = BigInt.asIntN(64, 0xdeadbeefdeadbeefn);

export interface Counts {
  /** The function's own instructions, less the copies that allocation made redundant. */
  instructions: number;
  /** Reads of stack slots, by edits and by operands. */
  loads: number;
  stores: number;
  /** Inserted moves and swaps. */
  moves: number;
  recomputations: number;
  edges: number;
}

export function cut(value: bigint, size: number): bigint {
  return BigInt.asIntN(size > 0 && size < 8 ? size * 8 : 64, value);
}

export interface Storage {
  read(instruction: Instruction, index: number, operand: ValueOperand): bigint;
  write(instruction: Instruction, index: number, operand: ValueOperand, contents: bigint): void;
  setParameter(index: number, contents: bigint): void;
  setPhysical(register: string, contents: bigint): void;
  /** Runs what was inserted before an instruction, and tells whether the instruction itself runs. */
  prepare(instruction: Instruction, isCopy: boolean): boolean;
  takeEdge(edge: number, info: EdgeInfo): void;
  /** Returns a function that restores what a second return restores. */
  snapshot(): () => void;
}

export class NamedStorage implements Storage {
  private contents = new Map<Value | string, bigint>();

  constructor(private readonly fn: IrFunction) {}

  read(_instruction: Instruction, _index: number, { value }: ValueOperand): bigint {
    return this.contents.get(value) ?? TRASH;
  }

  write(
    _instruction: Instruction,
    _index: number,
    { value }: ValueOperand,
    contents: bigint,
  ): void {
    this.contents.set(value, contents);
  }

  setParameter(index: number, contents: bigint): void {
    this.contents.set(this.fn.block(0).parameters[index], contents);
  }

  setPhysical(register: string, contents: bigint): void {
    this.contents.set(register, contents);
  }

  prepare(): boolean {
    return true;
  }

  takeEdge(_edge: number, { target, arguments: passed }: EdgeInfo): void {
    if (passed.length === 0) return;
    const values = passed.map((argument) => this.contents.get(argument) ?? TRASH);
    this.fn
      .block(target)
      .parameters.forEach((value, index) => this.contents.set(value, values[index]));
  }

  snapshot(): () => void {
    const saved = new Map(this.contents);
    return () => (this.contents = new Map(saved));
  }
}

export class AllocatedStorage implements Storage {
  private registers = new Map<string, bigint>();
  private readonly slots = new Map<number, bigint>();
  /** The registers last written with a value, and not as physical operands. A throw loses them. */
  private holdingValues = new Set<string>();

  constructor(
    private readonly fn: IrFunction,
    private readonly assignment: Assignment,
    private readonly counts: Counts,
    private readonly sizeOf: (value: Value | string) => number,
  ) {}

  read(instruction: Instruction, index: number): bigint {
    return this.get(this.assignment.location(instruction, index) as ValueLocation);
  }

  write(instruction: Instruction, index: number, { value }: ValueOperand, contents: bigint): void {
    if (typeof value === "string") this.setPhysical(value, contents);
    else this.set(this.assignment.location(instruction, index) as ValueLocation, contents);
  }

  setParameter(index: number, contents: bigint): void {
    const location = this.assignment.parameterLocation(index);
    if (location?.kind === "slot") this.slots.set(location.slot, contents);
    else if (location) this.set(location, contents);
  }

  setPhysical(register: string, contents: bigint): void {
    this.registers.set(register, contents);
    this.holdingValues.delete(register);
  }

  prepare(instruction: Instruction, isCopy: boolean): boolean {
    const { assignment } = this;
    for (const edit of assignment.editsBefore(instruction)) this.apply(edit);
    const target = isCopy ? assignment.location(instruction, 0) : undefined;
    if (isCopy && !target) return false;
    if (!target || !sameLocation(target, assignment.location(instruction, 1))) return true;
    if (target.kind === "register") {
      const isPhysical =
        typeof (this.fn.instruction(instruction).operands[0] as ValueOperand).value === "string";
      if (isPhysical) this.holdingValues.delete(target.register);
      else this.holdingValues.add(target.register);
    }
    return false;
  }

  takeEdge(edge: number, { kind }: EdgeInfo): void {
    if (kind === "exception") {
      for (const register of this.holdingValues) this.registers.set(register, TRASH);
    }
    for (const edit of this.assignment.editsOn(edge)) this.apply(edit);
  }

  snapshot(): () => void {
    const registers = new Map(this.registers);
    const holdingValues = new Set(this.holdingValues);
    return () => {
      this.registers = new Map(registers);
      this.holdingValues = new Set(holdingValues);
    };
  }

  private get(location: ValueLocation): bigint {
    if (location.kind === "register") return this.registers.get(location.register) ?? TRASH;
    this.counts.loads++;
    return this.slots.get(location.slot) ?? TRASH;
  }

  private set(location: ValueLocation, contents: bigint): void {
    if (location.kind === "slot") {
      this.counts.stores++;
      this.slots.set(location.slot, contents);
    } else {
      this.registers.set(location.register, contents);
      this.holdingValues.add(location.register);
    }
  }

  private apply(edit: Edit): void {
    const at = (register: string): ValueLocation => ({ kind: "register", register });
    const get = (location: ValueLocation): bigint => cut(this.get(location), edit.size);
    if (edit.kind === "load") {
      this.set(at(edit.to), get({ kind: "slot", slot: edit.slot }));
      // Only a register that was saved whatever it held is loaded without a value.
      if (edit.value === undefined) this.holdingValues.delete(edit.to);
    } else if (edit.kind === "store") {
      this.set({ kind: "slot", slot: edit.slot }, get(at(edit.from)));
    } else if (edit.kind === "move") {
      this.counts.moves++;
      this.set(at(edit.to), get(at(edit.from)));
    } else if (edit.kind === "swap") {
      this.counts.moves++;
      const first = get(at(edit.first));
      this.set(at(edit.first), get(at(edit.second)));
      this.set(at(edit.second), first);
    } else {
      this.counts.recomputations++;
      const { opcode, operands } = this.fn.instruction(edit.instruction);
      const registers = [...(edit.inputs ?? [])];
      const inputs = operands.flatMap((operand) => {
        if (operand.role === "literal")
          return typeof operand.literal === "bigint" ? [operand.literal] : [];
        return operand.role === "use"
          ? [cut(this.get(at(registers.shift() as string)), this.sizeOf(operand.value))]
          : [];
      });
      this.set(at(edit.to), cut(OPERATIONS.get(opcode)?.(inputs, 1)[0] ?? TRASH, edit.size));
    }
  }
}
