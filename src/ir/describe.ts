import { type ErrorCode, type ErrorPosition, TreeallocError } from "../errors";
import type { IrFunction } from "./function";
import type { Instruction, Operand, Value } from "./model";

const OPERANDS_SHOWN = 8;

export function describeValue(fn: IrFunction, value: Value | string): string {
  return typeof value === "string" ? `$${value}` : `%${fn.value(value).name}`;
}

function describeOperand(fn: IrFunction, operand: Operand): string {
  return operand.role === "literal" ? String(operand.literal) : describeValue(fn, operand.value);
}

export function describeInstruction(fn: IrFunction, instruction: Instruction): string {
  const { opcode, operands } = fn.instruction(instruction);
  const shown = operands.slice(0, OPERANDS_SHOWN).map((operand) => describeOperand(fn, operand));
  if (operands.length > OPERANDS_SHOWN) shown.push("...");
  return `instruction ${instruction} (${`${opcode} ${shown.join(", ")}`.trim()})`;
}

/** A message that names the function and the instruction, and their position with the source line. */
export function aboutInstruction(
  fn: IrFunction,
  instruction: Instruction,
  cause: string,
): { message: string; position: ErrorPosition } {
  const message = `function ${fn.name}, ${describeInstruction(fn, instruction)}: ${cause}`;
  const { line } = fn.instruction(instruction);
  return { message, position: { function: fn.name, instruction, line } };
}

export function instructionError(
  code: ErrorCode,
  fn: IrFunction,
  instruction: Instruction,
  cause: string,
): TreeallocError {
  const { message, position } = aboutInstruction(fn, instruction, cause);
  return new TreeallocError(code, message, position);
}
