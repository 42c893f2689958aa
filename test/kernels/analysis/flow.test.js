// Block order, loops and frequencies, against their definitions.

import { describe, expect, test } from "vitest";
import {
  analyse,
  forGraphs,
  graphOf,
  randomGraph,
  randomReducibleGraph,
} from "../../support/graphs.js";
import * as reference from "../../support/reference.js";

describe.each(["wasm", "js"])("on %s", (backend) => {
  test("the order has every block once, and only an edge on a cycle goes back", () => {
    forGraphs(backend, randomGraph, (fn, { order }, blocks) => {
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

  test("the loops of a reducible graph are its natural loops", () => {
    forGraphs(backend, randomReducibleGraph, (fn, { loopHeader, loopDepth }, blocks) => {
      const loops = reference.naturalLoops(fn);
      expect(loopHeader).toEqual(
        blocks.map((block) => reference.innermostLoop(loops, block).header),
      );
      expect(loopDepth).toEqual(blocks.map((block) => reference.innermostLoop(loops, block).depth));
    });
  });

  test("a loop with two entries is one loop", () => {
    const { loopHeader, loopDepth } = analyse(graphOf([[1, 2], [2], [1, 3], []]), backend);
    expect(loopDepth).toEqual([0, 1, 1, 0]);
    expect(loopHeader[1]).toBe(loopHeader[2]);
  });

  test("frequencies from given weights solve the flow equations", () => {
    forGraphs(backend, randomReducibleGraph, (fn, { frequency, edgeFrequency }) => {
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
    forGraphs(backend, randomGraph, (_, { frequency, edgeFrequency }) => {
      const isSane = (runs) => Number.isFinite(runs) && runs >= 0;
      expect([...frequency, ...edgeFrequency].every(isSane)).toBe(true);
    });
  });
});
