// One call of a function in the interpreter. It has registers of its own; what a callee does to its
// caller's is modelled by trashing everything that the call clobbers.

import { TreeallocError } from "../errors";
import type { Assignment } from "../ir/allocation";
import { instructionError } from "../ir/describe";
import type { IrFunction } from "../ir/function";
import type { Block, Edge, Instruction, InstructionInfo, Value, ValueOperand } from "../ir/model";
import type { Machine } from "../targets/machine";
import { expectInputs, OperationError, OPERATIONS } from "./operations";
import { AllocatedStorage, type Counts, cut, NamedStorage, type Storage, TRASH } from "./storage";
import { clobberedBy, sizer } from "./subject";

/** A function to run: in its registers and slots if it has an assignment, and else as it stands. */
export interface Runnable {
  readonly fn: IrFunction;
  readonly assignment?: Assignment;
}

const MAX_CALL_DEPTH = 1000;

/** How an instruction or a call ends, if not by going on to the next instruction. */
interface Exit {
  readonly kind: "return" | "throw" | "longjmp";
  readonly values: readonly bigint[];
}

export interface World {
  readonly machine: Machine;
  readonly functions: ReadonlyMap<string, Runnable>;
  readonly memory: Map<bigint, bigint>;
  readonly output: (readonly bigint[])[];
  readonly counts: Counts;
  readonly edgeCounts: Map<IrFunction, number[]>;
  readonly sizers: Map<IrFunction, (value: Value | string) => number>;
  stepsLeft: number;
}

export class Activation {
  private readonly fn: IrFunction;
  private readonly storage: Storage;
  private readonly sizeOf: (value: Value | string) => number;
  private block: Block = 0;
  private instruction: Instruction;
  /** Which of the block's edges, other than exception edges, the current instruction picks. */
  private choice = 0;
  private jumpPoint?: { block: Block; instruction: Instruction; restore: () => void };

  constructor(
    private readonly world: World,
    { fn, assignment }: Runnable,
    private readonly depth: number,
  ) {
    this.fn = fn;
    this.sizeOf = world.sizers.get(fn) ?? sizer(fn, world.machine);
    world.sizers.set(fn, this.sizeOf);
    this.storage = assignment
      ? new AllocatedStorage(fn, assignment, world.counts, this.sizeOf)
      : new NamedStorage(fn);
    this.instruction = fn.block(0).first;
  }

  run(inputs: readonly bigint[]): Exit {
    this.receive(inputs);
    try {
      for (;;) {
        const exit = this.step();
        if (exit) return exit;
      }
    } catch (error) {
      if (!(error instanceof OperationError)) throw error;
      throw instructionError("execution", this.fn, this.instruction, error.message);
    }
  }

  private receive(inputs: readonly bigint[]): void {
    const { fn, storage } = this;
    const { length } = fn.block(0).parameters;
    const registers = this.world.machine.argumentRegisters ?? [];
    if (length > 0 ? inputs.length !== length : inputs.length > registers.length) {
      const message = `function ${fn.name} takes ${length} arguments, not ${inputs.length}`;
      throw new TreeallocError("execution", message, { function: fn.name });
    }
    inputs.forEach((input, index) => {
      if (length > 0) storage.setParameter(index, input);
      else storage.setPhysical(registers[index], input);
    });
  }

  private step(): Exit | undefined {
    const { fn, world, instruction } = this;
    if (world.stepsLeft-- === 0)
      throw new OperationError("the run has reached its instruction limit");
    const info = fn.instruction(instruction);
    this.choice = 0;
    if (this.storage.prepare(instruction, info.copy === true)) {
      world.counts.instructions++;
      const kept = new Map<number, bigint>();
      const outcome = this.execute(info, this.readInputs(info, kept));
      this.trash(clobberedBy(world.machine, info));
      if (!Array.isArray(outcome)) return this.leave(outcome);
      this.writeResults(info, outcome, kept);
    }
    const { terminator, edges } = fn.block(this.block);
    if (instruction < terminator) this.instruction++;
    else
      this.takeEdge(
        edges.filter((edge) => fn.edge(edge).kind !== "exception"),
        this.choice,
      );
    return undefined;
  }

  private leave(exit: Exit): Exit | undefined {
    const { fn, jumpPoint } = this;
    const { terminator, edges } = fn.block(this.block);
    const handlers = edges.filter((edge) => fn.edge(edge).kind === "exception");
    if (exit.kind === "throw" && this.instruction === terminator && handlers.length > 0) {
      this.takeEdge(handlers, 0);
    } else if (exit.kind === "longjmp" && jumpPoint) {
      ({ block: this.block, instruction: this.instruction } = jumpPoint);
      jumpPoint.restore();
      const info = fn.instruction(this.instruction);
      this.trash(clobberedBy(this.world.machine, { ...info, call: true }));
      this.writeResults(info, exit.values, new Map());
      this.instruction++;
    } else {
      return exit;
    }
    return undefined;
  }

