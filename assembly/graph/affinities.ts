// What nodes would like of their colours: to equal another node's, or to be a given register.

import {
  Floats,
  Ints,
  newFloats,
  newInts,
  newNones,
  NO_FLOATS,
  NO_INTS,
  ReadonlyInts,
  writable,
} from "kernel-platform";
import { NONE } from "../encoding";
import { findSet, IntList, uniteSets } from "../support";
import { nodeCount } from "./graph";

/** Affinity `a` has the two ends `2a` and `2a + 1`. These are their nodes. */
export let affinityEnds: IntList = new IntList(0);
/** The expected moves that each saves. */
export let affinityWeight: Floats = NO_FLOATS;
let weightCapacity: i32 = 0;
/** The ends at each node, as linked lists. */
export let firstEnd: Ints = NO_INTS;
export let nextEnd: IntList = new IntList(0);
/** By node: the register that it is most often copied to or from, or NONE. */
export let hint: ReadonlyInts = NO_INTS;
export let hintWeight: Floats = NO_FLOATS;

// By node: the parts of a register pair or quad form a ring, and each knows its lane in the tuple.
export let nextInTuple: ReadonlyInts = NO_INTS;
export let lane: Ints = NO_INTS;

export function beginAffinities(): void {
  affinityEnds = new IntList(nodeCount);
  nextEnd = new IntList(nodeCount);
  affinityWeight = newFloats(16);
  weightCapacity = 16;
  firstEnd = newNones(nodeCount);
  hint = newNones(nodeCount);
  hintWeight = newFloats(nodeCount);
  nextInTuple = newNones(nodeCount);
  lane = newInts(nodeCount);
}

function addEnd(node: i32): void {
  nextEnd.push(firstEnd[node]);
  firstEnd[node] = affinityEnds.length;
  affinityEnds.push(node);
}

export function addAffinity(first: i32, second: i32, weight: f64): void {
  const affinity = affinityEnds.length >> 1;
  if (affinity == weightCapacity) {
    const longer = newFloats(2 * weightCapacity);
    for (let index = 0; index < affinity; index++) longer[index] = affinityWeight[index];
    affinityWeight = longer;
    weightCapacity *= 2;
  }
  affinityWeight[affinity] = weight;
  addEnd(first);
  addEnd(second);
}

export function addHint(node: i32, register: i32, weight: f64): void {
  if (hint[node] == register) {
    hintWeight[node] += weight;
  } else if (hint[node] == NONE || weight > hintWeight[node]) {
    writable(hint)[node] = register;
    hintWeight[node] = weight;
  }
}

/** Makes `follower` take the register after that of `node`. `tuples` is a union-find over nodes. */
export function linkTuple(tuples: Ints, node: i32, follower: i32): void {
  if (nextInTuple[node] == NONE) writable(nextInTuple)[node] = node;
  if (nextInTuple[follower] == NONE) writable(nextInTuple)[follower] = follower;
  lane[follower] = lane[node] + 1;
  if (findSet(tuples, node) == findSet(tuples, follower)) return;
  uniteSets(tuples, node, follower);
  const afterNode = nextInTuple[node];
  writable(nextInTuple)[node] = nextInTuple[follower];
  writable(nextInTuple)[follower] = afterNode;
}
