// The kernels' interface, the same for both backends. For each function the calls are
// `beginFunction`, `loadControlFlow`, and then for each bank `loadBank`, `analyzeBank` and an
// allocator. Results stay valid until the next bank.

import { Ints, NO_INTS } from "kernel-platform";
import { failedInstruction, failure } from "./bank";
import {
  OUTPUT_ENTRY_STATES,
  OUTPUT_EXIT_STATES,
  OUTPUT_EXTENTS,
  OUTPUT_GROUPS,
  OUTPUT_LEAVING_DEFINITIONS,
  OUTPUT_LIVE_ACROSS,
  OUTPUT_LIVE_PARAMETERS,
  OUTPUT_LOCATIONS,
  OUTPUT_OPEN_EDGES,
  OUTPUT_RECOMPUTE_WITH,
  OUTPUT_STACK_VALUES,
  OUTPUT_STATES,
  OUTPUT_TRANSFERS,
  SUCCESS,
} from "./encoding";
import { loadFunction } from "./function";
import { listLiveAcrossSecondReturns } from "./liveness/across";
import { linkReads, parameterIsLive } from "./liveness/chains";
import { measureExtents } from "./liveness/extents";
import { solveLiveness } from "./liveness/liveness";
import { lowerOperands, recomputeWith } from "./mentions";
import { blockPhysicalRegisters } from "./physical";
import {
  entryState,
  exitState,
  groups,
  openEdges,
  stackValues,
  states,
  transfers,
} from "./placement";
import {
  beginReport,
  copyFrequency,
  leavingDefinitions,
  operandLocation,
  remainingCopies,
  reportOperands,
  stackFrequency,
  writtenRegisters,
} from "./report";
import { everUsed } from "./scan/registers";
import { colourForest } from "./scan/scan";

export { loadBank } from "./bank";
export { loadControlFlow } from "./function";

export function beginFunction(words: Ints): void {
  loadFunction(words);
  beginReport();
}

/** Lowers the operands and solves liveness. Returns SUCCESS or the cause of failure. */
export function analyzeBank(): i32 {
  lowerOperands();
  if (failure != SUCCESS) return failure;
  blockPhysicalRegisters();
  solveLiveness();
  linkReads();
  return SUCCESS;
}

/** Returns SUCCESS or the cause of failure. Locations are numbered from `firstRegister`. */
export function scanTrees(
  parents: Ints,
  scanOrder: Ints,
  hintsCrossTrees: i32,
  firstRegister: i32,
): i32 {
  colourForest(parents, scanOrder, hintsCrossTrees != 0);
  if (failure == SUCCESS) reportOperands(firstRegister);
  return failure;
}

export function instructionAtFault(): i32 {
  return failedInstruction;
}

export function registersHoldingValues(): i32 {
  return everUsed;
}

export function registersWritten(): i32 {
  return writtenRegisters;
}

export function copiesLeft(): i32 {
  return remainingCopies;
}

export function expectedCopies(): f64 {
  return copyFrequency;
}

export function expectedStackAccesses(): f64 {
  return stackFrequency;
}

export function output(which: i32): Ints {
  if (which == OUTPUT_LOCATIONS) return operandLocation;
  if (which == OUTPUT_TRANSFERS) return transfers.finish();
  if (which == OUTPUT_GROUPS) return groups.finish();
  if (which == OUTPUT_OPEN_EDGES) return openEdges.finish();
  if (which == OUTPUT_STATES) return states.finish();
  if (which == OUTPUT_ENTRY_STATES) return entryState;
  if (which == OUTPUT_EXIT_STATES) return exitState;
  if (which == OUTPUT_LIVE_PARAMETERS) return parameterIsLive;
  if (which == OUTPUT_RECOMPUTE_WITH) return recomputeWith;
  if (which == OUTPUT_STACK_VALUES) return stackValues.finish();
  if (which == OUTPUT_LEAVING_DEFINITIONS) return leavingDefinitions.finish();
  if (which == OUTPUT_EXTENTS) return measureExtents();
  if (which == OUTPUT_LIVE_ACROSS) return listLiveAcrossSecondReturns();
  return NO_INTS;
}
