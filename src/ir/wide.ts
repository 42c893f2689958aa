// Values that take an aligned pair or quad of registers. Each is spelled out as one value for each
// part, and an operand on the whole as one operand for each part, in adjacent registers. Parts are
// then live, and conflict, on their own. Instructions, blocks and edges keep their numbers.

import { TreeallocError } from "../errors";
import { countLeading } from "../support/bisect";
import type { Machine, RegisterClass } from "../targets/machine";
import type { Assignment, Edit, ValueLocation } from "./allocation";
import { FunctionBuilder } from "./builder";
import { describeValue, instructionError } from "./describe";
import { checkHandle, type IrFunction } from "./function";
import type { Instruction, InstructionFacts, Operand, Value, ValueOperand } from "./model";

const inParts = new WeakMap<Machine, Machine>();

function laneClass(name: string, lane: number): string {
  return `${name} part ${lane}`;
}

/** The machine with a class for each part of each wide class. Most machines are returned as they are. */
export function machineInParts(machine: Machine): Machine {
  let result = inParts.get(machine);
  if (result) return result;
  const classes: Record<string, RegisterClass> = { ...machine.classes };
  for (const [name, { registers, size, span, swappable }] of Object.entries(machine.classes)) {
    if (span === undefined) continue;
    classes[name] = { registers, size: size / span, swappable };
    for (let lane = 0; lane < span; lane++) {
      const members = registers.filter((_, index) => index % span === lane);
      classes[laneClass(name, lane)] = { registers: members, size: size / span };
    }
  }
  const isPlain = Object.values(machine.classes).every(({ span }) => span === undefined);
  inParts.set(machine, (result = isPlain ? machine : { ...machine, classes }));
  return result;
}

/** Whether a function has to be spelled out. It must be, to be validated, if it names a part. */
export function hasWideValues({ flat: { tables } }: IrFunction, machine: Machine): boolean {
  return (
    tables.namesParts || tables.classNames.some((name) => machine.classes[name]?.span !== undefined)
  );
}

export class WideFunction {
  readonly inParts: IrFunction;
  /** By original value: its first part. */
  private readonly firstPart: Value[] = [];
  private readonly wholeOf: Value[] = [];
  /** By instruction, then by original operand: its first operand in parts; and the count last. */
  private readonly firstOperand: number[][] = [];

  constructor(
    private readonly fn: IrFunction,
    private readonly machine: Machine,
  ) {
    const builder = new FunctionBuilder(fn.name);
    for (const register of fn.reserved) builder.reserve(register);
    for (let value = 0; value < fn.valueCount; value++) this.declare(builder, value);
    for (let block = 0; block < fn.blockCount; block++) {
      const { parameters, name } = fn.block(block);
      const wide = block === 0 ? parameters.find((value) => this.spanOf(value) > 1) : undefined;
      if (wide !== undefined) {
        const cause = `the parameter ${describeValue(fn, wide)} takes several registers; pass its parts`;
        throw new TreeallocError("unsupported", `function ${fn.name}: ${cause}`, {
          function: fn.name,
        });
      }
      builder.block(this.partsOf(parameters), name);
    }
    for (const block of fn.blocksInLayout()) {
      const { first, terminator, edges } = fn.block(builder.begin(block));
      for (let instruction = first; instruction < terminator; instruction++)
        builder.emit(...this.spellOut(instruction));
      const [opcode, operands, facts] = this.spellOut(terminator);
      const successors = edges.map((edge) => ({
        ...fn.edge(edge),
        arguments: this.partsOf(fn.edge(edge).arguments),
      }));
      builder.end(opcode, operands, successors, facts);
    }
    this.inParts = builder.build();
  }

  /** An assignment of `inParts` as one of the original, where an operand is at its first part. */
  gather<Result extends Assignment>(parts: Result): Result {
    const whole = (edit: Edit): Edit =>
      edit.value === undefined ? edit : { ...edit, value: this.wholeOf[edit.value] };
    const location: Assignment["location"] = (instruction, operand) => {
      checkHandle(instruction, this.fn.instructionCount, "instruction");
      checkHandle(operand, this.firstOperand[instruction].length - 1, "operand");
      return parts.location(instruction, this.firstOperand[instruction][operand]);
    };
    return {
      ...parts,
      frame: parts.frame,
      location,
      parameterLocation: (index) => parts.parameterLocation(index),
      editsBefore: (instruction) => parts.editsBefore(instruction).map(whole),
      editsOn: (edge) => parts.editsOn(edge).map(whole),
    };
  }

