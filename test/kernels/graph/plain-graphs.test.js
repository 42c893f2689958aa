import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import * as api from "../../../src";
import { parseGraph } from "../../../src/formats";
import { forSeeds } from "../../support/prove.js";
import { SHAPES } from "../../support/shapes.js";

const { allocate, colourGraph } = api;
const ALGORITHMS = ["dsatur", "mcs", "simplify"];

/** Colours on both backends, which must agree, and checks every edge. */
function colourChecked(graph, algorithm) {
  const colouring = colourGraph(graph, { algorithm });
  expect(colourGraph(graph, { algorithm, backend: "js" })).toEqual(colouring);
  expect(colouring.assignment).toHaveLength(graph.vertices);
  expect(
    graph.edges.filter(([from, to]) => colouring.assignment[from] === colouring.assignment[to]),
  ).toEqual([]);
  expect(colouring.colours).toBe(Math.max(-1, ...colouring.assignment) + 1);
  return colouring;
}

/** A graph is chordal if it can be taken apart by vertices whose neighbours form a clique. */
function isChordal({ vertices, edges }) {
  const around = Array.from({ length: vertices }, () => new Set());
  for (const [from, to] of edges) {
    around[from].add(to);
    around[to].add(from);
  }
  const left = new Set(around.keys());
  for (;;) {
    const neighbours = (vertex) => [...around[vertex]].filter((each) => left.has(each));
    const isSimplicial = (vertex) =>
      neighbours(vertex).every((a) => neighbours(vertex).every((b) => a === b || around[a].has(b)));
    if (!left.delete([...left].find(isSimplicial))) return left.size === 0;
  }
}

test("random graphs get proper colourings, and the right verdict on chordality", () => {
  const verdicts = new Set();
  forSeeds(300, (random) => {
    const vertices = random.between(2, 12);
    const edges = random.times(random.below(30), () =>
      random.shuffled(random.times(vertices, (each) => each)).slice(0, 2),
    );
    const { chordal } = colourChecked({ vertices, edges }, random.pick(ALGORITHMS));
    expect(chordal).toBe(isChordal({ vertices, edges }));
    verdicts.add(chordal);
  });
  expect(verdicts.size).toBe(2);
});

test("MCS colours an interval graph with as many colours as its largest clique", () => {
  forSeeds(100, (random) => {
    const intervals = random.times(40, () => [random.below(100), random.between(1, 25)]);
    const covers =
      (point) =>
      ([start, length]) =>
        start <= point && point < start + length;
    const edges = intervals.flatMap((first, from) =>
      intervals.flatMap((second, to) =>
        from !== to && covers(second[0])(first) ? [[from, to]] : [],
      ),
    );
    const clique = Math.max(...intervals.map(([start]) => intervals.filter(covers(start)).length));
    expect(colourChecked({ vertices: 40, edges }, "mcs")).toMatchObject({
      colours: clique,
      chordal: true,
    });
  });
});

test("DSATUR colours a crown graph, which defeats a plain greedy order, with two colours", () => {
  const edges = [];
  for (let left = 0; left < 20; left++) {
    for (let right = 0; right < 20; right++)
      if (left !== right) edges.push([2 * left, 2 * right + 1]);
  }
  expect(colourChecked({ vertices: 40, edges }, "dsatur").colours).toBe(2);
});

// Lewandowski's interference graphs from the DIMACS benchmark are not part of the project.
const GRAPHS =
  process.env.DIMACS_GRAPHS ?? fileURLToPath(new URL("../../../../shared/graphs", import.meta.url));
const CHROMATIC = {
  fpsol2: [65, 30, 30],
  inithx: [54, 31, 31],
  mulsol: [49, 31, 31, 31, 31],
  zeroin: [49, 30, 30],
};

describe.skipIf(!existsSync(GRAPHS))(
  "the DIMACS register graphs, from the folder in DIMACS_GRAPHS",
  () => {
    const cases = Object.entries(CHROMATIC).flatMap(([family, numbers]) =>
      numbers.map((number, index) => [`${family}.i.${index + 1}.col`, number]),
    );
    test.each(cases)("%s takes %i colours", (name, chromatic) => {
      const graph = parseGraph(readFileSync(join(GRAPHS, name), "utf8"));
      expect(["dsatur", "mcs"].map((algorithm) => colourChecked(graph, algorithm).colours)).toEqual(
        [chromatic, chromatic],
      );
    });
  },
);

test("a graph that cannot be coloured, or is not one, is refused", () => {
  expect(() => colourGraph({ vertices: 2, edges: [[1, 1]] })).toThrow(/next to itself/);
  expect(() => colourGraph({ vertices: 2, edges: [[0, 2]] })).toThrow(/leaves the graph/);
  expect(() => colourGraph({ vertices: 2, edges: [] }, { algorithm: "best" })).toThrow(
    /choose from dsatur/,
  );
});

test("a function whose graph would pass the memory limit is refused, with a pointer to tree", () => {
  const { fn, machine } = SHAPES["all-live"](api, 100_000);
  expect(() => allocate(fn, machine, { allocator: "briggs" })).toThrow(/limit is 1 GiB.*"tree"/);
  expect(allocate(fn, machine).statistics.loads).toBeGreaterThan(0);
});
