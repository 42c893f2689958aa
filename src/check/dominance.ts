// Lets a backward search skip the blocks that do not concern it. Every path to a block comes through
// each of its dominators, so if nothing of interest lies between them, the search can go on from there.
//
// "Between" is told by positions in reverse postorder. The paths from a dominator to a block stay
// after the dominator, and pass the block only inside loops that begin after the dominator too.

import type { IrFunction } from "../ir/function";
import type { Block, Edge } from "../ir/model";
import { EXCEPTION_EDGE } from "../../assembly/encoding";

const NONE = -1;

/** The reachable blocks, as a depth-first search meets them and as it leaves them. */
interface Search {
  readonly preorder: Block[];
  readonly postorder: Block[];
  /** By block: its index in `preorder`, or NONE; and the block from which it was found. */
  readonly number: Int32Array;
  readonly parent: Int32Array;
}

/** Handlers are searched last, which puts them right behind the calls that throw to them. */
function searchBlocks({ flat, blockCount }: IrFunction): Search {
  const [preorder, postorder]: Block[][] = [[], []];
  const number = new Int32Array(blockCount).fill(NONE);
  const parent = new Int32Array(blockCount);
  // Pairs of a block and its finder. The complement of a block stands for leaving it.
  const pending = [0, 0];
  while (pending.length > 0) {
    const finder = pending.pop() as Block;
    const block = pending.pop() as number;
    if (block < 0) postorder.push(~block);
    if (block < 0 || number[block] !== NONE) continue;
    number[block] = preorder.push(block) - 1;
    parent[block] = finder;
    pending.push(~block, block);
    for (const throws of [true, false]) {
      for (let edge = flat.firstEdge[block]; edge < flat.edgeEnd[block]; edge++) {
        if ((flat.edgeKind[edge] === EXCEPTION_EDGE) === throws)
          pending.push(flat.edgeTarget[edge], block);
      }
    }
  }
  return { preorder, postorder, number, parent };
}

export class Dominance {
  /** The reachable blocks in reverse postorder. */
  readonly order: readonly Block[];
  /** By block: its index in `order`, or NONE. */
  private readonly position: Int32Array;
  private readonly dominator: Int32Array;
  /** A dominator further up, so chosen that any other is a logarithmic number of hops away (Myers). */
  private readonly leap: Int32Array;
  /** The last position of a loop on the way from the dominator, or from the leap; or NONE. */
  private readonly loopEnd: Int32Array;
  private readonly leapLoopEnd: Int32Array;

  constructor(private readonly fn: IrFunction) {
    const search = searchBlocks(fn);
    const table = (): Int32Array => new Int32Array(fn.blockCount).fill(NONE);
    this.order = search.postorder.reverse();
    this.position = table();
    this.order.forEach((block, position) => (this.position[block] = position));
    this.dominator = table();
    this.leap = table();
    this.loopEnd = table();
    this.leapLoopEnd = table();
    this.findDominators(search);
    this.findLoopEnds();
  }

  isReachable(block: Block): boolean {
    return this.position[block] !== NONE;
  }

  /** The edges that enter a block from reachable ones. */
  forEachEdgeInto(block: Block, action: (source: Block, edge: Edge) => void): void {
    const { incomingStart, incomingEdges, edgeSource } = this.fn.flat;
    for (let at = incomingStart[block]; at < incomingStart[block + 1]; at++) {
      const edge = incomingEdges[at];
      if (this.isReachable(edgeSource[edge])) action(edgeSource[edge], edge);
    }
  }

  /**
   * The highest dominator from whose end all paths to the start of `block` are quiet, or the block
   * itself. `isQuietFrom` tells whether nothing happens in `order` from the end of an earlier block
   * to there, and `isQuietThrough` whether nothing does from there through a later block.
   */
  climb(
    block: Block,
    isQuietFrom: (earlier: Block) => boolean,
    isQuietThrough: (later: Block) => boolean,
  ): Block {
    const start = this.position[block];
    const mayHop = (to: Block, loopEnd: number): boolean =>
      isQuietFrom(to) && (loopEnd < start || isQuietThrough(this.order[loopEnd]));
    while (block !== 0) {
      if (mayHop(this.leap[block], this.leapLoopEnd[block])) block = this.leap[block];
      else if (mayHop(this.dominator[block], this.loopEnd[block])) block = this.dominator[block];
      else break;
    }
    return block;
  }

  /** By block: the preorder number of its semidominator (Lengauer and Tarjan). */
  private findSemidominators({ preorder, number, parent }: Search): Int32Array {
    const semi = number.slice();
    const least = number.slice();
    const ancestor = parent.slice();
    const path: Block[] = [];
    for (let current = preorder.length - 1; current > 0; current--) {
      const block = preorder[current];
      this.forEachEdgeInto(block, (source) => {
        for (let each = source; number[ancestor[each]] > current; each = ancestor[each])
          path.push(each);
        for (let each = path.pop(); each !== undefined; each = path.pop()) {
          least[each] = Math.min(least[each], least[ancestor[each]]);
          ancestor[each] = ancestor[ancestor[each]];
        }
        semi[block] = Math.min(semi[block], least[source]);
      });
      least[block] = semi[block];
    }
    return semi;
  }

  /** A block's dominator is the nearest one above it that is no later than its semidominator. */
  private findDominators(search: Search): void {
    const { preorder, number, parent } = search;
    const { dominator, leap } = this;
    const semi = this.findSemidominators(search);
    const depth = new Int32Array(number.length);
    leap[0] = 0;
    for (const block of preorder.slice(1)) {
      let above = parent[block];
      while (number[above] > semi[block]) {
        above = number[leap[above]] > semi[block] ? leap[above] : dominator[above];
      }
      const next = leap[above];
      const isEven = depth[above] - depth[next] === depth[next] - depth[leap[next]];
      dominator[block] = above;
      depth[block] = depth[above] + 1;
      leap[block] = isEven ? leap[next] : above;
    }
  }

  /** Goes backward, merging each loop's positions, and asks about a block on reaching its dominator. */
  private findLoopEnds(): void {
    const { order, position, dominator, leap, loopEnd, leapLoopEnd } = this;
    const firstChild = new Int32Array(position.length).fill(NONE);
    const sibling = new Int32Array(position.length);
    for (const block of order.slice(1)) {
      sibling[block] = firstChild[dominator[block]];
      firstChild[dominator[block]] = block;
    }
    // By position: a later one in the same merged loop, itself at the loop's end, or NONE outside any.
    const later = new Int32Array(order.length).fill(NONE);
    const endAround = (at: number): number => {
      while (later[at] > at) at = later[at] = later[later[at]];
      return later[at];
    };
    for (let at = order.length - 1; at >= 0; at--) {
      for (let child = firstChild[order[at]]; child !== NONE; child = sibling[child]) {
        loopEnd[child] = endAround(position[child]);
      }
      this.forEachEdgeInto(order[at], (source) => {
        if (position[source] < at) return;
        let end = Math.max(at, endAround(at));
        while (end < position[source]) end = later[end] = Math.max(end + 1, endAround(end + 1));
        later[end] = end;
      });
    }
    for (const block of order.slice(1)) {
      const above = dominator[block];
      leapLoopEnd[block] =
        leap[block] === above
          ? loopEnd[block]
          : Math.max(loopEnd[block], leapLoopEnd[above], leapLoopEnd[leap[above]]);
    }
  }
}
