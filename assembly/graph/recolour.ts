// After selection, a group with no colour may take one from neighbours that are cheaper to spill
// (Matz, section 3.4: "hard trying" and "recoloring spills").

import { enlarged, Floats, Ints, lowestBit, newFloats, NO_INTS } from "kernel-platform";
import { BANK_SIZE, NONE } from "../encoding";
import { Heap, IntList } from "../support";
import { nextInTuple } from "./affinities";
import {
  colour,
  groupCost,
  groupUsable,
  isolateNode,
  joinGroups,
  leader,
  listNeighbours,
  neighbours,
  nodeCount,
  UNSPILLABLE,
} from "./graph";
import { paint, tryColouring } from "./select";

/** The register whose holders among a group's neighbours cost least, if less than the group. */
function cheapestToClear(group: i32, clearingCost: Floats): i32 {
  for (let register = 0; register < BANK_SIZE; register++) clearingCost[register] = 0;
  for (let index = listNeighbours(group) - 1; index >= 0; index--) {
    const neighbour = neighbours[index];
    if (colour[neighbour] == NONE) continue;
    clearingCost[colour[neighbour]] +=
      nextInTuple[neighbour] == NONE ? groupCost[neighbour] : UNSPILLABLE;
  }
  let best = NONE;
  let least = groupCost[group];
  for (let rest = groupUsable[group]; rest != 0; rest &= rest - 1) {
    if (clearingCost[lowestBit(rest)] >= least) continue;
    best = lowestBit(rest);
    least = clearingCost[best];
  }
  return best;
}

function takeFromNeighbours(group: i32, register: i32, evicted: IntList): void {
  for (let index = listNeighbours(group) - 1; index >= 0; index--) {
    if (colour[neighbours[index]] != register) continue;
    paint(neighbours[index], NONE);
    evicted.push(neighbours[index]);
  }
  paint(group, register);
  while (evicted.length > 0) tryColouring(evicted.pop());
}

/** Does so for the unspillable groups, or for the others. Each step lowers the cost of spilling. */
export function recolour(unspillable: bool): void {
  const waiting = new Heap(nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    if (leader[node] != node || colour[node] != NONE || nextInTuple[node] != NONE) continue;
    if (groupCost[node] >= UNSPILLABLE == unspillable) waiting.offer(node, -groupCost[node]);
  }
  const clearingCost = newFloats(BANK_SIZE);
  const evicted = new IntList(0);
  while (waiting.length > 0) {
    const group = waiting.take();
    const register = cheapestToClear(group, clearingCost);
    if (register != NONE) takeFromNeighbours(group, register, evicted);
  }
}

export function costOfUncoloured(): f64 {
  let total: f64 = 0;
  for (let node = 0; node < nodeCount; node++) {
    if (colour[node] == NONE && leader[node] == node) total += groupCost[node];
  }
  return total;
}

let savedLeader: Ints = NO_INTS;

/** Remembers the groups, so that each of several attempts at colouring can start from them. */
export function saveGroups(): void {
  savedLeader = enlarged(leader, nodeCount);
}

export function restoreGroups(): void {
  for (let node = 0; node < nodeCount; node++) isolateNode(node);
  for (let node = 0; node < nodeCount; node++) {
    if (savedLeader[node] != node) joinGroups(savedLeader[node], node);
  }
}
