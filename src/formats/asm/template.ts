// An instruction of the model carries all that the printer needs, so that it can be copied, moved
// and renamed. After its registers come up to two literals: the text of its operands, and the
// function's own stack depth after it, if it changes that. A copy has neither.
//
// In the text, `{2:4}` is the low four bytes of operand 2, and `{+8}` is a displacement of 8 that
// has to reach over the allocator's frame.

import type { InstructionInfo } from "../../ir/model";

export function variableHole(operand: number, size: number): string {
  return `{${operand}:${size}}`;
}

export function callerHole(displacement: number): string {
  return `{+${displacement}}`;
}

export function fillTemplate(
  { operands }: InstructionInfo,
  frameBytes: number,
  operandText: (operand: number, size: number) => string,
): string {
  for (const operand of operands) {
    if (operand.role !== "literal" || typeof operand.literal !== "string") continue;
    return operand.literal.replace(
      /\{(?:(\d+):(\d+)|\+(\d+))\}/g,
      (_, index, size, displacement) =>
        index
          ? operandText(Number(index), Number(size))
          : String(Number(displacement) + frameBytes),
    );
  }
  return "";
}

export function depthAfter({ operands }: InstructionInfo, before: number): number {
  const last = operands.at(-1);
  return last?.role === "literal" && typeof last.literal === "bigint"
    ? Number(last.literal)
    : before;
}