  /** The reverse of `gather`, for the checker and the interpreter, which ignore the values of edits. */
  spread(assignment: Assignment): Assignment {
    const { registers } = this.machine;
    const location = (instruction: Instruction, operand: number): ValueLocation | undefined => {
      const starts = this.firstOperand[instruction];
      const original = countLeading(starts.length, (index) => starts[index] <= operand) - 1;
      const first = assignment.location(instruction, original);
      const lane = operand - starts[original];
      if (lane === 0 || first?.kind !== "register") return first;
      const register = registers.at(registers.indexOf(first.register) + lane);
      return register === undefined ? undefined : { kind: "register", register };
    };
    return {
      frame: assignment.frame,
      calleeSaved: assignment.calleeSaved,
      location,
      parameterLocation: (index) => assignment.parameterLocation(index),
      editsBefore: (instruction) => assignment.editsBefore(instruction),
      editsOn: (edge) => assignment.editsOn(edge),
    };
  }

  private spanOf(value: Value | string): number {
    return typeof value === "string"
      ? 1
      : (this.machine.classes[this.fn.value(value).class]?.span ?? 1);
  }

  private declare(builder: FunctionBuilder, value: Value): void {
    const { name, class: className } = this.fn.value(value);
    const span = this.spanOf(value);
    this.firstPart.push(this.wholeOf.length);
    for (let lane = 0; lane < span; lane++) {
      builder.value(
        span === 1 ? className : laneClass(className, lane),
        span === 1 ? name : `${name}.${lane}`,
      );
      this.wholeOf.push(value);
    }
  }

  private partsOf(values: readonly Value[]): Value[] {
    return values.flatMap((value) =>
      Array.from({ length: this.spanOf(value) }, (_, lane) => this.firstPart[value] + lane),
    );
  }

  private widthOf(operand: Operand): number {
    return operand.role === "literal" || operand.part !== undefined
      ? 1
      : this.spanOf(operand.value);
  }

  private operandFault(operand: ValueOperand, operands: readonly Operand[]): string | undefined {
    const { value, part, tiedTo, fixed } = operand;
    const span = this.spanOf(value);
    if (part !== undefined && !(span > 1 && Number.isInteger(part) && part >= 0 && part < span)) {
      return `has no part ${part}`;
    }
    const width = this.widthOf(operand);
    if (tiedTo !== undefined && this.widthOf(operands[tiedTo]) !== width)
      return "is tied to an operand of another width";
    if (width === 1) return undefined;
    if ((operand.place ?? operand.class ?? operand.view) !== undefined) {
      return "takes several registers, so only its parts can have a place, a class or a view";
    }
    const index =
      fixed === undefined
        ? 0
        : this.machine.classes[this.fn.value(value as Value).class].registers.indexOf(fixed);
    return index % span === 0
      ? undefined
      : `is fixed to ${fixed}, which begins none of its groups of registers`;
  }

  private spellOut(instruction: Instruction): [string, Operand[], InstructionFacts] {
    const { registers } = this.machine;
    const info = this.fn.instruction(instruction);
    const starts = [0];
    for (const operand of info.operands)
      starts.push(starts[starts.length - 1] + this.widthOf(operand));
    this.firstOperand[instruction] = starts;
    const operands = info.operands.flatMap((operand): Operand[] => {
      if (operand.role === "literal") return [operand];
      const { value, part = 0, tiedTo, fixed } = operand;
      const fault = this.operandFault(operand, info.operands);
      if (fault)
        throw instructionError(
          "invalid-function",
          this.fn,
          instruction,
          `${describeValue(this.fn, value)} ${fault}`,
        );
      return Array.from({ length: this.widthOf(operand) }, (_, lane) => ({
        ...operand,
        value: typeof value === "string" ? value : this.firstPart[value] + part + lane,
        part: undefined,
        tiedTo: tiedTo === undefined ? undefined : starts[tiedTo] + lane,
        fixed:
          fixed === undefined || lane === 0 ? fixed : registers[registers.indexOf(fixed) + lane],
        followsPrevious: lane > 0,
      }));
    });
    const isWide = operands.length > info.operands.length;
    return [
      info.opcode,
      operands,
      isWide ? { ...info, copy: false, vanishes: false, cheap: false, commutes: false } : info,
    ];
  }
}
