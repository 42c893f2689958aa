// Simplify (Chaitin): takes out nodes that are sure to get a colour, and when none is left, the one
// that is cheapest to spill. With iterated coalescing (George and Appel), a node stays while a copy
// of its may yet be coalesced, and copies are tried again as the degrees around them fall.

import { countBits, Ints, newInts, newUnsetInts, NO_INTS } from "kernel-platform";
import { NONE, SPILL_BY_AREA, SPILL_BY_DEGREE } from "../encoding";
import { Heap, IntList } from "../support";
import { affinityEnds, affinityWeight, firstEnd, nextEnd } from "./affinities";
import {
  affinitiesByWeight,
  canCoalesce,
  coalesce,
  degree,
  isConservative,
  isRemoved,
  isSignificant,
  restoreDegrees,
} from "./coalesce";
import {
  adjacency,
  adjacencyStart,
  area,
  groupCost,
  groupUsable,
  leader,
  listNeighbours,
  neighbours,
  nextMember,
  nodeCount,
} from "./graph";

/** A copy that has failed the conservative test this often is given up, which bounds the work. */
const MAX_ATTEMPTS: i32 = 6;

/** The leaders in the order of their removal, and by leader whether it went as a spill candidate. */
export let removalOrder: Ints = NO_INTS;
export let removedCount: i32 = 0;
export let isPotentialSpill: Ints = NO_INTS;

let heuristic: i32 = 0;
let isIterated: bool = false;
let trivial: IntList = new IntList(0);
let spillCandidates: Heap = new Heap(0);

// Iterated coalescing. A copy is open until it is coalesced or given up.
let readyCopies: Heap = new Heap(0);
let attempts: Ints = NO_INTS;
/** By leader. */
let openCopies: Ints = NO_INTS;
let hasBlockedCopies: Ints = NO_INTS;
let freezable: IntList = new IntList(0);

/** Bernstein's three ways to weigh a spill's cost against its good. */
function spillKey(group: i32): f64 {
  const pressure: f64 = degree[group] + 1;
  if (heuristic == SPILL_BY_DEGREE) return groupCost[group] / pressure;
  return groupCost[group] / (pressure * (heuristic == SPILL_BY_AREA ? area[group] + 1 : pressure));
}

function isActive(group: i32): bool {
  return leader[group] == group && !isRemoved[group];
}

function schedule(group: i32): void {
  if (isSignificant(group)) return;
  if (isIterated && openCopies[group] > 0) freezable.push(group);
  else trivial.push(group);
}

function closeCopy(affinity: i32): void {
  attempts[affinity] = NONE;
  for (let end = 2 * affinity; end < 2 * affinity + 2; end++) {
    const group = leader[affinityEnds.items[end]];
    openCopies[group]--;
    if (openCopies[group] == 0) schedule(group);
  }
}

/** Tries a group's open copies again, or with `givesUp` freezes them. */
function revisitCopies(group: i32, givesUp: bool): void {
  hasBlockedCopies[group] = 0;
  let member = group;
  do {
    for (let end = firstEnd[member]; end != NONE; end = nextEnd.items[end]) {
      if (attempts[end >> 1] == NONE) continue;
      if (givesUp) closeCopy(end >> 1);
      else readyCopies.offer(end >> 1, -affinityWeight[end >> 1]);
    }
    member = nextMember[member];
  } while (member != group);
}

function remove(group: i32): void {
  isRemoved[group] = 1;
  removalOrder[removedCount++] = group;
  if (isIterated && openCopies[group] > 0) revisitCopies(group, true);
  for (let index = listNeighbours(group) - 1; index >= 0; index--) {
    const neighbour = neighbours[index];
    if (isRemoved[neighbour]) continue;
    degree[neighbour]--;
    const hasBecomeTrivial = degree[neighbour] == countBits(groupUsable[neighbour]) - 1;
    if (hasBecomeTrivial) schedule(neighbour);
    if (
      isIterated &&
      hasBlockedCopies[neighbour] &&
      (hasBecomeTrivial || isPotentialSpill[group])
    ) {
      revisitCopies(neighbour, false);
    }
  }
}

