// DSATUR (Brélaz), in O((n + e) log n): the next node is the one with the most colours crossed off.
// Ties go to an unspillable node, and then to the higher degree.

import { countBits, Ints, newInts, newNones, NO_INTS } from "kernel-platform";
import { NONE } from "../encoding";
import { Heap } from "../support";
import {
  colour,
  countDegrees,
  groupCost,
  groupUsable,
  hasRegisters,
  leader,
  listNeighbours,
  neighbours,
  nodeCount,
  UNSPILLABLE,
} from "./graph";
import { tryColouring } from "./select";

/** By leader: the colours around it. With registers it is one word, and else a hash table. */
let crossedOff: Ints = NO_INTS;
let tableStart: Ints = NO_INTS;

/** Tells whether the colour is new to the group. */
function crossOff(group: i32, taken: i32): bool {
  if (hasRegisters) {
    const isNew = (crossedOff[group] & (1 << taken)) == 0;
    crossedOff[group] |= 1 << taken;
    return isNew;
  }
  const start = tableStart[group];
  const size = tableStart[group + 1] - start;
  let at = taken % size;
  for (; crossedOff[start + at] != NONE; at = at + 1 == size ? 0 : at + 1) {
    if (crossedOff[start + at] == taken) return false;
  }
  crossedOff[start + at] = taken;
  return true;
}

export function colourBySaturation(): void {
  const degrees = countDegrees();
  tableStart = newInts(nodeCount + 1);
  for (let node = 0; node < nodeCount && !hasRegisters; node++) {
    tableStart[node + 1] = tableStart[node] + 2 * degrees[node];
  }
  crossedOff = newNones(hasRegisters ? nodeCount : tableStart[nodeCount]);

  // One key orders by all three: each step of saturation outweighs any tie-breaker.
  const unspillableStep: f64 = nodeCount;
  const saturationStep = 2 * unspillableStep;
  const heap = new Heap(nodeCount);
  const isDone = newInts(nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    if (leader[node] != node) continue;
    if (hasRegisters) crossedOff[node] = ~groupUsable[node];
    const saturation = hasRegisters ? countBits(crossedOff[node]) : 0;
    const urgency = groupCost[node] >= UNSPILLABLE ? unspillableStep : 0;
    heap.offer(node, -(saturationStep * saturation + urgency + degrees[node]));
  }
  while (heap.length > 0) {
    const group = heap.take();
    isDone[group] = 1;
    if (!tryColouring(group)) continue;
    for (let index = listNeighbours(group) - 1; index >= 0; index--) {
      const neighbour = neighbours[index];
      if (isDone[neighbour] || !crossOff(neighbour, colour[group])) continue;
      heap.offer(neighbour, heap.keyOf(neighbour) - saturationStep);
    }
  }
}
