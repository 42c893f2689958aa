// What each register holds, worked out from the assignment alone. A register is occupied from a
// write to the last read of what was written, so the analysis runs backward, like liveness.

import type { Edit } from "../ir/allocation";
import type { Block, Edge, Instruction, InstructionInfo, Value } from "../ir/model";
import type { Registers } from "./registers";
import { argumentsOn, incomingEdges, isRead, isWritten, type Subject, valuesOf } from "./subject";

/** A value, or a register's name for contents that are no value's. */
export type Holder = Value | string;

/** A register has several holders where a copy made them equal. The lists are never changed. */
export type Occupancy = Map<string, readonly Holder[]>;

/** A stack slot, or nowhere: a cheap value is computed again when it is needed. */
export type Home = number | "recomputed";

const HOLDERS_KEPT = 4;

export function hold(state: Occupancy, register: string, holder: Holder): boolean {
  const holders = state.get(register) ?? [];
  if (holders.includes(holder) || holders.length === HOLDERS_KEPT) return false;
  state.set(register, [...holders, holder]);
  return true;
}

/** Returns whether `state` grew. */
function merge(state: Occupancy, other: Occupancy): boolean {
  let grew = false;
  for (const [register, holders] of other) {
    for (const holder of holders) grew = hold(state, register, holder) || grew;
  }
  return grew;
}

function release(state: Occupancy, register: string): readonly Holder[] {
  const holders = state.get(register) ?? [];
  state.delete(register);
  return holders;
}

function rename(state: Occupancy, renamed: (holder: Holder) => Holder | undefined): void {
  for (const register of [...state.keys()]) {
    for (const holder of release(state, register)) {
      const before = renamed(holder);
      if (before !== undefined) hold(state, register, before);
    }
  }
}

/** Each `undo` method turns the state after a step into the state before it. */
export class OccupancyAnalysis {
  /** Where each holder is brought back from. The edit itself may name another value that is equal. */
  readonly fetchedFrom = new Map<Holder, Home>();
  private readonly atTop: Occupancy[];
  /** What a load without a value took from each slot, for the store before it to name. */
  private readonly parked = new Map<number, readonly Holder[]>();

  constructor(
    private readonly subject: Subject,
    private readonly registers: Registers,
  ) {
    const { fn } = subject;
    const incoming = incomingEdges(fn);
    this.atTop = incoming.map(() => new Map());
    const pending = new Set(fn.blocksInLayout().reverse());
    for (const block of pending) {
      pending.delete(block);
      if (!merge(this.atTop[block], this.undoBlock(block))) continue;
      for (const edge of incoming[block]) pending.add(fn.edge(edge).source);
    }
  }

  /** After the edge's edits, with parameters under the names of their arguments. */
  atEndOf(edge: Edge): Occupancy {
    const { fn } = this.subject;
    const state = new Map(this.atTop[fn.edge(edge).target]);
    const passed = argumentsOn(fn, edge);
    if (passed.size > 0) rename(state, (holder) => passed.get(holder as Value) ?? holder);
    return state;
  }

  afterTerminator(block: Block): Occupancy {
    const { fn, assignment } = this.subject;
    const state: Occupancy = new Map();
    for (const edge of fn.block(block).edges) {
      const onEdge = this.atEndOf(edge);
      for (const edit of assignment.editsOn(edge).toReversed()) this.undoEdit(onEdge, edit);
      if (fn.edge(edge).kind !== "exception") merge(state, onEdge);
    }
    return state;
  }

  undoEdit(state: Occupancy, edit: Edit): void {
    if (edit.kind === "swap") {
      const [first, second] = [release(state, edit.first), release(state, edit.second)];
      for (const holder of first) hold(state, edit.second, holder);
      for (const holder of second) hold(state, edit.first, holder);
      return;
    }
    let moved = edit.kind === "store" ? [] : release(state, edit.to);
    if ("slot" in edit && edit.value === undefined) {
      if (edit.kind === "load") this.parked.set(edit.slot, moved);
      else moved = this.parked.get(edit.slot) ?? [];
    }
    if (edit.kind === "recompute") {
      const { operands } = this.subject.fn.instruction(edit.instruction);
      const inputs = valuesOf(operands, isRead);
      edit.inputs?.forEach((register, index) => hold(state, register, inputs[index]));
    }
    if (edit.kind === "load" || edit.kind === "recompute") {
      const home = edit.kind === "load" ? edit.slot : "recomputed";
      if (edit.kind === "recompute" || edit.value !== undefined)
        for (const holder of moved) this.fetchedFrom.set(holder, home);
      return;
    }
    for (const holder of moved) {
      hold(state, edit.from, typeof holder === "string" ? (edit.value ?? holder) : holder);
    }
    if (!state.has(edit.from)) hold(state, edit.from, edit.value ?? edit.from);
  }

  /** The registers that an instruction reads or writes, each with its operand. */
  registersOf(
    instruction: Instruction,
    { operands }: InstructionInfo,
    access: "read" | "written",
  ): [string, Holder][] {
    const pairs: [string, Holder][] = [];
    operands.forEach((operand, index) => {
      if (operand.role === "literal" || !(access === "read" ? isRead : isWritten)(operand)) return;
      const location = this.subject.assignment.location(instruction, index);
      if (location?.kind !== "register" || !this.registers.isDrawn(location.register)) return;
      pairs.push([location.register, operand.value]);
    });
    return pairs;
  }

  undoInstruction(state: Occupancy, instruction: Instruction, info: InstructionInfo): void {
    const results: Holder[] = valuesOf(info.operands, isWritten);
    const isResult = (holder: Holder): boolean => results.includes(holder);
    const written = this.registersOf(instruction, info, "written");
    const filled = written.flatMap(([register]) => release(state, register));
    // A copy also brings along the values that are equal to its source.
    const carried = info.copy
      ? filled.filter((held) => typeof held !== "string" && !isResult(held))
      : [];
    if (info.call || info.clobbers) {
      for (const register of state.keys()) {
        if (!this.registers.survives(register, info)) state.delete(register);
      }
    }
    // Any other register that is to hold a result must have held the source of a copy.
    if ([...state.values()].some((holders) => holders.some(isResult))) {
      const source = info.copy ? valuesOf(info.operands, isRead).at(0) : undefined;
      rename(state, (holder) => (isResult(holder) ? source : holder));
    }
    for (const [register, holder] of this.registersOf(instruction, info, "read")) {
      for (const held of [holder, ...carried]) hold(state, register, held);
    }
  }

  private undoBlock(block: Block): Occupancy {
    const { fn, assignment } = this.subject;
    const { first, terminator } = fn.block(block);
    const state = this.afterTerminator(block);
    for (let instruction = terminator; instruction >= first; instruction--) {
      this.undoInstruction(state, instruction, fn.instruction(instruction));
      for (const edit of assignment.editsBefore(instruction).toReversed()) {
        this.undoEdit(state, edit);
      }
    }
    return state;
  }
}
