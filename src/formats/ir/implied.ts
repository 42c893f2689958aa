import type { InstructionFacts, Operand } from "../../ir/model";
import { instructionFault } from "../../ir/rules";

const IMPLIED = new Map<string, InstructionFacts>([
  ["const", { cheap: true }],
  ["copy", { copy: true }],
  ["call", { call: true }],
  ["setjmp", { call: true, returnsTwice: true }],
]);

/** The facts of an instruction that has no list in brackets. */
export function impliedFacts(opcode: string, operands: readonly Operand[]): InstructionFacts {
  const facts = IMPLIED.get(opcode) ?? {};
  // `%x{view low8} = const 1` is no mistake, though it cannot be cheap.
  const readsValues = operands.some(({ role }) => role === "use");
  return instructionFault(operands, facts) || (facts.cheap && readsValues) ? {} : facts;
}
