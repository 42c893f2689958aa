// Select: gives a group a colour that none of its neighbours has.

import {
  fillRange,
  Floats,
  Ints,
  lowestBit,
  newFloats,
  newNones,
  NO_FLOATS,
  NO_INTS,
  writable,
} from "kernel-platform";
import { BANK_SIZE, BIAS_NEIGHBOURS, BIAS_NONE, NONE } from "../encoding";
import { calleeSaved } from "../model";
import { Heap, IntList } from "../support";
import {
  affinityEnds,
  affinityWeight,
  firstEnd,
  hint,
  hintWeight,
  lane,
  nextEnd,
  nextInTuple,
} from "./affinities";
import {
  adjacency,
  adjacencyStart,
  colour,
  groupCost,
  groupUsable,
  groupVolume,
  hasRegisters,
  isolateNode,
  leader,
  listNeighbours,
  neighbours,
  nextMember,
  nodeCount,
  spillCost,
  UNSPILLABLE,
} from "./graph";
import { isPotentialSpill, removalOrder, removedCount } from "./simplify";

/** Biased colouring looks two steps away only from nodes with fewer neighbours than this. */
const BIAS_VOLUME_LIMIT: i32 = 48;

let bias: i32 = 0;
/** By colour, in a plain graph: the last node that found a neighbour with it. */
let takenNear: Ints = NO_INTS;
/** By register: the moves that the group at hand would save with it. */
let merit: Floats = NO_FLOATS;

export function beginSelection(biasKind: i32): void {
  bias = biasKind;
  fillRange(writable(colour), 0, nodeCount, NONE);
  takenNear = newNones(hasRegisters ? 0 : nodeCount + 1);
  merit = newFloats(BANK_SIZE);
}

export function paint(group: i32, chosen: i32): void {
  let member = group;
  do {
    writable(colour)[member] = chosen;
    member = nextMember[member];
  } while (member != group);
}

/** The registers of a group's neighbours. */
function coloursAround(group: i32): i32 {
  let taken = 0;
  let member = group;
  do {
    for (let at = adjacencyStart[member], end = adjacencyStart[member + 1]; at < end; at++) {
      const other = colour[adjacency[at]];
      taken |= other == NONE ? 0 : 1 << other;
    }
    member = nextMember[member];
  } while (member != group);
  return taken;
}

function availableTo(group: i32): i32 {
  return groupUsable[group] & ~coloursAround(group);
}

function credit(credited: i32, register: i32, weight: f64): i32 {
  if (register == NONE) return credited;
  merit[register] = (credited & (1 << register) ? merit[register] : 0) + weight;
  return credited | (1 << register);
}

/** The available register that saves most moves, or NONE. */
function mostWanted(group: i32, available: i32): i32 {
  let credited = 0;
  let member = group;
  do {
    credited = credit(credited, hint[member], hintWeight[member]);
    for (
      let end = bias == BIAS_NONE ? NONE : firstEnd[member];
      end != NONE;
      end = nextEnd.items[end]
    ) {
      const partner = affinityEnds.items[end ^ 1];
      if (leader[partner] == group) continue;
      const isColoured = colour[partner] != NONE;
      const weight = affinityWeight[end >> 1];
      credited = credit(
        credited,
        isColoured ? colour[partner] : hint[partner],
        isColoured ? weight : weight / 2,
      );
    }
    member = nextMember[member];
  } while (member != group);
  let best = NONE;
  for (let rest = credited & available; rest != 0; rest &= rest - 1) {
    if (best == NONE || merit[lowestBit(rest)] > merit[best]) best = lowestBit(rest);
  }
  return best;
}

/** Prefers colours that the uncoloured neighbours have lost already, so that they lose no more. */
function leastHarmful(group: i32, available: i32): i32 {
  if (groupVolume[group] > BIAS_VOLUME_LIMIT) return available;
  for (let index = listNeighbours(group) - 1; index >= 0; index--) {
    const neighbour = neighbours[index];
    if (colour[neighbour] != NONE || groupVolume[neighbour] > BIAS_VOLUME_LIMIT) continue;
    const lost = available & ~availableTo(neighbour);
    if (lost != 0) available = lost;
  }
  return available;
}

function colourTuple(node: i32): bool {
  let bases = -1;
  let part = node;
  do {
    bases &= availableTo(part) >>> lane[part];
    part = nextInTuple[part];
  } while (part != node);
  if (bases == 0) return false;
  do {
    const wished = hint[part] == NONE ? 0 : (1 << hint[part]) >>> lane[part];
    if (bases & wished) bases = wished;
    part = nextInTuple[part];
  } while (part != node);
  do {
    writable(colour)[part] = lowestBit(bases) + lane[part];
    part = nextInTuple[part];
  } while (part != node);
  return true;
}

function colourFirstFit(group: i32): void {
  let member = group;
  do {
    for (let at = adjacencyStart[member], end = adjacencyStart[member + 1]; at < end; at++) {
      if (colour[adjacency[at]] != NONE) takenNear[colour[adjacency[at]]] = group;
    }
    member = nextMember[member];
  } while (member != group);
  let lowest = 0;
  while (takenNear[lowest] == group) lowest++;
  paint(group, lowest);
}

/** Tells whether the group has a colour afterwards. */
export function tryColouring(group: i32): bool {
  if (colour[group] != NONE) return true;
  if (!hasRegisters) {
    colourFirstFit(group);
    return true;
  }
  if (nextInTuple[group] != NONE) return colourTuple(group);
  let available = availableTo(group);
  if (available == 0) return false;
  const wanted = mostWanted(group, available);
  if (wanted == NONE && bias == BIAS_NEIGHBOURS) {
    // A callee-saved register is too dear to take for a neighbour's sake.
    if (available & ~calleeSaved) available &= ~calleeSaved;
    available = leastHarmful(group, available);
  }
  paint(group, wanted == NONE ? lowestBit(available) : wanted);
  return true;
}

/** Optimistic coalescing (Park and Moon): the dearest part gets a colour now, and the rest last. */
function undoCoalescing(group: i32, postponed: IntList): void {
  const first = postponed.length;
  let member = group;
  do {
    postponed.push(member);
    member = nextMember[member];
  } while (member != group);
  let dearest = NONE;
  for (let index = first; index < postponed.length; index++) isolateNode(postponed.items[index]);
  for (let index = first; index < postponed.length; index++) {
    const part = postponed.items[index];
    if ((dearest == NONE || spillCost[part] > spillCost[dearest]) && availableTo(part) != 0)
      dearest = part;
  }
  if (dearest != NONE) tryColouring(dearest);
}

/** Colours the simplified groups in reverse. Only an optimist tries the spill candidates (Briggs). */
export function select(isOptimistic: bool, undoes: bool): void {
  const postponed = new IntList(0);
  for (let index = removedCount - 1; index >= 0; index--) {
    const group = removalOrder[index];
    const isGivenUp =
      !isOptimistic && isPotentialSpill[group] != 0 && groupCost[group] < UNSPILLABLE;
    if (!isGivenUp && tryColouring(group)) continue;
    if (undoes && nextMember[group] != group) undoCoalescing(group, postponed);
  }
  const byCost = new Heap(postponed.length > 0 ? nodeCount : 0);
  for (let index = 0; index < postponed.length; index++) {
    byCost.offer(postponed.items[index], -spillCost[postponed.items[index]]);
  }
  while (byCost.length > 0) tryColouring(byCost.take());
}
