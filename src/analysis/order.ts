import { NONE } from "../../assembly/encoding";
import type { FlatFunction } from "../ir/flat";
import { scratch } from "../support/arena";

/** A depth-first search of all blocks: from the entry, then from each block it left unreached. */
export interface BlockOrder {
  /** Reverse postorder. Unreachable blocks come first, so only edges that close a cycle go back. */
  readonly order: Int32Array;
  /** The position of each block in `order`. */
  readonly rank: Int32Array;
  /** Preorder numbers. A block's descendants are those from its own to its `lastDescendant`. */
  readonly preorder: Int32Array;
  readonly lastDescendant: Int32Array;
  readonly searchParent: Int32Array;
}

export function orderBlocks({ firstEdge, edgeEnd, edgeTarget }: FlatFunction): BlockOrder {
  const blockCount = firstEdge.length;
  const order = scratch.ints(blockCount);
  const rank = scratch.ints(blockCount);
  const preorder = scratch.ints(blockCount, NONE);
  const lastDescendant = scratch.ints(blockCount);
  const searchParent = scratch.ints(blockCount);
  const edgesTaken = scratch.ints(blockCount);
  let visited = 0;
  let unranked = blockCount;

  for (let root = 0; visited < blockCount; root++) {
    if (preorder[root] !== NONE) continue;
    preorder[root] = visited++;
    searchParent[root] = NONE;
    for (let block = root; block !== NONE;) {
      // The last successor is searched first, which leaves the first one first in the order.
      const edge = edgeEnd[block] - ++edgesTaken[block];
      if (edge < firstEdge[block]) {
        lastDescendant[block] = visited - 1;
        rank[block] = --unranked;
        order[unranked] = block;
        block = searchParent[block];
      } else if (preorder[edgeTarget[edge]] === NONE) {
        searchParent[edgeTarget[edge]] = block;
        block = edgeTarget[edge];
        preorder[block] = visited++;
      }
    }
  }
  return { order, rank, preorder, lastDescendant, searchParent };
}
