// Each kind of tree against its definition.

import { describe, expect, test } from "vitest";
import { NONE } from "../../assembly/encoding";
import { forGraphs, randomGraph, randomReducibleGraph } from "../support/graphs.js";
import * as reference from "../support/reference.js";

function ancestors(parents, block) {
  const found = [];
  for (let above = parents[block]; above !== NONE; above = parents[above]) found.push(above);
  return found;
}

describe.each(["wasm", "js"])("on %s", (backend) => {
  test("in every built-in forest a parent comes before its children", () => {
    forGraphs(backend, randomGraph, (_, { order, trees }) => {
      for (const parents of Object.values(trees)) {
        const isEarlier = (parent, block) => order.indexOf(parent) < order.indexOf(block);
        expect(parents.every(isEarlier)).toBe(true);
      }
    });
  });

  test("basic blocks, extended basic blocks and the 1-ary tree", () => {
    forGraphs(backend, randomReducibleGraph, (fn, { order, trees }, blocks) => {
      const onlyPredecessor = (block) => {
        const entering = reference.edgesOf(fn).filter(({ target }) => target === block);
        return block !== 0 && entering.length === 1 ? entering[0].source : NONE;
      };
      expect(trees.blocks).toEqual(blocks.map(() => NONE));
      expect(trees.ebb).toEqual(blocks.map(onlyPredecessor));
      expect(trees.linear).toEqual(blocks.map((at) => order[order.indexOf(at) - 1] ?? NONE));
    });
  });

  test("no spanning tree from the entry is heavier than the maximal one", () => {
    forGraphs(backend, randomReducibleGraph, (fn, { edgeFrequency, trees }, blocks) => {
      const dominators = reference.dominatorSets(fn);
      const edges = reference.edgesOf(fn).map((edge, at) => ({ ...edge, runs: edgeFrequency[at] }));
      const heaviest = (list) => Math.max(...list.map(({ runs }) => runs));
      expect(trees.spanning[0]).toBe(NONE);
      for (const block of blocks.slice(1)) {
        // A tree cannot hold an edge to a dominator, and any choice among the others is a tree.
        const entering = edges.filter(
          ({ source, target }) => target === block && !dominators[source].includes(block),
        );
        const chosen = entering.filter(({ source }) => source === trees.spanning[block]);
        expect(heaviest(chosen)).toBe(heaviest(entering));
      }
    });
  });

  test("the trees per loop are the maximal one, cut so that each loop is a tree", () => {
    forGraphs(backend, randomReducibleGraph, (fn, { trees }, blocks) => {
      const loops = reference.naturalLoops(fn);
      const loopOf = (block) => reference.innermostLoop(loops, block).header;
      const nearestInLoop = (block) =>
        ancestors(trees.spanning, block).find((above) => loopOf(above) === loopOf(block)) ?? NONE;
      expect(trees.loops).toEqual(blocks.map(nearestInLoop));
    });
  });
});
