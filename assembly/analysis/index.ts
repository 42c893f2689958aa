// What allocators know: the control flow, and for one bank equal values, liveness,
// constants and next uses.
//
// Needs: the model's function for `analyzeFlow`, and its view of a bank for `analyzeValues`.
// Leaves: the tables of flow/ until the next function, and those of liveness/ and constants.ts until
// the next bank. Next uses exist only after `findNextUses`, in the memory of whoever called it.

import { Floats } from "kernel-platform";
import { cheapInstructions, compactMentions } from "../model";
import { findConstants, recomputeCopiedConstants, selectConstants } from "./constants";
import { joinEqualValues } from "./equal/join";
import { findFrequencies } from "./flow/frequencies";
import { findLoops } from "./flow/loops";
import { orderBlocks } from "./flow/order";
import { findSpans } from "./flow/spans";
import { linkReads } from "./liveness/chains";
import { gatherFacts } from "./liveness/facts";
import { solveLiveness } from "./liveness/liveness";
import { solvePhysicalLiveness } from "./liveness/physical";
import { commuteTies } from "./ties";

/** `edgeWeights` has a negative number for each edge whose weight is to be estimated. */
export function analyzeFlow(edgeWeights: Floats): void {
  orderBlocks();
  findLoops();
  findSpans();
  findFrequencies(edgeWeights);
}

/** With `joins`, it first changes the model's view so that equal values are one. */
export function analyzeValues(joins: bool): void {
  selectConstants(cheapInstructions);
  if (joins) joinEqualValues();
  findConstants();
  if (joins) recomputeCopiedConstants();
  compactMentions();
  gatherFacts();
  solveLiveness();
  solvePhysicalLiveness();
  linkReads();
  commuteTies();
}

export { lastDescendant, order, preorder, rank, searchParent, timeOf } from "./flow/order";
export { edgeFrequency, frequency, siteFrequency } from "./flow/frequencies";
export { enclosingLoop, loopDepth, loopHeader } from "./flow/loops";
export {
  activeBlocks,
  isActive,
  isLiveIn,
  listLiveIns,
  liveInCount,
  selectStayingLive,
  solveLiveness,
  visitLiveChanges,
} from "./liveness/liveness";
export { listLiveAcrossSecondReturns } from "./liveness/across";
export {
  BEYOND,
  DEAD,
  entryPressure,
  exitPressure,
  leavingDefinitions,
  nextRead,
  parameterIsLive,
  peakPressure,
} from "./liveness/chains";
export { definitionCount, forgetConstants, recomputeWith, setRecomputation } from "./constants";
export {
  crossesEdges,
  entryReadEnd,
  entryReads,
  extentFirst,
  extentLast,
  firstEntryRead,
  readWeight,
  touchedBlocks,
} from "./liveness/facts";
export { callCount, nextCall, nextContest, physicalLiveIn } from "./liveness/physical";
export {
  findNextUses,
  listNear,
  nearCount,
  nearOutlook,
  nearValue,
  outlookAtEntry,
  remotenessAtExit,
} from "./next-use/next-use";
export {
  ANY_DISTANCE,
  CERTAIN,
  chanceOf,
  delayed,
  distanceOf,
  LOOP_EXIT_STEP,
  REMOTE,
} from "./next-use/outlook";
export { positionOf } from "./liveness/equations";
