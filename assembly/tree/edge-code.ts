// Code that is better off its edge. On an edge from a branch to a join it needs a block of its own
// and a jump, and on all edges of a join it stands many times.

import { countBits, Ints, lowestBit, NO_INTS } from "kernel-platform";
import { edgeFrequency, frequency, physicalLiveIn } from "../analysis";
import { NONE, NORMAL_EDGE, WRITES } from "../encoding";
import {
  edgeEnd,
  edgeKind,
  edgeSource,
  edgeTarget,
  firstEdge,
  firstInstruction,
  hasEffects,
  hasParameters,
  incomingEdges,
  incomingStart,
  mentionFlags,
  mentionStart,
  pointBefore,
  solePredecessor,
  terminator,
} from "../model";
import {
  addTransfer,
  endTransfers,
  markRequestedInstructions,
  MEMORY,
  mentionLocation,
} from "../placement";
import { arrivalState } from "./rigid-edges";
import {
  commonRegisters,
  entryOf,
  exitOf,
  liveRegisters,
  registerInState,
  registersIn,
  relocateInState,
  valueIn,
} from "./states";

/** What the jump out of a new block costs, in moves. Layout saves some of them. */
const JUMP_COST: f64 = 0.7;

/** By instruction: whether the scan has transfers before it, with which no others could be parallel. */
let isTaken: Ints = NO_INTS;

export function beginEdgeCode(): void {
  isTaken = markRequestedInstructions();
}

/** The registers of a branch's operands, or all if it does more than read them. */
function neededByBranch(branch: i32): i32 {
  if (hasEffects(branch) || isTaken[pointBefore(branch)]) return -1;
  let needed = 0;
  for (let mention = mentionStart[branch]; mention < mentionStart[branch + 1]; mention++) {
    if (mentionFlags[mention] & WRITES) return -1;
    if (mentionLocation[mention] != MEMORY) needed |= 1 << mentionLocation[mention];
  }
  return needed;
}

/**
 * Tries to end an edge's waiting transfers, which fill `filled`, before its branch. That pays where
 * the edge is nearly always taken, and is safe where the other edges need none of those registers.
 */
export function hoistTransfers(edge: i32, filled: i32): bool {
  const source = edgeSource[edge];
  const target = edgeTarget[edge];
  if (edgeEnd[source] - firstEdge[source] != 2 || solePredecessor(target) != NONE) return false;
  const moves: f64 = countBits(filled);
  if (moves * frequency[source] >= (moves + JUMP_COST) * edgeFrequency[edge]) return false;
  const other = 2 * firstEdge[source] + 1 - edge;
  if (edgeKind[other] != NORMAL_EDGE || hasParameters(edgeTarget[other])) return false;
  const exit = exitOf(source);
  const needed = neededByBranch(terminator[source]);
  if (needed & filled || liveRegisters(exit, registersIn(exit) & filled, edgeTarget[other]))
    return false;
  endTransfers(terminator[source], needed | filled | registersIn(exit));
  isTaken[pointBefore(terminator[source])] = 1;
  return true;
}

/** Where all predecessors of a block have a value, or MEMORY, if it is one place; or else `otherwise`. */
function commonPlace(block: i32, value: i32, otherwise: i32): i32 {
  const first = incomingStart[block];
  const place = registerInState(exitOf(edgeSource[incomingEdges[first]]), value);
  for (let index = first + 1; index < incomingStart[block + 1]; index++) {
    if (registerInState(exitOf(edgeSource[incomingEdges[index]]), value) != place) return otherwise;
  }
  return place;
}

function takesCodeAtTop(block: i32): bool {
  if (block == 0 || incomingStart[block + 1] - incomingStart[block] < 2 || hasParameters(block))
    return false;
  return arrivalState[block] == NONE && !isTaken[firstInstruction[block]];
}

/** Puts the moves and loads that all edges of a join would have at its top, and takes them out of its entry state. */
export function sinkCommonTransfers(block: i32): void {
  if (!takesCodeAtTop(block)) return;
  const entry = entryOf(block);
  const inUse = registersIn(entry) | physicalLiveIn[block];
  const differing =
    registersIn(entry) &
    ~commonRegisters(exitOf(edgeSource[incomingEdges[incomingStart[block]]]), entry);
  for (let rest = differing; rest != 0; rest &= rest - 1) {
    const register = lowestBit(rest);
    const value = valueIn(entry, register);
    const place = commonPlace(block, value, register);
    if (place != MEMORY && inUse & (1 << place)) continue;
    addTransfer(value, place, register);
    relocateInState(entry, register, place);
    isTaken[firstInstruction[block]] = 1;
  }
  endTransfers(firstInstruction[block], inUse);
}
