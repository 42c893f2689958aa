// Connecting dataflow (Rong, section 3.3): the transfers that make the two ends of an edge agree.

import { lowestBit } from "kernel-platform";
import { activeBlocks, entryPressure, parameterIsLive, physicalLiveIn } from "../analysis";
import { NONE, NORMAL_EDGE } from "../encoding";
import {
  argumentFor,
  edgeKind,
  edgeSource,
  edgeTarget,
  hasParameters,
  incomingEdges,
  incomingStart,
  parameters,
  parameterStart,
} from "../model";
import {
  addPassingTransfer,
  addTransfer,
  endEdgeTransfers,
  hasWaitingTransfers,
  locateParameter,
  MEMORY_UNLESS_SAVED,
  parameterLocation,
} from "../placement";
import { beginEdgeCode, hoistTransfers, sinkCommonTransfers } from "./edge-code";
import {
  commonRegisters,
  entryOf,
  exitOf,
  liveRegisters,
  registerInState,
  registersIn,
  unsavedIn,
  valueIn,
} from "./states";

/** Returns the registers that the parameters take. */
function passArguments(edge: i32, exit: i32, entry: i32): i32 {
  const target = edgeTarget[edge];
  let filled = 0;
  for (let index = parameterStart[target]; index < parameterStart[target + 1]; index++) {
    if (!parameterIsLive[index]) continue;
    const argument = argumentFor(edge, index);
    const destination = registerInState(entry, parameters[index]);
    // A value in no register is NONE, which is MEMORY.
    addPassingTransfer(argument, registerInState(exit, argument), parameters[index], destination);
    if (destination != NONE) filled |= 1 << destination;
  }
  return filled;
}

function connectEdge(edge: i32): void {
  const target = edgeTarget[edge];
  const exit = exitOf(edgeSource[edge]);
  const entry = entryOf(target);
  const filled = hasParameters(target) ? passArguments(edge, exit, entry) : 0;
  const unchanged = commonRegisters(exit, entry) & ~filled;
  const mayNeedStore = unsavedIn(exit) & ~(unchanged & unsavedIn(entry));
  for (let rest = liveRegisters(exit, mayNeedStore, target); rest != 0; rest &= rest - 1) {
    const value = valueIn(exit, lowestBit(rest));

    const arrival = registerInState(entry, value);
    if (arrival == NONE || !(unsavedIn(entry) & (1 << arrival))) {
      addTransfer(value, lowestBit(rest), MEMORY_UNLESS_SAVED);
    }
  }
  const mayHoist = !hasWaitingTransfers();
  const changed = registersIn(entry) & ~unchanged & ~filled;
  for (let rest = changed; rest != 0; rest &= rest - 1) {
    const value = valueIn(entry, lowestBit(rest));
    addTransfer(value, registerInState(exit, value), lowestBit(rest));
  }
  if (mayHoist && changed != 0 && hoistTransfers(edge, changed)) return;
  endEdgeTransfers(edge, registersIn(entry) | physicalLiveIn[target]);
}

/** The edge into a block with no entry state needs no code, and a rigid one can hold none. */
export function connectEdges(): void {
  beginEdgeCode();
  for (let index = 0; index < activeBlocks.length; index++) {
    const block = activeBlocks[index];
    if (entryOf(block) == NONE || entryPressure[block] == 0) continue;
    sinkCommonTransfers(block);
    for (let each = incomingStart[block], end = incomingStart[block + 1]; each < end; each++) {
      if (edgeKind[incomingEdges[each]] == NORMAL_EDGE) connectEdge(incomingEdges[each]);
    }
  }
  for (let index = 0; index < parameterLocation.length; index++) {
    if (parameterIsLive[index])
      locateParameter(index, registerInState(entryOf(0), parameters[index]));
  }
}
