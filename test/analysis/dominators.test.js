import { describe, expect, test } from "vitest";
import { NONE } from "../../assembly/encoding";
import { forGraphs, randomGraph } from "../support/graphs.js";
import * as reference from "../support/reference.js";

describe.each(["wasm", "js"])("on %s", (backend) => {
  test("the immediate dominator is the nearest block on every path from the entry", () => {
    forGraphs(backend, randomGraph, (fn, { dominator, trees }) => {
      const sets = reference.dominatorSets(fn);
      const nearest = sets.map(
        (set) => set.find((other) => sets[other].length === set.length - 1) ?? NONE,
      );
      expect(dominator).toEqual(nearest);
      expect(trees.dominator).toEqual(nearest);
    });
  });
});
