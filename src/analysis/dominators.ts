import { NONE } from "../../assembly/encoding";
import type { FlatFunction } from "../ir/flat";
import { scratch } from "../support/arena";
import type { ControlFlow } from "./control-flow";

/**
 * The immediate dominator of each block, by Lengauer and Tarjan's algorithm with path compression.
 * The entry and unreachable blocks have NONE. Inside, blocks go by their preorder numbers.
 */
export function findDominators(flat: FlatFunction, search: ControlFlow): Int32Array {
  const { incomingStart, incomingEdges, edgeSource } = flat;
  const { preorder, searchParent } = search;
  const reachable = search.lastDescendant[0] + 1;
  const blockAt = scratch.ints(preorder.length);
  for (let block = 0; block < preorder.length; block++) blockAt[preorder[block]] = block;

  const semidominator = scratch.ints(reachable);
  const dominator = scratch.ints(reachable);
  const ancestor = scratch.ints(reachable, NONE);
  const best = scratch.ints(reachable);
  const firstWaiting = scratch.ints(reachable, NONE);
  const nextWaiting = scratch.ints(reachable);
  const path = scratch.ints(reachable);
  for (let node = 0; node < reachable; node++) semidominator[node] = best[node] = node;

  /** Of the linked ancestors of `start`, the one with the least semidominator. */
  function evaluate(start: number): number {
    let length = 0;
    for (let node = start; ancestor[node] !== NONE && ancestor[ancestor[node]] !== NONE;) {
      path[length++] = node;
      node = ancestor[node];
    }
    while (length > 0) {
      const node = path[--length];
      const above = ancestor[node];
      if (semidominator[best[above]] < semidominator[best[node]]) best[node] = best[above];
      ancestor[node] = ancestor[above];
    }
    return best[start];
  }

  for (let node = reachable - 1; node > 0; node--) {
    const block = blockAt[node];
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const source = preorder[edgeSource[incomingEdges[index]]];
      if (source >= reachable) continue;
      semidominator[node] = Math.min(semidominator[node], semidominator[evaluate(source)]);
    }
    nextWaiting[node] = firstWaiting[semidominator[node]];
    firstWaiting[semidominator[node]] = node;
    const parent = preorder[searchParent[block]];
    ancestor[node] = parent;
    for (let waiting = firstWaiting[parent]; waiting !== NONE; waiting = nextWaiting[waiting]) {
      const least = evaluate(waiting);
      dominator[waiting] = semidominator[least] < semidominator[waiting] ? least : parent;
    }
    firstWaiting[parent] = NONE;
  }

  const immediate = scratch.ints(preorder.length, NONE);
  for (let node = 1; node < reachable; node++) {
    if (dominator[node] !== semidominator[node]) dominator[node] = dominator[dominator[node]];
    immediate[blockAt[node]] = blockAt[dominator[node]];
  }
  return immediate;
}
