// The allocated function as numbered steps that write locations and define values, indexed so that
// the last write of a location, or definition of a value, before any step can be found quickly.
//
// Locations are the machine's registers by index, and then the slots. Values are the function's,
// and then one for each physical register.

import type { Edit, ValueLocation } from "../ir/allocation";
import type { Block, Edge, Instruction, Value, ValueOperand } from "../ir/model";
import { Dominance } from "./dominance";
import { clobberedBy, hasVanished, sizer, type Subject } from "./subject";

export type Step = { readonly instruction: Instruction } & (
  | {
      readonly kind: "transfer";
      readonly from: number;
      readonly size: number;
      readonly what: string;
    }
  | {
      readonly kind: "swap";
      readonly first: number;
      readonly second: number;
      readonly size: number;
    }
  | { readonly kind: "recompute"; readonly value: number }
  | { readonly kind: "destroy"; readonly what: string }
  /** Likewise, but it spares what physical operands have put in the registers. */
  | { readonly kind: "lose"; readonly what: string }
  /** `source` is present for a copy. */
  | {
      readonly kind: "define";
      readonly value: number;
      readonly to: number;
      readonly source?: Copied;
    }
  /** Values take the contents of others where these are: on an edge, or by a copy that has vanished. */
  | { readonly kind: "pass"; readonly arguments: ReadonlyMap<number, number> }
);

/** An operand that must find `value` in `location`, just before the step `position`. */
export interface Read {
  readonly instruction: Instruction;
  readonly value: number;
  readonly location: number;
  readonly node: number;
  readonly position: number;
}

/** The source of a copy, and how many of its low bytes reach the result. */
interface Copied extends Read {
  readonly carried: number;
}

/** A block, or an edge on which something happens. Blocks keep their numbers. */
export interface Node {
  start: number;
  end: number;
  readonly predecessors: number[];
}

export class Timeline {
  /** The steps follow its order of blocks, and those of a block's edges follow the block's. */
  readonly dominance: Dominance;
  readonly steps: Step[] = [];
  /** By block: the step after those of its last edge. */
  readonly edgesEnd: Int32Array;
  readonly nodes: Node[] = [];
  readonly reads: Read[] = [];
  /** Ascending step numbers, by location and by value. */
  readonly writes: number[][];
  readonly definitions: number[][];
  readonly sizes: number[] = [];
  private readonly registerIndex: Map<string, number>;
  /** Steps of second returns, with the first step of the edits before their instructions. */
  private readonly secondReturns: { step: number; editsStart: number; node: number }[] = [];
  /** The locations from this one on are witnesses that an input of a recomputation is unchanged. */
  readonly firstWitness: number;
  /** The recomputed values that have inputs, and so may differ each time they are defined. */
  readonly varying = new Set<number>();
  private readonly witnesses = new Map<number, number>();
  private node = 0;

  constructor(private readonly subject: Subject) {
    const { fn, machine, assignment } = subject;
    const sizeOf = sizer(fn, machine);
    this.registerIndex = new Map(machine.registers.map((register, index) => [register, index]));
    for (let value = 0; value < fn.valueCount; value++) this.sizes.push(sizeOf(value));
    for (const register of machine.registers) this.sizes.push(sizeOf(register));
    this.definitions = this.sizes.map(() => []);
    this.writes = [...machine.registers, ...assignment.frame.slots].map(() => []);
    this.firstWitness = this.writes.length;
    for (let block = 0; block < fn.blockCount; block++) this.addNode();

    this.dominance = new Dominance(fn);
    this.edgesEnd = new Int32Array(fn.blockCount);
    for (const block of this.dominance.order) this.addBlock(block);
    this.spoilSlotsAtSecondReturns();
  }

  locationIndex(location: ValueLocation): number {
    if (location.kind === "slot") return this.registerIndex.size + location.slot;
    return this.registerIndex.get(location.register) as number;
  }

