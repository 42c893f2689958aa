// What every allocator writes, the registers that one instruction claims, and finishing.
//
// Needs: the model's view of a bank, and its analysis.
// An allocator calls `beginPlacement`, locates each mention and each parameter of the entry, and
// requests the transfers that connect them. The claims are valid from `beginClaims` to the next.
// Leaves: after `finishBank`, the transfers and the parameters' locations until the next bank,
// and the operands' locations, which all banks fill, until the next function.

export { beginLocations, finishBank, operandCost, operandLocation } from "./finish";
export { claimRequired } from "./required";
export { transfers } from "./transfers";
export {
  addPassingTransfer,
  addTransfer,
  beginPlacement,
  beginSlotColours,
  colourSlot,
  discardTransfers,
  endEdgeTransfers,
  endTransfers,
  everUsed,
  EXPRESSION,
  hasWaitingTransfers,
  locateMention,
  locateParameter,
  markRequestedInstructions,
  markUsed,
  MEMORY,
  MEMORY_UNLESS_SAVED,
  mentionLocation,
  parameterLocation,
  requestCapacity,
  SAVED,
  sharesSlot,
  UNSAVED,
  UNSAVED_LOCAL,
} from "./placement";
export {
  beginClaims,
  claim,
  claimedIn,
  claimThrough,
  exclusive,
  incoming,
  optionsFor,
  resetClaims,
  written,
} from "./claims";
