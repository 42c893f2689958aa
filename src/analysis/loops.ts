// The loop nesting forest, by Havlak's method: innermost loops first, each collapsed into its
// header once found. The header of an irreducible loop is its first block in the search.

import { NONE } from "../../assembly/encoding";
import type { FlatFunction } from "../ir/flat";
import { scratch } from "../support/arena";
import type { BlockOrder } from "./order";

export interface Loops {
  /** The header of a block's innermost loop, or NONE. A header belongs to its own loop. */
  readonly header: Int32Array;
  /** As `header`, except that a header has the header of the loop around its own. */
  readonly enclosing: Int32Array;
  readonly depth: Int32Array;
  /**
   * The forward edges that enter each block, as linked lists. An edge into the side of an
   * irreducible loop is listed under the header, so that every loop seems to have one entry.
   */
  readonly firstEntering: Int32Array;
  readonly nextEntering: Int32Array;
}

/** The outermost loop found so far around `block`, or the block itself. */
function representative(collapsedInto: Int32Array, block: number): number {
  while (collapsedInto[block] !== NONE) {
    const above = collapsedInto[block];
    if (collapsedInto[above] !== NONE) collapsedInto[block] = collapsedInto[above];
    block = collapsedInto[block];
  }
  return block;
}

class LoopFinder implements Loops {
  readonly header: Int32Array;
  readonly enclosing: Int32Array;
  readonly depth: Int32Array;
  readonly firstEntering: Int32Array;
  readonly nextEntering: Int32Array;
  private readonly collapsedInto: Int32Array;
  private readonly pending: number[] = [];

  constructor(
    private readonly flat: FlatFunction,
    private readonly search: BlockOrder,
  ) {
    const blockCount = search.order.length;
    this.header = scratch.ints(blockCount, NONE);
    this.enclosing = scratch.ints(blockCount, NONE);
    this.depth = scratch.ints(blockCount);
    this.firstEntering = scratch.ints(blockCount, NONE);
    this.nextEntering = scratch.ints(flat.edgeSource.length);
    this.collapsedInto = scratch.ints(blockCount, NONE);
  }

  findLoopAt(block: number): void {
    const { incomingStart, incomingEdges, edgeSource } = this.flat;
    const { rank } = this.search;
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const edge = incomingEdges[index];
      if (rank[edgeSource[edge]] < rank[block]) {
        this.addEntering(block, edge);
      } else {
        this.header[block] = block;
        this.absorb(block, edgeSource[edge]);
      }
    }
    while (this.pending.length > 0) this.absorbPredecessors(block, this.pending.pop() as number);
  }

  private absorbPredecessors(header: number, member: number): void {
    const { preorder, lastDescendant } = this.search;
    let edge = this.firstEntering[member];
    this.firstEntering[member] = NONE;
    while (edge !== NONE) {
      const next = this.nextEntering[edge];
      const source = this.flat.edgeSource[edge];
      const inside =
        preorder[source] >= preorder[header] && preorder[source] <= lastDescendant[header];
      this.addEntering(inside ? member : header, edge);
      if (inside) this.absorb(header, source);
      edge = next;
    }
  }

  private absorb(header: number, block: number): void {
    const member = representative(this.collapsedInto, block);
    if (member === header) return;
    this.collapsedInto[member] = this.enclosing[member] = header;
    if (this.header[member] === NONE) this.header[member] = header;
    this.pending.push(member);
  }

  private addEntering(block: number, edge: number): void {
    this.nextEntering[edge] = this.firstEntering[block];
    this.firstEntering[block] = edge;
  }
}

export function findLoops(flat: FlatFunction, search: BlockOrder): Loops {
  const { order } = search;
  const loops = new LoopFinder(flat, search);
  for (let position = order.length - 1; position >= 0; position--)
    loops.findLoopAt(order[position]);
  const { header, enclosing, depth } = loops;
  for (let position = 0; position < order.length; position++) {
    const block = order[position];
    const outer = enclosing[block] === NONE ? 0 : depth[enclosing[block]];
    depth[block] = header[block] === block ? outer + 1 : outer;
  }
  return loops;
}