  /** A location that is overwritten whenever a value is defined, and that any other definition fills. */
  private witnessOf(value: number): number {
    if (!this.witnesses.has(value))
      this.witnesses.set(value, this.writes.push(this.definitions[value]) - 1);
    return this.witnesses.get(value) as number;
  }

  private register(register: string): number {
    return this.locationIndex({ kind: "register", register });
  }

  private valueIndex(value: Value | string): number {
    return typeof value === "string" ? this.subject.fn.valueCount + this.register(value) : value;
  }

  private addNode(): number {
    return this.nodes.push({ start: 0, end: 0, predecessors: [] }) - 1;
  }

  private addStep(step: Step, written: readonly number[], defined: readonly number[] = []): number {
    const index = this.steps.push(step) - 1;
    for (const location of written) this.writes[location].push(index);
    for (const value of defined) this.definitions[value].push(index);
    return index;
  }

  private spoil(
    kind: "destroy" | "lose",
    instruction: Instruction,
    registers: readonly string[],
    what: string,
  ): number {
    const written = registers.map((register) => this.register(register));
    return this.addStep({ kind, instruction, what }, written);
  }

  private addEdit(edit: Edit, instruction: Instruction, where: string): void {
    const { size } = edit;
    if (edit.kind === "swap") {
      const [first, second] = [this.register(edit.first), this.register(edit.second)];
      this.addStep({ kind: "swap", instruction, first, second, size }, [first, second]);
    } else if (edit.kind === "recompute") {
      const { operands } = this.subject.fn.instruction(edit.instruction);
      const { value } = operands.find(({ role }) => role === "def") as ValueOperand;
      const uses = operands.filter(({ role }) => role === "use") as ValueOperand[];
      const at = { instruction, node: this.node, position: this.steps.length };
      // A physical input never changes; the other half of the check has seen to that.
      if (uses.some((use) => typeof use.value !== "string")) this.varying.add(value as Value);
      uses.forEach((use, index) => {
        if (typeof use.value === "string") return;
        const input = use.value;
        this.reads.push({
          ...at,
          value: input,
          location: this.register(edit.inputs?.[index] as string),
        });
        this.reads.push({ ...at, value: value as Value, location: this.witnessOf(input) });
      });
      this.addStep({ kind: "recompute", instruction, value: value as Value }, [
        this.register(edit.to),
      ]);
    } else {
      const slot = edit.kind === "move" ? 0 : this.locationIndex({ kind: "slot", slot: edit.slot });
      const from = edit.kind === "load" ? slot : this.register(edit.from);
      const to = edit.kind === "store" ? slot : this.register(edit.to);
      this.addStep({ kind: "transfer", instruction, from, size, what: `${edit.kind} ${where}` }, [
        to,
      ]);
    }
  }

  /** Returns the step or steps that define the results, to be added where they take effect. */
  private addInstruction(instruction: Instruction): () => void {
    const { fn, machine, assignment } = this.subject;
    const info = fn.instruction(instruction);
    const editsStart = this.steps.length;
    for (const edit of assignment.editsBefore(instruction))
      this.addEdit(edit, instruction, "before");

    if (hasVanished(assignment, instruction, info)) {
      const [result, input] = info.operands.map(
        (operand) => (operand as ValueOperand).value as Value,
      );
      const passed = new Map([[result, input]]);
      return () => this.addStep({ kind: "pass", instruction, arguments: passed }, [], [result]);
    }

    const results: { value: number; to: number }[] = [];
    let source: Copied | undefined;
    for (const [index, operand] of info.operands.entries()) {
      if (operand.role === "literal") continue;
      const value = this.valueIndex(operand.value);
      const location = this.locationIndex(assignment.location(instruction, index) as ValueLocation);
      if (operand.role !== "use") results.push({ value, to: location });
      if (operand.role === "def" && operand.view === undefined) continue;
      const read = { instruction, value, location, node: this.node, position: this.steps.length };
      // No value is ever put in a register that is in no class.
      if (this.sizes[value] > 0) this.reads.push(read);
      if (!info.copy) continue;
      const view = operand.view === undefined ? undefined : machine.views?.[operand.view];
      const carried = Math.min(
        this.sizes[results[0].value],
        this.sizes[value],
        view?.size ?? Infinity,
      );
      source = { ...read, carried };
    }

    const clobbered = clobberedBy(machine, info);
    if (clobbered.length > 0) this.spoil("destroy", instruction, clobbered, "clobbered by");
    if (info.returnsTwice) {
      const lost = clobberedBy(machine, { call: true });
      const step = this.spoil("lose", instruction, lost, "not preserved for the second return of");
      this.secondReturns.push({ step, editsStart, node: this.node });
    }
    return () => {
      for (const { value, to } of results) {
        this.addStep({ kind: "define", instruction, value, to, source }, [to], [value]);
      }
    };
  }

