// Coalescing: nodes that do not interfere join one group, and will get one colour.

import { countBits, Ints, newInts, NO_INTS } from "kernel-platform";
import { NONE } from "../encoding";
import { Heap } from "../support";
import { affinityEnds, affinityWeight, nextInTuple } from "./affinities";
import {
  countDegrees,
  groupCost,
  groupUsable,
  groupVolume,
  joinGroups,
  leader,
  listNeighbours,
  neighbours,
  nodeCount,
  UNSPILLABLE,
} from "./graph";
import { addEdge, interferes } from "./matrix";

/** Briggs's test reads all neighbours of both groups, so it is not tried beyond this many. */
const BRIGGS_VOLUME_LIMIT: i32 = 512;

/** By leader: how many groups next to it are still in the graph. */
export let degree: Ints = NO_INTS;
/** By leader: whether simplification has taken it out. */
export let isRemoved: Ints = NO_INTS;

export function restoreDegrees(): void {
  degree = countDegrees();
  isRemoved = newInts(nodeCount);
}

export function isSignificant(group: i32): bool {
  return degree[group] >= countBits(groupUsable[group]);
}

export function canCoalesce(first: i32, second: i32): bool {
  if (first == second || !(groupUsable[first] & groupUsable[second])) return false;
  return nextInTuple[first] == NONE && nextInTuple[second] == NONE && !interferes(first, second);
}

/** George's test: the smaller group brings no neighbour that matters and that the larger lacks. */
function passesGeorge(larger: i32, smaller: i32): bool {
  if (groupUsable[larger] & ~groupUsable[smaller]) return false;
  // An unspillable node must not come to share the fate of one that may be spilled.
  if (groupCost[smaller] >= UNSPILLABLE && isSignificant(larger)) return false;
  for (let index = listNeighbours(smaller) - 1; index >= 0; index--) {
    const neighbour = neighbours[index];
    if (!isRemoved[neighbour] && isSignificant(neighbour) && !interferes(neighbour, larger))
      return false;
  }
  return true;
}

/** Briggs's test: the union has fewer neighbours of significant degree than it has colours. */
function passesBriggs(first: i32, second: i32): bool {
  if (groupVolume[first] + groupVolume[second] > BRIGGS_VOLUME_LIMIT) return false;
  let room = countBits(groupUsable[first] & groupUsable[second]);
  for (let index = listNeighbours(first) - 1; index >= 0; index--) {
    if (!isRemoved[neighbours[index]] && isSignificant(neighbours[index])) room--;
  }
  for (let index = listNeighbours(second) - 1; index >= 0 && room > 0; index--) {
    const neighbour = neighbours[index];
    if (!isRemoved[neighbour] && isSignificant(neighbour) && !interferes(neighbour, first)) room--;
  }
  return room > 0;
}

/** Whether coalescing two groups cannot make the graph harder to colour. */
export function isConservative(first: i32, second: i32): bool {
  const firstIsLarger = groupVolume[first] >= groupVolume[second];
  if (firstIsLarger ? passesGeorge(first, second) : passesGeorge(second, first)) return true;
  return passesBriggs(first, second);
}

/** Returns the leader of the union. The matrix gets its edges, for later tests. */
export function coalesce(first: i32, second: i32): i32 {
  const keeper = groupVolume[first] >= groupVolume[second] ? first : second;
  const joiner = first + second - keeper;
  for (let index = listNeighbours(joiner) - 1; index >= 0; index--) {
    const neighbour = neighbours[index];
    const isShared = interferes(keeper, neighbour);
    if (!isShared) addEdge(keeper, neighbour);
    if (isRemoved[neighbour]) continue;
    if (isShared) degree[neighbour]--;
    else degree[keeper]++;
  }
  joinGroups(keeper, joiner);
  return keeper;
}

/** Every affinity, the heaviest first. */
export function affinitiesByWeight(): Heap {
  const heap = new Heap(affinityEnds.length >> 1);
  for (let affinity = 0; 2 * affinity < affinityEnds.length; affinity++) {
    heap.offer(affinity, -affinityWeight[affinity]);
  }
  return heap;
}

/** Aggressive coalescing joins all it can, and conservative coalescing only what is safe. */
export function coalesceAffinities(conservatively: bool): void {
  restoreDegrees();
  const heap = affinitiesByWeight();
  while (heap.length > 0) {
    const affinity = heap.take();
    const first = leader[affinityEnds.items[2 * affinity]];
    const second = leader[affinityEnds.items[2 * affinity + 1]];
    if (!canCoalesce(first, second)) continue;
    if (!conservatively || isConservative(first, second)) coalesce(first, second);
  }
}
