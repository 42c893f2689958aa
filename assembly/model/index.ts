// The function, and one bank's view of it: its mentions, and what its instructions do to registers.
//
// Needs: the words of src/ir/flat.ts, and the tables of src/ir/bind.ts.
// Leaves: after `loadModel`, the tables of function.ts and owners.ts, until the next function.
// After `viewBank`, all others, until the next bank. Later phases change a mention only through
// the operations of code.ts and operand-rules.ts, which make a choice that the model left open.
// Those of rename.ts and echoes.ts renumber mentions and parameters, and so must come before the analyses.

import { Ints } from "kernel-platform";
import { loadBank } from "./bank";
import { forgetEchoes } from "./echoes";
import { loadFunction, restoreValues } from "./function";
import { lowerBank } from "./lower";
import { findOwners } from "./owners";
import { beginRenaming } from "./rename";

export function loadModel(words: Ints): void {
  loadFunction(words);
  findOwners();
}

/** The machine reserves `withdrawn`, and the function perhaps more. It sets `failure` for a wrong operand. */
export function viewBank(
  tables: Ints,
  bank: i32,
  size: i32,
  available: i32,
  preserved: i32,
  withdrawn: i32,
): void {
  loadBank(tables, bank, size, available, preserved, withdrawn);
  restoreValues();
  lowerBank();
  beginRenaming();
  forgetEchoes();
}

export {
  addValues,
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
  originOf,
  parameters,
  parameterStart,
  solePredecessor,
  terminator,
  throws,
  valueClass,
  valueCount,
} from "./function";
export { blockOf, cheapInstructions, copies, hasCalls, stepsBetween } from "./owners";
export {
  confineToRegisters,
  confineToStack,
  CONSTRAINED,
  ECHO,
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
  clobbersFor,
  fail,
  failedInstruction,
  failure,
  inBank,
  listedClobbers,
  offered,
  registerNamedBy,
  registersFor,
  registerWidth,
  reserved,
  sizeOf,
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
export { constrained, physicalNamed, physicalWritten } from "./lower";
export {
  keepOneFoldableOperand,
  leaveOnStack,
  mayBeOnStack,
  moveTie,
  otherTieOf,
  tradingPartnerOf,
} from "./operand-rules";
export {
  compactMentions,
  isDropped,
  isPlain,
  isPlainCopy,
  isPlainTie,
  keepParameters,
  listFollowers,
  listRecomputedCopies,
  recomputeAtCopy,
  renameMentions,
  renameOccurrences,
} from "./rename";
export { fitsInRegisters, leanEchoes, pointBefore } from "./echoes";
