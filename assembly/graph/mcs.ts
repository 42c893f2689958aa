// Maximum cardinality search (Tarjan and Yannakakis), in linear time. The next node is always one
// with the most neighbours before it. On a chordal graph, greedy colouring in this order is optimal.

import { Ints, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { NONE } from "../encoding";
import {
  adjacency,
  adjacencyStart,
  countDegrees,
  leader,
  listNeighbours,
  neighbours,
  nodeCount,
} from "./graph";
import { tryColouring } from "./select";

let searchOrder: Ints = NO_INTS;
let searchedCount: i32 = 0;

// Nodes wait in doubly linked buckets, by how many of their neighbours are in the order.
let bucketOf: Ints = NO_INTS;
let firstInBucket: Ints = NO_INTS;
let nextInBucket: Ints = NO_INTS;
let previousInBucket: Ints = NO_INTS;

function enterBucket(node: i32, bucket: i32): void {
  const first = firstInBucket[bucket];
  bucketOf[node] = bucket;
  nextInBucket[node] = first;
  previousInBucket[node] = NONE;
  if (first != NONE) previousInBucket[first] = node;
  firstInBucket[bucket] = node;
}

function leaveBucket(node: i32): void {
  const next = nextInBucket[node];
  const previous = previousInBucket[node];
  if (next != NONE) previousInBucket[next] = previous;
  if (previous != NONE) nextInBucket[previous] = next;
  else firstInBucket[bucketOf[node]] = next;
}

/** Enters the leaders by rising degree, with a counting sort, so that the search starts at a hub. */
function fillFirstBucket(): void {
  const degrees = countDegrees();
  const firstWithDegree = newNones(nodeCount);
  const nextWithDegree = newUnsetInts(nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    if (leader[node] != node) continue;
    nextWithDegree[node] = firstWithDegree[degrees[node]];
    firstWithDegree[degrees[node]] = node;
  }
  for (let each = 0; each < nodeCount; each++) {
    for (let node = firstWithDegree[each]; node != NONE; node = nextWithDegree[node])
      enterBucket(node, 0);
  }
}

export function searchByCardinality(): void {
  searchOrder = newUnsetInts(nodeCount);
  searchedCount = 0;
  bucketOf = newNones(nodeCount);
  firstInBucket = newNones(nodeCount + 1);
  nextInBucket = newUnsetInts(nodeCount);
  previousInBucket = newUnsetInts(nodeCount);
  fillFirstBucket();
  for (let fullest = 0; fullest >= 0;) {
    const node = firstInBucket[fullest];
    if (node == NONE) {
      fullest--;
      continue;
    }
    leaveBucket(node);
    bucketOf[node] = NONE;
    searchOrder[searchedCount++] = node;
    for (let index = listNeighbours(node) - 1; index >= 0; index--) {
      const neighbour = neighbours[index];
      if (bucketOf[neighbour] == NONE) continue;
      leaveBucket(neighbour);
      enterBucket(neighbour, bucketOf[neighbour] + 1);
    }
    fullest++;
  }
}

export function colourInSearchOrder(): void {
  for (let index = 0; index < searchedCount; index++) tryColouring(searchOrder[index]);
}

/**
 * After a search of a graph with no groups. It is chordal if, for each node, its other earlier
 * neighbours are all neighbours of the latest one.
 */
export function isChordal(): bool {
  const position = newUnsetInts(nodeCount);
  for (let index = 0; index < nodeCount; index++) position[searchOrder[index]] = index;
  const latest = newNones(nodeCount);
  const adjacentTo = newNones(nodeCount);
  for (let index = nodeCount - 1; index >= 0; index--) {
    const node = searchOrder[index];
    adjacentTo[node] = node;
    for (let at = adjacencyStart[node]; at < adjacencyStart[node + 1]; at++) {
      const later = adjacency[at];
      if (position[later] < index) continue;
      adjacentTo[later] = node;
      if (latest[later] == NONE) latest[later] = node;
    }
    for (let at = adjacencyStart[node]; at < adjacencyStart[node + 1]; at++) {
      const later = adjacency[at];
      if (position[later] > index && adjacentTo[latest[later]] != node) return false;
    }
  }
  return true;
}
