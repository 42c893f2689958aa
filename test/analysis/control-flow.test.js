// Block order, dominators, loops, frequencies and tree formation, against their definitions.

import { describe, expect, test } from "vitest";
import { analyse, graphOf, randomGraph, randomReducibleGraph } from "../support/graphs.js";
import { forSeeds } from "../support/prove.js";
import * as reference from "../support/reference.js";

const NONE = -1;

function innermost(loops, block) {
  const around = [...loops].filter(([, body]) => body.has(block));
  around.sort(([, one], [, other]) => one.size - other.size);
  return { header: around[0]?.[0] ?? NONE, depth: around.length };
}

function ancestors(parents, block) {
  const found = [];
  for (let above = parents[block]; above !== NONE; above = parents[above]) found.push(above);
  return found;
}

describe.each(["wasm", "js"])("on %s", (backend) => {
  const forGraphs = (generate, property) =>
    forSeeds(300, (random) => {
      const fn = generate(random);
      property(fn, analyse(fn, backend), reference.blocksOf(fn));
    });

  test("the order has every block once, and only an edge on a cycle goes back", () => {
    forGraphs(randomGraph, (fn, { order }, blocks) => {
      expect(order.toSorted((one, other) => one - other)).toEqual(blocks);
      for (const { source, target } of reference.edgesOf(fn)) {
        if (order.indexOf(source) < order.indexOf(target)) continue;
        const reached = new Set([target]);
        for (const at of reached)
          for (const next of reference.successorsOf(fn, at)) reached.add(next);
        expect(reached).toContain(source);
      }
    });
  });

  test("the immediate dominator is the nearest block on every path from the entry", () => {
    forGraphs(randomGraph, (fn, { dominator, trees }) => {
      const sets = reference.dominatorSets(fn);
      const nearest = sets.map(
        (set) => set.find((other) => sets[other].length === set.length - 1) ?? NONE,
      );
      expect(dominator).toEqual(nearest);
      expect(trees.dominator).toEqual(nearest);
    });
  });

  test("the loops of a reducible graph are its natural loops", () => {
    forGraphs(randomReducibleGraph, (fn, { loopHeader, loopDepth }, blocks) => {
      const loops = reference.naturalLoops(fn);
      expect(loopHeader).toEqual(blocks.map((block) => innermost(loops, block).header));
      expect(loopDepth).toEqual(blocks.map((block) => innermost(loops, block).depth));
    });
  });

  test("a loop with two entries is one loop", () => {
    const { loopHeader, loopDepth } = analyse(graphOf([[1, 2], [2], [1, 3], []]), backend);
    expect(loopDepth).toEqual([0, 1, 1, 0]);
    expect(loopHeader[1]).toBe(loopHeader[2]);
  });

  test("frequencies from given weights solve the flow equations", () => {
    forGraphs(randomReducibleGraph, (fn, { frequency, edgeFrequency }) => {
      reference.expectedRuns(fn).forEach((runs, block) => {
        expect(frequency[block] / runs).toBeCloseTo(1, 6);
        const { edges } = fn.block(block);
        const leaving = edges.reduce((sum, edge) => sum + edgeFrequency[edge], 0);
        if (edges.length > 0) expect(leaving / runs).toBeCloseTo(1, 6);
      });
    });
  });

  test("estimates make inner loops hot and handlers cold", () => {
    const handler = { target: 5, kind: "exception" };
    const { frequency } = analyse(graphOf([[1, handler], [2], [2, 3], [1, 4], [], []]), backend);
    expect(frequency[1]).toBeGreaterThan(3 * frequency[0]);
    expect(frequency[2]).toBeGreaterThan(3 * frequency[1]);
    expect(frequency[4] + frequency[5]).toBeCloseTo(1);
    expect(frequency[5]).toBeLessThan(0.01);
  });

  test("frequencies stay finite in any graph, endless loops included", () => {
    forGraphs(randomGraph, (_, { frequency, edgeFrequency }) => {
      const isSane = (runs) => Number.isFinite(runs) && runs >= 0;
      expect([...frequency, ...edgeFrequency].every(isSane)).toBe(true);
    });
  });

  test("in every built-in forest a parent comes before its children", () => {
    forGraphs(randomGraph, (_, { order, trees }) => {
      for (const parents of Object.values(trees)) {
        const isEarlier = (parent, block) => order.indexOf(parent) < order.indexOf(block);
        expect(parents.every(isEarlier)).toBe(true);
      }
    });
  });

  test("basic blocks, extended basic blocks and the 1-ary tree", () => {
    forGraphs(randomReducibleGraph, (fn, { order, trees }, blocks) => {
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
    forGraphs(randomReducibleGraph, (fn, { edgeFrequency, trees }, blocks) => {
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
    forGraphs(randomReducibleGraph, (fn, { trees }, blocks) => {
      const loops = reference.naturalLoops(fn);
      const loopOf = (block) => innermost(loops, block).header;
      const nearestInLoop = (block) =>
        ancestors(trees.spanning, block).find((above) => loopOf(above) === loopOf(block)) ?? NONE;
      expect(trees.loops).toEqual(blocks.map(nearestInLoop));
    });
  });
});
