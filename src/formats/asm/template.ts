// An instruction of the model carries what the printer needs, so that it can be copied, moved and
// renamed. After its registers come up to two literals: the text of its operands, and the number of
// a note, if there is more to say about it. A copy has neither.
//
// In the text, `{2:4}` is the low four bytes of operand 2. `{8+}` and `{8-}` are displacements of 8
// that have to reach over the allocator's frame, upward and downward.

import type { InstructionInfo } from "../../ir/model";
import type { Step } from "./instructions/step";
import type { OperandSyntax, Register, Variable } from "./syntax/operands";
import type { Statement } from "./syntax/statements";

export interface Note extends Pick<Step, "depths" | "depth" | "aligns" | "pops"> {
  /** What must be written just before the instruction, and just after it. */
  readonly leading: readonly Statement[];
  readonly trailing?: Statement;
  /** The registers that a call or a tail call passes. */
  readonly passed: readonly string[];
}

export function variableHole(operand: number, size: number): string {
  return `{${operand}:${size}}`;
}

function crossingHole({ displacement, direction }: NonNullable<Step["crossing"]>): string {
  return `{${displacement}${direction > 0 ? "+" : "-"}}`;
}

function operandTemplate(
  operand: OperandSyntax,
  { crossing }: Step,
  holes: ReadonlyMap<OperandSyntax, string>,
): string {
  const named = (each?: Variable | Register): string =>
    each ? (holes.get(each) ?? `%${each.name}`) : "";
  if (operand.kind === "immediate") return `$${operand.expression}`;
  if (operand.kind === "float") return operand.text;
  if (operand.kind !== "memory") return named(operand);
  const { base, index, scale } = operand;
  const displacement = crossing ? crossingHole(crossing) : operand.displacement;
  if (!index) return base ? `${displacement}(${named(base)})` : displacement;
  return `${displacement}(${named(base)},${named(index)}${scale ? `,${scale}` : ""})`;
}

/** A jump inside the function has no text, since its edges say where it goes. */
export function templateOf(step: Step, holes: ReadonlyMap<OperandSyntax, string>): string {
  const { callee, flow, leaves, mnemonic, operands } = step;
  if (callee !== undefined) return flow === "branch" || (flow === "jump" && !leaves) ? "" : callee;
  const text = operands.map((each) => operandTemplate(each, step, holes)).join(", ");
  return mnemonic === "call" || mnemonic === "jmp" ? `*${text}` : text;
}

export function fillTemplate(
  { operands }: InstructionInfo,
  frameBytes: number,
  operandText: (operand: number, size: number) => string,
): string {
  for (const operand of operands) {
    if (operand.role !== "literal" || typeof operand.literal !== "string") continue;
    return operand.literal.replace(/\{(-?\d+)(?::(\d+)|([-+]))\}/g, (_, number, size, sign) =>
      size
        ? operandText(Number(number), Number(size))
        : String(Number(number) + (sign === "+" ? frameBytes : -frameBytes)),
    );
  }
  return "";
}

export function noteOf({ operands }: InstructionInfo, notes: readonly Note[]): Note | undefined {
  const last = operands.at(-1);
  return last?.role === "literal" && typeof last.literal === "bigint"
    ? notes[Number(last.literal)]
    : undefined;
}
