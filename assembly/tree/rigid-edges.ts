// Edges that can hold no code. Across an exception edge every value is in memory. Indirect jumps
// and their targets form bundles, and all of a bundle's edges carry one assignment of registers.
// src/rewrite/isolate.ts has seen to it that such an edge passes each parameter to itself.

import {
  countBits,
  Floats,
  Ints,
  lowestBit,
  newFloats,
  newNones,
  NO_FLOATS,
  NO_INTS,
} from "kernel-platform";
import {
  ANY_DISTANCE,
  BEYOND,
  CERTAIN,
  chanceOf,
  DEAD,
  distanceOf,
  frequency,
  isLiveIn,
  listNear,
  nearCount,
  nearOutlook,
  nearValue,
  recomputeWith,
} from "../analysis";
import {
  EXCEPTION_EDGE,
  FOLDS,
  INDIRECT_EDGE,
  LATE,
  NONE,
  NORMAL_EDGE,
  ON_STACK,
} from "../encoding";
import {
  anyEdgeIsRigid,
  argumentStart,
  blockCount,
  blockedIn,
  blockedOut,
  calleeSaved,
  clobbered,
  edgeArguments,
  edgeEnd,
  edgeKind,
  edgeSource,
  edgeTarget,
  firstEdge,
  incomingEdges,
  incomingStart,
  instructionFacts,
  mentionFlags,
  mentionRegisters,
  mentionStart,
  offered,
  registersFor,
  terminator,
  valueCount,
} from "../model";
import {
  beginClaims,
  claimedIn,
  claimThrough,
  endTransfers,
  incoming,
  SAVED,
  UNSAVED,
} from "../placement";
import { IntList } from "../support";
import { callBenefit } from "./calls";
import { foldOperand } from "./folding";
import { placeOperands } from "./instruction";
import { hasPlan, plannedHome } from "./plan/plan";
import {
  currentBlock,
  expectRead,
  holderOf,
  occupied,
  occupy,
  occupyAs,
  registerOf,
  releaseEach,
  save,
  upcomingRead,
} from "./registers";
import { nextState, recordState, registerInState, registersIn, valueIn } from "./states";

/** By block: the state that its rigid incoming edges demand, or NONE. */
export let arrivalState: Ints = NO_INTS;
/** By block: the state that its indirect jump must leave, or NONE. */
export let jumpState: Ints = NO_INTS;

/** By value: its register in a bundle, or NONE. It is empty if no edge is rigid. */
let carriers: Ints = NO_INTS;
let score: Floats = NO_FLOATS;
/** By value: the last block that was found to pass it along a rigid edge. */
let argumentOf: Ints = NO_INTS;

/** The register in which indirect jumps carry a value, or NONE. */
export function carrierOf(value: i32): i32 {
  return anyEdgeIsRigid ? carriers[value] : NONE;
}

function isHandler(block: i32): bool {
  for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
    if (edgeKind[incomingEdges[index]] == EXCEPTION_EDGE) return true;
  }
  return false;
}

/** Registers that a jump needs for itself. Each operand gets as many as there are operands. */
function neededByJump(jump: i32): i32 {
  const destroyed = blockedOut(jump) | clobbered(jump);
  let needed = blockedIn(jump) | destroyed;
  for (let mention = mentionStart[jump]; mention < mentionStart[jump + 1]; mention++) {
    if (mentionFlags[mention] & ON_STACK) continue;
    let options = mentionRegisters[mention] & ~blockedIn(jump);
    if (mentionFlags[mention] & LATE) options &= ~destroyed;
    for (let each = mentionStart[jump]; each < mentionStart[jump + 1] && options != 0; each++) {
      needed |= options & -options;
      options &= options - 1;
    }
  }
  return needed;
}

/** Gathers the bundle of a target, marks its blocks with `state`, and returns its free registers. */
function gatherBundle(first: i32, state: i32, targets: IntList): i32 {
  let free = offered;
  targets.push(first);
  arrivalState[first] = state;
  for (let next = 0; next < targets.length; next++) {
    const target = targets.items[next];
    if (isHandler(target)) free = 0;
    for (let index = incomingStart[target]; index < incomingStart[target + 1]; index++) {
      const source = edgeSource[incomingEdges[index]];
      if (edgeKind[incomingEdges[index]] != INDIRECT_EDGE || jumpState[source] != NONE) continue;
      jumpState[source] = state;
      free &= ~neededByJump(terminator[source]);
      for (let edge = firstEdge[source]; edge < edgeEnd[source]; edge++) {
        if (edgeKind[edge] != INDIRECT_EDGE || arrivalState[edgeTarget[edge]] != NONE) continue;
        arrivalState[edgeTarget[edge]] = state;
        targets.push(edgeTarget[edge]);
      }
    }
  }
  return free;
}

