// Thompson's basic-block cloning (Figures 6-5 and 6-5A). A supertrace grows from its head along
// edges, and takes in a block where paths join by giving the edge a copy of its own:
//
//       a               a
//      / \             / \
//     b   c    =>     b   c
//      \ /            |   |
//       d            d.1  d
//
// The thesis gives the original to the first edge that arrives. Here the last one gets it, so that
// a limit never leaves an edge into the middle of a supertrace.

import { NORMAL_EDGE } from "../../assembly/encoding";
import { invalidOption } from "../errors";
import type { IrFunction } from "../ir/function";
import type { Block } from "../ir/model";
import { BlockCopies, checkLimits, type GrowthOptions } from "./copies";
import { analyzeFlow } from "./flow";
import { expectFunction } from "./rebuild";

/** The limits within which `cloneBlocks` copies. */
export interface CloneOptions extends GrowthOptions {
  /** Under a limit, `breadth` makes wide supertraces and `depth` long ones. `breadth` by default. */
  readonly order?: "breadth" | "depth";
  /** Clone no more into a supertrace that has this many blocks. */
  readonly maxBlocks?: number;
  /** Put no copy more than this many edges below the head of its supertrace. */
  readonly maxDepth?: number;
}

/** An edge out of a supertrace, and the depth that its target would have. */
interface Frontier {
  readonly source: Block;
  readonly index: number;
  readonly depth: number;
}

/** Makes supertraces larger by copying blocks with several predecessors, but no head of a loop. */
export function cloneBlocks(fn: IrFunction, options: CloneOptions = {}): IrFunction {
  expectFunction(fn);
  const { order = "breadth", maxBlocks = Infinity, maxDepth = Infinity } = options;
  checkLimits({ maxBlocks, maxDepth });
  if (order !== "breadth" && order !== "depth") {
    throw invalidOption(`unknown order ${String(order)}; use breadth or depth`);
  }
  const graph = new BlockCopies(fn, options);
  const { origin, targets, predecessorCount } = graph;
  const flow = analyzeFlow(fn);
  const { loopHeader } = flow;
  const isMember = new Uint8Array(fn.blockCount);

  function mayClone({ source, index, depth }: Frontier, target: Block): boolean {
    return (
      depth <= maxDepth &&
      graph.edgeKind(source, index) === NORMAL_EDGE &&
      loopHeader[origin[source]] === loopHeader[target] &&
      graph.size(target) <= graph.room
    );
  }

  function growSupertrace(head: Block): void {
    const frontier: Frontier[] = [];
    let blocks = 0;
    function add(block: Block, depth: number): void {
      blocks++;
      const edges = targets[block].map((_, index) => ({ source: block, index, depth: depth + 1 }));
      for (const edge of order === "depth" ? edges.reverse() : edges) frontier.push(edge);
    }
    add(head, 0);
    for (let next = 0; next < frontier.length;) {
      const edge = order === "depth" ? (frontier.pop() as Frontier) : frontier[next++];
      const { source, index, depth } = edge;
      const target = targets[source][index];
      if (loopHeader[target] === target) continue;
      if (predecessorCount[target] === 1) {
        isMember[target] = 1;
        add(target, depth);
      } else if (blocks < maxBlocks && mayClone(edge, target)) {
        const copy = graph.copy(target, targets[source].length === 1 ? source : undefined);
        graph.redirect(source, index, copy);
        add(copy, depth);
      }
    }
  }

  const reachable = new Set([0]);
  for (const block of reachable) for (const target of targets[block]) reachable.add(target);
  for (const block of flow.order)
    if (reachable.has(block) && !isMember[block]) growSupertrace(block);
  return graph.build();
}