  /** A choice that is out of range takes the last edge. */
  private takeEdge(edges: readonly Edge[], choice: number): void {
    const { fn, world } = this;
    if (edges.length === 0) throw new OperationError("its block has no edge to take");
    const edge = edges[choice >= 0 && choice < edges.length ? choice : edges.length - 1];
    const info = fn.edge(edge);
    world.counts.edges++;
    const edgeCounts = world.edgeCounts.get(fn);
    if (edgeCounts) edgeCounts[edge]++;
    this.storage.takeEdge(edge, info);
    this.block = info.target;
    this.instruction = fn.block(info.target).first;
  }

  private trash(registers: readonly string[]): void {
    for (const register of registers) this.storage.setPhysical(register, TRASH);
  }

  private field({ view }: ValueOperand): { shift: bigint; size: number } | undefined {
    const found = view === undefined ? undefined : this.world.machine.views?.[view];
    return found && { shift: BigInt((found.offset ?? 0) * 8), size: found.size };
  }

  /** `kept` gets the whole contents of each operand of which only a view is written. */
  private readInputs(info: InstructionInfo, kept: Map<number, bigint>): bigint[] {
    return info.operands.flatMap((operand, index) => {
      if (operand.role === "literal")
        return typeof operand.literal === "bigint" ? [operand.literal] : [];
      const field = this.field(operand);
      if (operand.role === "def" && !field) return [];
      const whole = cut(
        this.storage.read(this.instruction, index, operand),
        this.sizeOf(operand.value),
      );
      kept.set(index, whole);
      if (operand.role === "def") return [];
      return [field ? cut(whole >> field.shift, field.size) : whole];
    });
  }

  private writeResults(
    info: InstructionInfo,
    results: readonly bigint[],
    kept: Map<number, bigint>,
  ): void {
    let next = 0;
    info.operands.forEach((operand, index) => {
      if (operand.role === "literal" || operand.role === "use") return;
      if (next === results.length) throw new OperationError(`it gives only ${next} results`);
      let contents = results[next++];
      const field = this.field(operand);
      if (field) {
        const mask = ((1n << BigInt(field.size * 8)) - 1n) << field.shift;
        contents = ((kept.get(index) ?? TRASH) & ~mask) | ((contents << field.shift) & mask);
      }
      this.storage.write(
        this.instruction,
        index,
        operand,
        cut(contents, this.sizeOf(operand.value)),
      );
    });
  }

  private call(info: InstructionInfo, inputs: bigint[]): bigint[] | Exit {
    const symbol = info.operands.find(
      (each) => each.role === "literal" && typeof each.literal === "string",
    );
    if (symbol?.role !== "literal") throw new OperationError("it names no function");
    const callee = this.world.functions.get(symbol.literal as string);
    if (!callee) throw new OperationError(`there is no function ${symbol.literal}`);
    if (this.depth === MAX_CALL_DEPTH)
      throw new OperationError(`calls nest ${MAX_CALL_DEPTH} deep`);
    const exit = new Activation(this.world, callee, this.depth + 1).run(inputs);
    return exit.kind === "return" ? [...exit.values] : exit;
  }

  private execute(info: InstructionInfo, inputs: bigint[]): bigint[] | Exit {
    const { opcode, operands } = info;
    const { memory, output } = this.world;
    switch (opcode) {
      case "return":
      case "throw":
      case "longjmp":
        return { kind: opcode, values: inputs };
      case "call":
        return this.call(info, inputs);
      case "setjmp":
        this.jumpPoint = {
          block: this.block,
          instruction: this.instruction,
          restore: this.storage.snapshot(),
        };
        return [0n];
      case "jump":
        return [];
      case "branch":
      case "switch":
        expectInputs(inputs, 1);
        this.choice = opcode === "switch" ? Number(inputs[0]) : inputs[0] === 0n ? 1 : 0;
        return [];
      case "loop":
        expectInputs(inputs, 1);
        this.choice = inputs[0] > 1n ? 0 : 1;
        return [inputs[0] - 1n];
      case "load":
        expectInputs(inputs, 1);
        return [memory.get(inputs[0]) ?? 0n];
      case "store":
        expectInputs(inputs, 2);
        memory.set(inputs[0], inputs[1]);
        return [];
      case "print":
        output.push(inputs);
        return [];
    }
    const operation = OPERATIONS.get(opcode);
    if (!operation) throw new OperationError(`${opcode} is not an executable operation`);
    return operation(
      inputs,
      operands.filter(({ role }) => role === "def" || role === "modify").length,
    );
  }
}