/** Scores the values that the targets need soon, and lists them in `candidates`. */
function scoreValues(targets: IntList, candidates: IntList): void {
  for (let index = 0; index < targets.length; index++) {
    const target = targets.items[index];
    listNear(target, ANY_DISTANCE);
    for (let entry = 0; entry < nearCount; entry++) {
      const nearness: f64 = CERTAIN;
      const urgency =
        chanceOf(nearOutlook[entry]) + nearness / (distanceOf(nearOutlook[entry]) + 1);
      if (score[nearValue[entry]] == 0) candidates.push(nearValue[entry]);
      score[nearValue[entry]] += (frequency[target] + 1e-9) * urgency;
    }
  }
}

function takeBest(candidates: IntList): i32 {
  const items = candidates.items;
  let best = 0;
  for (let index = 1; index < candidates.length; index++) {
    if (score[items[index]] > score[items[best]]) best = index;
  }
  const value = items[best];
  candidates.length--;
  items[best] = items[candidates.length];
  score[value] = 0;
  return value;
}

/** Fills the scan's registers with the bundle's assignment. */
function assignBundle(targets: IntList, candidates: IntList, free: i32): void {
  scoreValues(targets, candidates);
  for (let tries = 4 * countBits(free); tries > 0 && candidates.length > 0; tries--) {
    const value = takeBest(candidates);
    let options = registersFor(value) & free & ~occupied;
    if (hasPlan) options &= plannedHome(value) == NONE ? 0 : 1 << plannedHome(value);
    const preferred = options & (callBenefit[value] > 0 ? calleeSaved : ~calleeSaved);
    const standing = recomputeWith[value] == NONE ? UNSAVED : SAVED;
    if (options == 0) continue;
    carriers[value] = lowestBit(preferred != 0 ? preferred : options);
    occupyAs(carriers[value], value, standing);
  }
  for (let index = 0; index < candidates.length; index++) score[candidates.items[index]] = 0;
}

/** Decides the states of all rigid edges before the scan begins. */
export function planRigidEdges(): void {
  arrivalState = newNones(blockCount);
  jumpState = newNones(blockCount);
  carriers = newNones(anyEdgeIsRigid ? valueCount : 0);
  const targets = new IntList(0);
  const candidates = new IntList(0);
  let isFirst = true;
  for (let edge = 0; edge < edgeTarget.length && anyEdgeIsRigid; edge++) {
    if (edgeKind[edge] == NORMAL_EDGE || arrivalState[edgeTarget[edge]] != NONE) continue;
    if (isFirst) {
      score = newFloats(valueCount);
      argumentOf = newNones(valueCount);
      isFirst = false;
    }
    targets.length = candidates.length = 0;
    assignBundle(targets, candidates, gatherBundle(edgeTarget[edge], nextState(), targets));
    recordState();
    releaseEach(occupied);
  }
}

function markArguments(kind: i32): void {
  for (let edge = firstEdge[currentBlock]; edge < edgeEnd[currentBlock]; edge++) {
    if (edgeKind[edge] != kind) continue;
    for (let index = argumentStart[edge]; index < argumentStart[edge + 1]; index++) {
      argumentOf[edgeArguments[index]] = currentBlock;
    }
  }
}

/** Whether the current block's edges of one kind need a value. `markArguments` comes first. */
function travels(value: i32, kind: i32): bool {
  if (argumentOf[value] == currentBlock) return true;
  for (let edge = firstEdge[currentBlock]; edge < edgeEnd[currentBlock]; edge++) {
    if (edgeKind[edge] == kind && isLiveIn(edgeTarget[edge], value)) return true;
  }
  return false;
}

/** Before an instruction that may throw, stores what its handlers need. */
export function saveForHandlers(): void {
  markArguments(EXCEPTION_EDGE);
  for (let rest = occupied; rest != 0; rest &= rest - 1) {
    const value = holderOf(lowestBit(rest));
    if (travels(value, EXCEPTION_EDGE)) save(value, lowestBit(rest));
  }
}

/** Scans an indirect jump, having first brought the registers to its bundle's state. */
export function scanIndirectJump(jump: i32): void {
  markArguments(INDIRECT_EDGE);
  if (instructionFacts[jump] & FOLDS) foldOperand(jump);
  beginClaims(jump);
  const state = jumpState[currentBlock];
  for (let rest = registersIn(state); rest != 0; rest &= rest - 1) {
    const value = valueIn(state, lowestBit(rest));
    if (!travels(value, INDIRECT_EDGE)) continue;
    claimThrough(lowestBit(rest), value);
    if (registerOf(value) == NONE) expectRead(value, BEYOND);
  }
  const carried = claimedIn;
  if (!placeOperands(jump)) return;

  const inUse = occupied | claimedIn | blockedIn(jump);
  for (let rest = occupied; rest != 0; rest &= rest - 1) {
    const value = holderOf(lowestBit(rest));
    const destination = registerInState(state, value);
    const isCarried = destination != NONE && (carried & (1 << destination)) != 0;
    if (upcomingRead(value) != DEAD && !isCarried) save(value, lowestBit(rest));
  }
  endTransfers(jump, inUse);
  releaseEach(occupied);
  for (let rest = carried; rest != 0; rest &= rest - 1) {
    occupy(lowestBit(rest), incoming[lowestBit(rest)]);
  }
}
