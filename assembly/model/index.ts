// The function, and one bank's view of it: its mentions, and what its instructions do to registers.
//
// Needs: the words of src/ir/flat.ts, and the tables of src/ir/bind.ts.
// Leaves: after `loadModel`, the tables of function.ts and owners.ts, until the next function.
// After `viewBank`, all others, until the next bank. Later phases change a mention only through
// the operations of code.ts and operand-rules.ts, which make a choice that the model left open.

import { Ints } from "kernel-platform";
import { loadBank } from "./bank";
import { loadFunction } from "./function";
import { lowerBank } from "./lower";
import { findOwners } from "./owners";

export function loadModel(words: Ints): void {
  loadFunction(words);
  findOwners();
}

/** The function may reserve some of the `available` registers. It sets `failure` for a wrong operand. */
export function viewBank(tables: Ints, bank: i32, size: i32, available: i32, preserved: i32): void {
  loadBank(tables, bank, size, available, preserved);
  lowerBank();
}

export {
  anyBlockThrows,
  anyEdgeIsRigid,
  argumentFor,
  argumentStart,
  blockCount,
  edgeArguments,
  edgeEnd,
  edgeKind,
  edgeSource,
  edgeTarget,
  firstEdge,
  firstInstruction,
  hasParameters,
  incomingEdges,
  incomingStart,
  instructionCount,
  instructionFacts,
  operandForm,
  operandStart,
  operandValue,
  parameters,
  parameterStart,
  solePredecessor,
  terminator,
  throws,
  valueClass,
  valueCount,
} from "./function";
export { blockOf, cheapInstructions, copies } from "./owners";
export {
  confineToRegisters,
  confineToStack,
  CONSTRAINED,
  firstMentionIn,
  FIXED,
  flagsPresent,
  FOLLOWS,
  hasPhysicalOperands,
  LEAVES_BLOCK,
  markLeaving,
  mentionCount,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
  mostMentions,
  OUTSIDE_CLASS,
  TIED,
  tiedMention,
} from "./code";
export {
  calleeSaved,
  classSize,
  clobbersFor,
  fail,
  failedInstruction,
  failure,
  inBank,
  listedClobbers,
  offered,
  registersFor,
  registerWidth,
} from "./bank";
export {
  addEffects,
  blockedIn,
  blockedOut,
  clobbered,
  contestedAt,
  hasEffects,
  physicalReads,
  physicalWrites,
} from "./effects";
export { copiesWholeValue } from "./copies";
export { constrained, physicalWritten } from "./lower";
export {
  keepOneFoldableOperand,
  leaveOnStack,
  mayBeOnStack,
  moveTie,
  otherTieOf,
  tradingPartnerOf,
} from "./operand-rules";