function tryCopy(affinity: i32): void {
  if (attempts[affinity] == NONE) return;
  const first = leader[affinityEnds.items[2 * affinity]];
  const second = leader[affinityEnds.items[2 * affinity + 1]];
  if (!canCoalesce(first, second)) {
    closeCopy(affinity);
  } else if (isConservative(first, second)) {
    const copiesOfBoth = openCopies[first] + openCopies[second];
    const anyBlocked = hasBlockedCopies[first] | hasBlockedCopies[second];
    const union = coalesce(first, second);
    openCopies[union] = copiesOfBoth;
    hasBlockedCopies[union] = anyBlocked;
    closeCopy(affinity);
    schedule(union);
    spillCandidates.offer(union, 0);
  } else {
    attempts[affinity]++;
    hasBlockedCopies[first] = 1;
    hasBlockedCopies[second] = 1;
    if (attempts[affinity] == MAX_ATTEMPTS) closeCopy(affinity);
  }
}

/** A key in the heap may be out of date, and then it is too low. */
function removeSpillCandidate(): void {
  const group = spillCandidates.take();
  if (!isActive(group)) return;
  if (spillKey(group) > spillCandidates.keyOf(group)) {
    spillCandidates.offer(group, spillKey(group));
    return;
  }
  isPotentialSpill[group] = isSignificant(group) ? 1 : 0;
  remove(group);
}

function beginIteration(): void {
  readyCopies = affinitiesByWeight();
  attempts = newInts(affinityEnds.length >> 1);
  openCopies = newInts(nodeCount);
  hasBlockedCopies = newInts(nodeCount);
  for (let end = 0; end < affinityEnds.length; end++) openCopies[leader[affinityEnds.items[end]]]++;
}

export function simplify(spillHeuristic: i32, coalescesToo: bool): void {
  heuristic = spillHeuristic;
  isIterated = coalescesToo;
  restoreDegrees();
  removalOrder = newUnsetInts(nodeCount);
  removedCount = 0;
  isPotentialSpill = newInts(nodeCount);
  trivial = new IntList(nodeCount);
  freezable = new IntList(0);
  spillCandidates = new Heap(nodeCount);
  if (isIterated) beginIteration();
  for (let node = 0; node < nodeCount; node++) {
    if (leader[node] != node) continue;
    if (isSignificant(node)) spillCandidates.offer(node, spillKey(node));
    else schedule(node);
  }

  while (true) {
    if (trivial.length > 0) {
      const group = trivial.pop();
      if (isActive(group) && !isSignificant(group)) remove(group);
    } else if (isIterated && readyCopies.length > 0) {
      tryCopy(readyCopies.take());
    } else if (freezable.length > 0) {
      const group = freezable.pop();
      if (isActive(group) && !isSignificant(group)) remove(group);
    } else if (spillCandidates.length > 0) {
      removeSpillCandidate();
    } else {
      break;
    }
  }
}

/** With no limit on colours, the node of least degree goes first: the smallest-last order. */
export function simplifyPlainGraph(): void {
  restoreDegrees();
  removalOrder = newUnsetInts(nodeCount);
  removedCount = 0;
  isPotentialSpill = newInts(nodeCount);
  const heap = new Heap(nodeCount);
  for (let node = 0; node < nodeCount; node++) heap.offer(node, degree[node]);
  while (heap.length > 0) {
    const node = heap.take();
    isRemoved[node] = 1;
    removalOrder[removedCount++] = node;
    for (let at = adjacencyStart[node]; at < adjacencyStart[node + 1]; at++) {
      const neighbour = adjacency[at];
      if (isRemoved[neighbour]) continue;
      degree[neighbour]--;
      heap.offer(neighbour, degree[neighbour]);
    }
  }
}
