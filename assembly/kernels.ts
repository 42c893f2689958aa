// The kernels' interface, the same for both backends. For each function the calls are
// `beginFunction`, and then for each bank `analyzeBank`, an allocator, and `finishBank`.
// Results stay valid until the next bank.

import { Floats, Ints, newUnsetInts, NO_INTS } from "kernel-platform";
import { failedInstruction, failure, loadBank } from "./bank";
import { recomputeWith } from "./code";
import { edgeFrequency, findFrequencies, frequency } from "./flow/frequencies";
import { enclosingLoop, findLoops, loopDepth, loopHeader } from "./flow/loops";
import { lastDescendant, order, orderBlocks, preorder, rank, searchParent } from "./flow/order";
import { loadFunction } from "./function";
import { colour } from "./graph/graph";
import { listLiveAcrossSecondReturns } from "./liveness/across";
import { linkReads, parameterIsLive, physicalWritten } from "./liveness/chains";
import { measureExtents } from "./liveness/extents";
import { solveLiveness } from "./liveness/liveness";
import { solvePhysicalLiveness } from "./liveness/physical";
import { lowerBank } from "./lower";
import { commuteTies } from "./operand-rules";
import {
  entryState,
  everUsed,
  exitState,
  openEdges,
  slotColour,
  stackValues,
  states,
  transfers,
} from "./placement";
import {
  beginReport,
  leavingDefinitions,
  operandCost,
  operandLocation,
  operandRegisters,
  remainingCopies,
  reportOperands,
} from "./report";
import { colourForest } from "./scan/scan";
import * as encoding from "./encoding";

export { colourBySaturation } from "./graph/dsatur";
export { colourInSearchOrder, searchByCardinality } from "./graph/mcs";
export { colourByPriority } from "./graph/priority";
export { costOfUncoloured, restoreGroups, saveGroups } from "./graph/recolour";
export { beginSelection } from "./graph/select";
export { solveLiveness } from "./liveness/liveness";
export * from "./range-kernels";
export { colourIntervals } from "./ranges/linear-scan";

/** Loads a function and analyses its control flow. */
export function beginFunction(words: Ints, edgeWeights: Floats): void {
  loadFunction(words);
  orderBlocks();
  findLoops();
  findFrequencies(edgeWeights);
  beginReport();
}

/** Lowers the function to a bank and solves liveness. Returns SUCCESS or the cause of failure. */
export function analyzeBank(tables: Ints): i32 {
  loadBank(tables);
  lowerBank();
  if (failure != encoding.SUCCESS) return failure;
  solvePhysicalLiveness();
  solveLiveness();
  linkReads();
  commuteTies();
  return failure;
}

/** `scanOrder` is empty for reverse postorder. Returns SUCCESS or the cause of failure. */
export function scanTrees(parents: Ints, scanOrder: Ints, hintsCrossTrees: i32): i32 {
  colourForest(parents, scanOrder.length == 0 ? order : scanOrder, hintsCrossTrees != 0);
  return failure;
}

/** Completes a placement and returns its summary. Locations are numbered from `firstRegister`. */
export function finishBank(firstRegister: i32): Ints {
  reportOperands(firstRegister);
  const summary = newUnsetInts(encoding.SUMMARY_WORDS);
  summary[encoding.SUMMARY_VALUE_REGISTERS] = everUsed | operandRegisters;
  summary[encoding.SUMMARY_PHYSICAL_WRITES] = physicalWritten;
  summary[encoding.SUMMARY_COPIES] = remainingCopies;
  summary[encoding.SUMMARY_STACK_OPERANDS] = stackValues.length;
  summary[encoding.SUMMARY_TRANSFERS] = transfers.length + openEdges.length;
  return summary;
}

export function instructionAtFault(): i32 {
  return failedInstruction;
}

export function costOfOperands(): f64 {
  return operandCost;
}

export function blockFrequencies(): Floats {
  return frequency;
}

export function edgeFrequencies(): Floats {
  return edgeFrequency;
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
      return transfers.finish();
    case encoding.OUTPUT_OPEN_EDGES:
      return openEdges.finish();
    case encoding.OUTPUT_STATES:
      return states.finish();
    case encoding.OUTPUT_ENTRY_STATES:
      return entryState;
    case encoding.OUTPUT_EXIT_STATES:
      return exitState;
    case encoding.OUTPUT_LIVE_PARAMETERS:
      return parameterIsLive;
    case encoding.OUTPUT_RECOMPUTE_WITH:
      return recomputeWith;
    case encoding.OUTPUT_STACK_VALUES:
      return stackValues.finish();
    case encoding.OUTPUT_LEAVING_DEFINITIONS:
      return leavingDefinitions.finish();
    case encoding.OUTPUT_EXTENTS:
      return measureExtents();
    case encoding.OUTPUT_SLOT_COLOURS:
      return slotColour;
    case encoding.OUTPUT_COLOURS:
      return colour;
    case encoding.OUTPUT_LIVE_ACROSS:
      return listLiveAcrossSecondReturns();
  }
  return NO_INTS;
}
