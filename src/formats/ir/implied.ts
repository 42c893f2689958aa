import type { InstructionFacts, Operand } from "../../ir/model";
import { instructionFault } from "../../ir/rules";

const IMPLIED = new Map<string, InstructionFacts>([
  ["const", { cheap: true }],
  ["copy", { copy: true }],
  ["call", { call: true }],
  ["setjmp", { call: true, returnsTwice: true }],
]);

// Not div and rem, which can end a run.
const PURE_OPERATIONS = new Set(
  "nop const copy neg not add sub mul and or xor shl shr eq ne lt le gt ge select hash load".split(
    " ",
  ),
);

/** The facts of an instruction that has no list in brackets. */
export function impliedFacts(opcode: string, operands: readonly Operand[]): InstructionFacts {
  const facts = IMPLIED.get(opcode) ?? {};
  // `%x{view low8} = const 1` is no mistake, though it cannot be cheap.
  const readsValues = operands.some(({ role }) => role === "use");
  // `copy %x{view low8}` extends the view, so it cannot be dropped unless its brackets say so.
  const readsView = operands.some(
    (operand) => operand.role === "use" && operand.view !== undefined,
  );
  const isExempt = (facts.cheap && readsValues) || (facts.copy && readsView);
  return isExempt || instructionFault(operands, facts) ? {} : facts;
}

/** Whether the format makes an instruction pure, whatever its brackets hold. */
export function isImpliedPure(opcode: string, facts: InstructionFacts): boolean {
  return PURE_OPERATIONS.has(opcode) && !facts.call && !facts.returnsTwice;
}
