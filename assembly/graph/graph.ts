// The graph being coloured: adjacency arrays made from the matrix, and groups of coalesced nodes.
// Coalescing never changes the adjacency arrays, so undoing it is only a matter of leaving a group.

import {
  Floats,
  Ints,
  lowestBit,
  newFloats,
  newInts,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
  ReadonlyFloats,
  ReadonlyInts,
  writable,
  writableFloats,
} from "kernel-platform";
import { IntList } from "../support";
import {
  GROUP_SHIFT,
  groupCount,
  groupOffset,
  hasBit,
  hasTile,
  matrix,
  reserveMatrix,
} from "./matrix";

/** The cost of a node that spilling cannot make smaller. Sums of it still compare sensibly. */
export const UNSPILLABLE: f64 = 1e200;

export let nodeCount: i32 = 0;
/** Whether colours are the registers of a bank. In a plain graph there are as many as needed. */
export let hasRegisters: bool = false;
export let adjacencyStart: ReadonlyInts = NO_INTS;
export let adjacency: ReadonlyInts = NO_INTS;

// By node.
export let usable: ReadonlyInts = NO_INTS;
export let spillCost: ReadonlyFloats = NO_FLOATS;
/** How many instructions it spans. */
export let area: Ints = NO_INTS;
/** A register, or NONE. */
export let colour: ReadonlyInts = NO_INTS;
/** The leader of its group, and the next member in a ring. */
export let leader: ReadonlyInts = NO_INTS;
export let nextMember: ReadonlyInts = NO_INTS;

// By leader: the same for the whole group.
export let groupUsable: ReadonlyInts = NO_INTS;
export let groupCost: Floats = NO_FLOATS;
/** The length of all its members' adjacency arrays. */
export let groupVolume: Ints = NO_INTS;

/** What `listNeighbours` found. */
export let neighbours: Ints = NO_INTS;
let listedAt: Ints = NO_INTS;
let listing: i32 = 0;
/** Each edge once, as two nodes. */
let edges: IntList = new IntList(0);

/** Call once for each bank. Later graphs reuse the memory of earlier ones. */
export function reserveGraph(): void {
  reserveMatrix();
  edges = new IntList(0);
  adjacency = newUnsetInts(0);
}

/** Begins a graph whose nodes can take any colour. The adjacency arrays stay until the next ones. */
export function beginGraph(nodes: i32, coloursAreRegisters: bool): void {
  nodeCount = nodes;
  hasRegisters = coloursAreRegisters;
  usable = newNones(nodes);
  spillCost = newFloats(nodes);
  area = newInts(nodes);
  colour = newNones(nodes);
}

export function describeNode(node: i32, registers: i32, cost: f64, instructions: i32): void {
  writable(usable)[node] = registers;
  writableFloats(spillCost)[node] = cost;
  area[node] = instructions;
}

export function limitUsable(node: i32, registers: i32): void {
  writable(usable)[node] &= registers;
}

export function setUsable(node: i32, registers: i32): void {
  writable(usable)[node] = registers;
}

/** For a colouring that is not made from the graph's edges. */
export function setColour(node: i32, register: i32): void {
  writable(colour)[node] = register;
}

function collectGroup(row: i32, group: i32): void {
  const offset = groupOffset(row, group);
  for (let word = 0; word < 4; word++) {
    for (let bits = matrix.items[offset + word]; bits != 0; bits &= bits - 1) {
      const column = (group << GROUP_SHIFT) + (word << 5) + lowestBit(bits);
      // Nodes that cannot have the same register anyway do not constrain each other.
      if (column == row || !(usable[row] & usable[column])) continue;
      if (column > row && hasBit(column, row)) continue;
      const at = edges.append(2);
      edges.items[at] = row;
      edges.items[at + 1] = column;
    }
  }
}

export function adjacencyFromMatrix(): void {
  edges.length = 0;
  for (let band = 0; band < groupCount; band++) {
    const end = band + 1 < groupCount ? (band + 1) << GROUP_SHIFT : nodeCount;
    for (let group = 0; group < groupCount; group++) {
      if (!hasTile(band, group)) continue;
      for (let row = band << GROUP_SHIFT; row < end; row++) collectGroup(row, group);
    }
  }
  adjacencyFromEdges(edges.items, edges.length);
}

/** `ends` has two different nodes for each edge, and no edge twice. */
export function adjacencyFromEdges(ends: Ints, length: i32): void {
  const start = newInts(nodeCount + 1);
  for (let at = 0; at < length; at++) start[ends[at]]++;
  for (let node = 0; node < nodeCount; node++) start[node + 1] += start[node];
  if (adjacency.length < length) adjacency = newUnsetInts(length);
  for (let at = length - 1; at >= 0; at--) {
    start[ends[at]]--;
    writable(adjacency)[start[ends[at]]] = ends[at ^ 1];
  }
  adjacencyStart = start;

  leader = newUnsetInts(nodeCount);
  nextMember = newUnsetInts(nodeCount);
  groupUsable = newUnsetInts(nodeCount);
  groupCost = newFloats(nodeCount);
  groupVolume = newUnsetInts(nodeCount);
  neighbours = newUnsetInts(nodeCount);
  listedAt = newInts(nodeCount);
  listing = 0;
  for (let node = 0; node < nodeCount; node++) isolateNode(node);
}

/** Makes a node a group of its own. Its former group must be dissolved whole. */
export function isolateNode(node: i32): void {
  writable(leader)[node] = node;
  writable(nextMember)[node] = node;
  writable(groupUsable)[node] = usable[node];
  groupCost[node] = spillCost[node];
  groupVolume[node] = adjacencyStart[node + 1] - adjacencyStart[node];
}

export function joinGroups(keeper: i32, joiner: i32): void {
  let member = joiner;
  do {
    writable(leader)[member] = keeper;
    member = nextMember[member];
  } while (member != joiner);
  const afterKeeper = nextMember[keeper];
  writable(nextMember)[keeper] = nextMember[joiner];
  writable(nextMember)[joiner] = afterKeeper;
  writable(groupUsable)[keeper] &= groupUsable[joiner];
  groupVolume[keeper] += groupVolume[joiner];
  // A group can be spilled if any member can, since that breaks it up.
  if (groupCost[keeper] >= UNSPILLABLE) groupCost[keeper] = groupCost[joiner];
  else if (groupCost[joiner] < UNSPILLABLE) groupCost[keeper] += groupCost[joiner];
}

/** Puts the leaders of the groups next to a group in `neighbours`, and returns how many. */
export function listNeighbours(group: i32): i32 {
  let count = 0;
  let member = group;
  listing++;
  do {
    for (let at = adjacencyStart[member], end = adjacencyStart[member + 1]; at < end; at++) {
      const neighbour = leader[adjacency[at]];
      if (listedAt[neighbour] == listing) continue;
      listedAt[neighbour] = listing;
      neighbours[count++] = neighbour;
    }
    member = nextMember[member];
  } while (member != group);
  return count;
}

/** By leader: how many groups are next to it. */
export function countDegrees(): Ints {
  const degrees = newInts(nodeCount);
  let isCoalesced = false;
  for (let node = 0; node < nodeCount && !isCoalesced; node++) isCoalesced = leader[node] != node;
  for (let node = 0; node < nodeCount; node++) {
    if (leader[node] == node)
      degrees[node] = isCoalesced ? listNeighbours(node) : groupVolume[node];
  }
  return degrees;
}
