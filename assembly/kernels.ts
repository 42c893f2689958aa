// The kernels' interface, the same for both backends. For each function the calls are
// `beginFunction`, and then for each bank `analyzeBank`, an allocator, and `finishBank`.
// Results stay valid until the next bank.

import { Floats, Ints, markMemory, newUnsetInts, NO_INTS, releaseMemory } from "kernel-platform";
import { failedInstruction, failure, listedClobbers, loadBank, offered } from "./model/bank";
import { findConstants } from "./analysis/constants";
import { NONE } from "./encoding";
import {
  beginLocations,
  finishPlacement,
  operandCost,
  operandLocation,
  operandRegisters,
  remainingCopies,
  stackMentions,
} from "./placement/finish";
import { slotSizes } from "./placement/slots";
import { transfers } from "./placement/transfers";
import { findFrequencies, siteFrequency } from "./analysis/flow/frequencies";
import { enclosingLoop, findLoops, loopDepth, loopHeader } from "./analysis/flow/loops";
import {
  lastDescendant,
  order,
  orderBlocks,
  preorder,
  rank,
  searchParent,
} from "./analysis/flow/order";
import { findSpans } from "./analysis/flow/spans";
import { loadFunction } from "./model/function";
import { colour } from "./graph/graph";
import { listLiveAcrossSecondReturns } from "./analysis/liveness/across";
import { linkReads } from "./analysis/liveness/chains";
import { gatherFacts } from "./analysis/liveness/facts";
import { liveInCount, solveLiveness } from "./analysis/liveness/liveness";
import { solvePhysicalLiveness } from "./analysis/liveness/physical";
import { lowerBank, physicalWritten } from "./model/lower";
import { commuteTies } from "./model/operand-rules";
import { findOwners } from "./model/owners";
import { everUsed, parameterLocation } from "./placement/placement";
import { colourForest } from "./tree/scan";
import * as encoding from "./encoding";

export { colourBySaturation } from "./graph/dsatur";
export { colourInSearchOrder, searchByCardinality } from "./graph/mcs";
export { colourByPriority } from "./graph/priority";
export { costOfUncoloured, restoreGroups, saveGroups } from "./graph/recolour";
export { beginSelection } from "./graph/select";
export { solveLiveness } from "./analysis/liveness/liveness";
export * from "./ranges/rounds";
export { colourIntervals } from "./ranges/linear-scan";

let bankTables: Ints = NO_INTS;
/** The memory after this mark is the current bank's. It is NONE before the first. */
let bankMark: i32 = NONE;

/** Loads a function and the tables of its banks, and analyses its control flow. */
export function beginFunction(words: Ints, edgeWeights: Floats, tables: Ints): void {
  bankTables = tables;
  bankMark = NONE;
  loadFunction(words);
  findOwners();
  orderBlocks();
  findLoops();
  findSpans();
  findFrequencies(edgeWeights);
  beginLocations();
}

/**
 * Lowers the function to a bank, and solves liveness. It frees all
 * that was made since the call for the bank before. Returns SUCCESS or the cause of failure.
 */
export function analyzeBank(bank: i32, size: i32, available: i32, preserved: i32): i32 {
  if (bankMark != NONE) releaseMemory(bankMark);
  bankMark = markMemory();
  loadBank(bankTables, bank, size, available, preserved);
  lowerBank();
  if (failure != encoding.SUCCESS) return failure;
  gatherFacts();
  solveLiveness();
  findConstants();
  solvePhysicalLiveness();
  linkReads();
  commuteTies();
  return failure;
}

/** `scanOrder` is empty for reverse postorder. Returns SUCCESS or the cause of failure. */
export function scanTrees(parents: Ints, scanOrder: Ints, hintsCrossTrees: i32): i32 {
  colourForest(parents, scanOrder.length == 0 ? order : scanOrder, hintsCrossTrees != 0);
  return failure;
}

/** Completes a placement and returns its summary. Registers and slots are numbered on from those given. */
export function finishBank(firstRegister: i32, firstSlot: i32, firstPrivateValue: i32): Ints {
  finishPlacement(firstRegister, firstSlot, firstPrivateValue);
  const summary = newUnsetInts(encoding.SUMMARY_WORDS + slotSizes.length);
  summary[encoding.SUMMARY_VALUE_REGISTERS] = everUsed | operandRegisters;
  summary[encoding.SUMMARY_PHYSICAL_WRITES] = physicalWritten | listedClobbers;
  summary[encoding.SUMMARY_OFFERED] = offered;
  summary[encoding.SUMMARY_COPIES] = remainingCopies;
  summary[encoding.SUMMARY_STACK_OPERANDS] = stackMentions.length;
  summary[encoding.SUMMARY_TRANSFERS] = transfers.length;
  for (let slot = 0; slot < slotSizes.length; slot++) {
    summary[encoding.SUMMARY_WORDS + slot] = slotSizes.items[slot];
  }
  return summary;
}

export function instructionAtFault(): i32 {
  return failedInstruction;
}

export function costOfOperands(): f64 {
  return operandCost;
}

export function siteFrequencies(): Floats {
  return siteFrequency;
}

export function output(which: i32): Ints {
  switch (which) {
    case encoding.OUTPUT_ORDER:
      return order;
    case encoding.OUTPUT_RANK:
      return rank;
    case encoding.OUTPUT_PREORDER:
      return preorder;
    case encoding.OUTPUT_LAST_DESCENDANT:
      return lastDescendant;
    case encoding.OUTPUT_SEARCH_PARENT:
      return searchParent;
    case encoding.OUTPUT_LOOP_HEADER:
      return loopHeader;
    case encoding.OUTPUT_ENCLOSING_LOOP:
      return enclosingLoop;
    case encoding.OUTPUT_LOOP_DEPTH:
      return loopDepth;
    case encoding.OUTPUT_LOCATIONS:
      return operandLocation;
    case encoding.OUTPUT_TRANSFERS:
      return transfers;
    case encoding.OUTPUT_PARAMETER_LOCATIONS:
      return parameterLocation;
    case encoding.OUTPUT_LIVE_COUNTS:
      return liveInCount;
    case encoding.OUTPUT_COLOURS:
      return colour;
    case encoding.OUTPUT_LIVE_ACROSS:
      return listLiveAcrossSecondReturns();
  }
  return NO_INTS;
}
