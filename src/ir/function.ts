import { NONE } from "../../assembly/encoding";
import { invalidOption, TreeallocError } from "../errors";
import type { FlatFunction } from "./flat";
import { decodeFacts, decodeOperand, EDGE_KINDS } from "./forms";
import type * as model from "./model";

export function checkHandle(handle: number, count: number, kind: string): void {
  if (handle >= 0 && handle < count && Number.isInteger(handle)) return;
  throw invalidOption(`there is no ${kind} ${handle}`);
}

function slice(items: Int32Array, start: Int32Array, owner: number): number[] {
  const result = [];
  for (let index = start[owner]; index < start[owner + 1]; index++) result.push(items[index]);
  return result;
}

/** A finished, immutable function, made by `FunctionBuilder` or a parser. Block 0 is its entry. */
export class IrFunction {
  readonly name: string;
  /** Registers that this function reserves beyond the machine's, such as a frame pointer. */
  readonly reserved: readonly string[];
  readonly valueCount: number;
  readonly blockCount: number;
  readonly instructionCount: number;
  readonly edgeCount: number;
  /** @internal */
  readonly flat: FlatFunction;

  /** @internal */
  constructor(name: string, reserved: readonly string[], flat: FlatFunction) {
    this.name = name;
    this.reserved = reserved;
    this.flat = flat;
    this.valueCount = flat.valueClass.length;
    this.blockCount = flat.terminator.length;
    this.instructionCount = flat.instructionFacts.length;
    this.edgeCount = flat.edgeTarget.length;
  }

  value(value: model.Value): model.ValueInfo {
    checkHandle(value, this.valueCount, "value");
    const { tables, valueClass } = this.flat;
    return {
      name: tables.valueNames[value] ?? `v${value}`,
      class: tables.classNames[valueClass[value]],
    };
  }

  block(block: model.Block): model.BlockInfo {
    checkHandle(block, this.blockCount, "block");
    const flat = this.flat;
    const edges = [];
    for (let edge = flat.firstEdge[block]; edge < flat.edgeEnd[block]; edge++) edges.push(edge);
    return {
      name: flat.tables.blockNames[block] ?? `b${block}`,
      parameters: slice(flat.parameters, flat.parameterStart, block),
      first: flat.firstInstruction[block],
      terminator: flat.terminator[block],
      edges,
    };
  }

  /** The blocks in the order in which they were filled, which is that of their instructions. */
  blocksInLayout(): model.Block[] {
    const { terminator } = this.flat;
    return Array.from(terminator.keys()).sort(
      (left, right) => terminator[left] - terminator[right],
    );
  }

  instruction(instruction: model.Instruction): model.InstructionInfo {
    checkHandle(instruction, this.instructionCount, "instruction");
    const { tables, instructionFacts, operandStart, operandValue, operandForm } = this.flat;
    const operands = [];
    for (let index = operandStart[instruction]; index < operandStart[instruction + 1]; index++) {
      operands.push(decodeOperand(operandValue[index], operandForm[index], tables));
    }
    const facts = decodeFacts(instructionFacts[instruction], tables.lines[instruction], tables);
    return { opcode: tables.opcodes[tables.instructionOpcode[instruction]], operands, ...facts };
  }

  edge(edge: model.Edge): model.EdgeInfo {
    checkHandle(edge, this.edgeCount, "edge");
    const flat = this.flat;
    const weight = flat.tables.edgeWeights[edge];
    return {
      source: flat.edgeSource[edge],
      target: flat.edgeTarget[edge],
      arguments: slice(flat.edgeArguments, flat.argumentStart, edge),
      kind: EDGE_KINDS[flat.edgeKind[edge]],
      weight: weight === NONE ? undefined : weight,
    };
  }
}

/** `expected` says where a function belongs, as in "check takes". */
export function expectFunction(fn: unknown, expected: string): void {
  if (fn instanceof IrFunction) return;
  throw new TreeallocError("invalid-function", `${expected} the result of a builder's build()`);
}
