// Tree formation (Rong, section 3.1). A forest is the parent of each block, or NONE for a root.
// Every forest gives correct code; a good one has the hot edges as its own.

import { NONE } from "../../assembly/encoding";
import type { ControlFlow } from "../analysis/control-flow";
import { findDominators } from "../analysis/dominators";
import type { FlatFunction } from "../ir/flat";
import { scratch } from "../support/arena";

type Formation = (flat: FlatFunction, flow: ControlFlow) => Int32Array;

function basicBlocks(flat: FlatFunction): Int32Array {
  return scratch.ints(flat.terminator.length, NONE);
}

function extendedBasicBlocks(flat: FlatFunction, { rank }: ControlFlow): Int32Array {
  const { incomingStart, incomingEdges, edgeSource } = flat;
  const parent = basicBlocks(flat);
  for (let block = 1; block < parent.length; block++) {
    if (incomingStart[block + 1] - incomingStart[block] !== 1) continue;
    const source = edgeSource[incomingEdges[incomingStart[block]]];
    if (rank[source] < rank[block]) parent[block] = source;
  }
  return parent;
}

function oneAryTree(flat: FlatFunction, { order }: ControlFlow): Int32Array {
  const parent = basicBlocks(flat);
  for (let position = 1; position < order.length; position++) {
    if (order[position] !== 0) parent[order[position]] = order[position - 1];
  }
  return parent;
}

function dominatorTree(flat: FlatFunction, flow: ControlFlow): Int32Array {
  return findDominators(flat, flow);
}

/**
 * Each block hangs from its heaviest forward edge. The scan can only keep registers along an edge
 * from parent to child, so the tree is directed, and in a reducible graph this one is maximal.
 */
function maximalSpanningTree(flat: FlatFunction, flow: ControlFlow): Int32Array {
  const { incomingStart, incomingEdges, edgeSource } = flat;
  const { rank, siteFrequency } = flow;
  const blockCount = rank.length;
  const parent = scratch.ints(blockCount);
  parent[0] = NONE;
  for (let block = 1, index = incomingStart[1]; block < blockCount; block++) {
    const position = rank[block];
    let heaviest = NONE;
    let above = NONE;
    for (const end = incomingStart[block + 1]; index < end; index++) {
      const edge = incomingEdges[index];
      const source = edgeSource[edge];
      if (rank[source] >= position) continue;
      if (
        heaviest !== NONE &&
        siteFrequency[blockCount + edge] <= siteFrequency[blockCount + heaviest]
      )
        continue;
      heaviest = edge;
      above = source;
    }
    parent[block] = above;
  }
  return parent;
}

/**
 * One maximal spanning tree for each loop, and one for the code outside all loops. An inner loop
 * is cut out of the tree around it: what follows the loop hangs from what precedes it.
 */
function spanningTreePerLoop(flat: FlatFunction, flow: ControlFlow): Int32Array {
  const { loopHeader: header, enclosingLoop: enclosing, loopDepth: depth } = flow;
  const parent = maximalSpanningTree(flat, flow);
  for (const block of flow.order) {
    const region = enclosing[block];
    const regionDepth = region === NONE ? 0 : depth[region];
    let above = parent[block];
    while (above !== NONE && header[above] !== region) {
      above = depth[above] < regionDepth || header[above] === NONE ? NONE : parent[header[above]];
    }
    parent[block] = above;
  }
  for (let block = 0; block < parent.length; block++) {
    if (header[block] === block) parent[block] = NONE;
  }
  return parent;
}

/** The built-in ways to form trees. */
export type TreeKind = "blocks" | "ebb" | "linear" | "dominator" | "spanning" | "loops";

export const FORMATIONS: Readonly<Record<TreeKind, Formation>> = {
  blocks: basicBlocks,
  ebb: extendedBasicBlocks,
  linear: oneAryTree,
  dominator: dominatorTree,
  spanning: maximalSpanningTree,
  loops: spanningTreePerLoop,
};
