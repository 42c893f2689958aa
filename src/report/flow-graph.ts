// The control-flow graph with the allocator's trees laid over it, as data for SVG and for DOT.

import type { Block, Edge } from "../ir/model";
import type { Subject } from "./subject";
import { counted, formatEstimate } from "./wording";

export interface Link {
  readonly source: Block;
  readonly target: Block;
  /** Absent where a block's parent is none of its predecessors, as a dominator may be. */
  readonly edge?: Edge;
  readonly isInTree: boolean;
  readonly label: string;
  /** What is inserted on the edge, in words. */
  readonly inserted: readonly string[];
}

/** The number of each block's tree. Trees count from zero, in the order of their first blocks. */
export function numberTrees({ fn, parents }: Subject): number[] | undefined {
  if (!parents) return undefined;
  const trees = new Array<number>(fn.blockCount).fill(-1);
  let count = 0;
  for (const start of fn.blocksInLayout()) {
    const path = [];
    let block: Block | null = start;
    for (; block !== null && trees[block] < 0; block = parents[block]) path.push(block);
    const tree = block === null ? count++ : trees[block];
    for (const member of path) trees[member] = tree;
  }
  return trees;
}

function describeEdits({ assignment }: Subject, edge: Edge): string[] {
  const counts = new Map<string, number>();
  for (const { kind } of assignment.editsOn(edge)) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return [...counts].map(([kind, count]) => `+${counted(count, kind)}`);
}

/** The edges out of some blocks, and the links from their parents that are no edges. */
export function linksOf(subject: Subject, blocks: readonly Block[]): Link[] {
  const { fn, parents, edgeFrequency } = subject;
  const linked = new Set<Block>();
  const links = blocks.flatMap((source) => {
    const { edges } = fn.block(source);
    return edges.map((edge): Link => {
      const { target, kind } = fn.edge(edge);
      const isInTree = parents?.[target] === source && !linked.has(target);
      if (isInTree) linked.add(target);
      const frequency = edges.length > 1 ? `×${formatEstimate(edgeFrequency[edge])}` : "";
      const label = kind === "normal" ? frequency : kind;
      return { source, target, edge, isInTree, label, inserted: describeEdits(subject, edge) };
    });
  });
  const included = new Set(blocks);
  for (const target of blocks) {
    const source = parents?.[target] ?? null;
    if (source === null || linked.has(target) || !included.has(source)) continue;
    links.push({ source, target, isInTree: true, label: "", inserted: [] });
  }
  return links;
}
