// Colouring a graph, whose colours are a bank's registers or just numbers.
//
// Needs: `reserveGraph` once for each bank. Then for each graph `beginGraph`, `describeNode` for each
// node, edges in the matrix or as a list, and any affinities.
// Leaves: the adjacency arrays until the next are made, and `colour` until the next `beginGraph`.

import { Ints } from "kernel-platform";
import {
  adjacencyFromEdges,
  adjacencyStart,
  beginGraph,
  hasRegisters,
  nodeCount,
  reserveGraph,
} from "./graph";
import { isChordal } from "./mcs";
import { recolour } from "./recolour";
import { select } from "./select";
import { simplify, simplifyPlainGraph } from "./simplify";

/** `ends` has two different nodes for each edge, and no edge twice. */
export function loadPlainGraph(nodes: i32, ends: Ints): void {
  reserveGraph();
  beginGraph(nodes, false);
  adjacencyFromEdges(ends, ends.length);
}

export function graphEdgeCount(): i32 {
  return adjacencyStart[nodeCount] >> 1;
}

export function simplifyGraph(heuristic: i32, coalescesToo: i32): void {
  if (hasRegisters) simplify(heuristic, coalescesToo != 0);
  else simplifyPlainGraph();
}

export function selectColours(optimistically: i32, undoesCoalescing: i32): void {
  select(optimistically != 0, undoesCoalescing != 0);
}

export function recolourGroups(unspillable: i32): void {
  recolour(unspillable != 0);
}

export function graphIsChordal(): i32 {
  return isChordal() ? 1 : 0;
}

export {
  adjacency,
  adjacencyFromMatrix,
  adjacencyStart,
  beginGraph,
  colour,
  describeNode,
  groupUsable,
  leader,
  limitUsable,
  nextMember,
  nodeCount,
  reserveGraph,
  setColour,
  setUsable,
  spillCost,
  UNSPILLABLE,
  usable,
} from "./graph";
export { beginSelection, tryColouring } from "./select";
export { colourByPriority } from "./priority";
export { colourBySaturation } from "./dsatur";
export { colourInSearchOrder, searchByCardinality } from "./mcs";
export { costOfUncoloured, restoreGroups, saveGroups } from "./recolour";
export { addEdge, addToRow, clearMatrix, GROUP_SHIFT } from "./matrix";
export { canCoalesce, coalesce, coalesceAffinities } from "./coalesce";
export { addAffinity, addHint, beginAffinities, hint, linkTuple, nextInTuple } from "./affinities";
