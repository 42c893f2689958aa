// The kernels' interface, the same for both backends. For each function the calls are
// `beginFunction`, and then for each bank `analyzeBank`, an allocator, and `finishBank`.
// Results stay valid until the next bank.

import {
  Floats,
  Ints,
  markMemory,
  NO_INTS,
  ReadonlyFloats,
  ReadonlyInts,
  releaseMemory,
} from "kernel-platform";
import {
  analyzeFlow,
  analyzeValues,
  enclosingLoop,
  lastDescendant,
  listLiveAcrossSecondReturns,
  liveInCount,
  loopDepth,
  loopHeader,
  order,
  preorder,
  rank,
  searchParent,
  siteFrequency,
} from "./analysis";
import { NONE } from "./encoding";
import { colour } from "./graph";
import { failedInstruction, failure, loadModel, viewBank } from "./model";
import {
  beginLocations,
  operandCost,
  operandLocation,
  parameterLocation,
  transfers,
} from "./placement";
import { colourForest } from "./tree";
import * as encoding from "./encoding";

export { solveLiveness } from "./analysis";
export {
  beginSelection,
  colourByPriority,
  colourBySaturation,
  colourInSearchOrder,
  costOfUncoloured,
  graphEdgeCount,
  graphIsChordal,
  loadPlainGraph,
  recolourGroups,
  restoreGroups,
  saveGroups,
  searchByCardinality,
  selectColours,
  simplifyGraph,
} from "./graph";
export { finishBank } from "./placement";
export {
  allocateLocals,
  buildGraph,
  bytesNeeded,
  chooseLocals,
  coalesceCopies,
  colourIntervals,
  formRanges,
  placeRanges,
  rebuildEdges,
  settledInstructions,
  spillRanges,
} from "./ranges";

let bankTables: Ints = NO_INTS;
/** The memory after this mark is the current bank's. It is NONE before the first. */
let bankMark: i32 = NONE;

/** Loads a function and the tables of its banks, and analyses its control flow. */
export function beginFunction(words: Ints, edgeWeights: Floats, tables: Ints): void {
  bankTables = tables;
  bankMark = NONE;
  loadModel(words);
  analyzeFlow(edgeWeights);
  beginLocations();
}

/**
 * Lowers the function to a bank, and solves liveness. It frees all
 * that was made since the call for the bank before. Returns SUCCESS or the cause of failure.
 */
export function analyzeBank(
  bank: i32,
  size: i32,
  available: i32,
  preserved: i32,
  withdrawn: i32,
  joins: i32,
): i32 {
  if (bankMark != NONE) releaseMemory(bankMark);
  bankMark = markMemory();
  viewBank(bankTables, bank, size, available, preserved, withdrawn);
  if (failure == encoding.SUCCESS) analyzeValues(joins != 0);
  return failure;
}

/** `scanOrder` is empty for reverse postorder. Returns SUCCESS or the cause of failure. */
export function scanTrees(parents: Ints, scanOrder: Ints, hintsCrossTrees: i32): i32 {
  colourForest(parents, scanOrder.length == 0 ? order : scanOrder, hintsCrossTrees != 0);
  return failure;
}

export function instructionAtFault(): i32 {
  return failedInstruction;
}

export function costOfOperands(): f64 {
  return operandCost;
}

export function siteFrequencies(): ReadonlyFloats {
  return siteFrequency;
}

export function output(which: i32): ReadonlyInts {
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