  private addBlock(block: Block): void {
    const { fn } = this.subject;
    const { first, terminator, edges } = fn.block(block);
    this.node = block;
    this.nodes[block].start = this.steps.length;
    for (let instruction = first; instruction < terminator; instruction++) {
      this.addInstruction(instruction)();
    }
    const defineResults = this.addInstruction(terminator);
    const throws = edges.some((edge) => fn.edge(edge).kind === "exception");
    if (!throws) defineResults();
    this.nodes[block].end = this.steps.length;
    for (const edge of edges) this.addEdge(edge, terminator, throws ? defineResults : undefined);
    this.edgesEnd[block] = this.steps.length;
  }

  private addEdge(edge: Edge, instruction: Instruction, defineResults?: () => void): void {
    const { fn, machine, assignment } = this.subject;
    const { source, target, kind, arguments: passed } = fn.edge(edge);
    const start = this.steps.length;
    // The node is made below, if anything happens on the edge.
    this.node = this.nodes.length;
    if (kind !== "exception") defineResults?.();
    else this.spoil("lose", instruction, machine.registers, "lost in a throw by");
    for (const edit of assignment.editsOn(edge)) this.addEdit(edit, instruction, "on an edge from");
    if (passed.length > 0) {
      const { parameters } = fn.block(target);
      const pairs = new Map(parameters.map((parameter, index) => [parameter, passed[index]]));
      this.addStep({ kind: "pass", instruction, arguments: pairs }, [], parameters);
    }
    let predecessor = source;
    if (this.steps.length > start) {
      predecessor = this.addNode();
      this.nodes[predecessor] = { start, end: this.steps.length, predecessors: [source] };
    }
    this.nodes[target].predecessors.push(predecessor);
  }

  /** A slot cannot be trusted after a second return if anything may write it in between. */
  private spoilSlotsAtSecondReturns(): void {
    if (this.secondReturns.length === 0) return;
    const successors = this.nodes.map((): number[] => []);
    this.nodes.forEach(({ predecessors }, node) => {
      for (const predecessor of predecessors) successors[predecessor].push(node);
    });
    const slots = this.writes.slice(this.registerIndex.size, this.firstWitness);
    const spoiled = this.secondReturns.map(({ step, editsStart, node }) => {
      const follows = new Uint8Array(this.steps.length).fill(1, step, this.nodes[node].end);
      const reached = new Set(successors[node]);
      for (const later of reached) {
        follows.fill(1, this.nodes[later].start, this.nodes[later].end);
        for (const successor of successors[later]) reached.add(successor);
      }
      follows.fill(0, editsStart, step);
      return { step, lists: slots.filter((writes) => writes.some((write) => follows[write])) };
    });
    for (const { step, lists } of spoiled) for (const writes of lists) writes.push(step);
    for (const writes of slots) writes.sort((left, right) => left - right);
  }
}
