import type { Assignment } from "../ir/allocation";
import type { IrFunction } from "../ir/function";
import type { Block, Edge, InstructionInfo, Operand, Value, ValueOperand } from "../ir/model";
import type { Machine } from "../targets/machine";

/** How to write code whose operands would mislead in the notation of `.ir`. */
export interface Notation {
  readonly valuePrefix: string;
  readonly registerPrefix: string;
  /** What follows the opcode: text, and the indices of operands. */
  operands(info: InstructionInfo): (string | number)[];
}

/** What the pictures show. They read only these public faces, so they serve every allocator. */
export interface Subject {
  readonly fn: IrFunction;
  readonly machine: Machine;
  readonly assignment: Assignment;
  /** The parent of each block, if the allocator forms trees. */
  readonly parents?: readonly (Block | null)[];
  /** Expected executions in one call, by block and by edge. */
  readonly frequency: ArrayLike<number>;
  readonly edgeFrequency: ArrayLike<number>;
  readonly notation?: Notation;
}

/** A write to a view keeps the rest, so it reads the value as well. */
export function isRead(operand: ValueOperand): boolean {
  return operand.role !== "def" || operand.view !== undefined;
}

export function isWritten(operand: ValueOperand): boolean {
  return operand.role !== "use";
}

/** The values, without the physical registers, of the operands that pass a test. */
export function valuesOf(
  operands: readonly Operand[],
  test: (operand: ValueOperand) => boolean | undefined = () => true,
): Value[] {
  const values = [];
  for (const operand of operands) {
    if (operand.role === "literal" || typeof operand.value === "string") continue;
    if (test(operand)) values.push(operand.value);
  }
  return values;
}

/** The argument that an edge gives to each parameter of its target. */
export function argumentsOn(fn: IrFunction, edge: Edge): Map<Value, Value> {
  const { target, arguments: passed } = fn.edge(edge);
  if (passed.length === 0) return new Map();
  return new Map(fn.block(target).parameters.map((parameter, index) => [parameter, passed[index]]));
}

export function incomingEdges(fn: IrFunction): Edge[][] {
  const incoming = Array.from({ length: fn.blockCount }, (): Edge[] => []);
  for (let edge = 0; edge < fn.edgeCount; edge++) incoming[fn.edge(edge).target].push(edge);
  return incoming;
}
