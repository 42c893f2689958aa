import { BIAS_NONE, OUTPUT_COLOURS, SPILL_BY_DEGREE } from "../../../assembly/encoding";
import { type Backend, readOutput, withinMemory } from "../../backend/backend";
import { selectBackend } from "../../backend/select";
import { invalidOption, TreeallocError } from "../../errors";
import type { BackendName } from "../../ir/allocation";
import { scratch } from "../../support/arena";

/** An undirected graph on the vertices 0 to `vertices - 1`. An edge may be listed more than once. */
export interface Graph {
  readonly vertices: number;
  readonly edges: readonly (readonly [number, number])[];
}

/** How `colourGraph` colours. */
export interface ColourOptions {
  /** `dsatur` by default. `simplify` colours in smallest-last order. */
  readonly algorithm?: "dsatur" | "mcs" | "simplify";
  readonly backend?: BackendName;
}

/** What `colourGraph` returns. */
export interface Colouring {
  /** The colour of each vertex, counted from 0. */
  readonly assignment: readonly number[];
  readonly colours: number;
  /** Whether the graph is chordal. If it is, `mcs` uses as few colours as there can be. */
  readonly chordal: boolean;
}

export const MAX_VERTICES = 2 ** 24;

/** Two vertices for each distinct edge. */
function distinctEnds({ vertices, edges }: Graph): Int32Array {
  if (!Number.isInteger(vertices) || vertices < 0)
    throw invalidOption(`a graph cannot have ${vertices} vertices`);
  if (vertices > MAX_VERTICES) {
    throw new TreeallocError(
      "too-large",
      `the graph has ${vertices} vertices, and the limit is ${MAX_VERTICES}`,
    );
  }
  const isVertex = (vertex: number): boolean =>
    Number.isInteger(vertex) && vertex >= 0 && vertex < vertices;
  const keys = Float64Array.from(edges, ([from, to]) => {
    if (!isVertex(from) || !isVertex(to))
      throw invalidOption(`the edge ${from} ${to} leaves the graph`);
    if (from === to)
      throw invalidOption(`vertex ${from} is next to itself, so no colouring exists`);
    return Math.min(from, to) * vertices + Math.max(from, to);
  }).sort();
  const distinct = keys.filter((key, index) => key !== keys[index - 1]);
  return Int32Array.from({ length: 2 * distinct.length }, (_, end) =>
    end % 2 === 0 ? Math.floor(distinct[end >> 1] / vertices) : distinct[end >> 1] % vertices,
  );
}

export const PLAIN_COLOURINGS = {
  dsatur: (kernels) => kernels.colourBySaturation(),
  mcs: (kernels) => kernels.colourInSearchOrder(),
  simplify: (kernels) => {
    kernels.simplifyGraph(SPILL_BY_DEGREE, 0);
    kernels.selectColours(1, 0);
  },
} satisfies Record<string, (kernels: Backend["kernels"]) => void>;

/** Colours a graph so that no two neighbours have the same colour. */
export function colourGraph(graph: Graph, options: ColourOptions = {}): Colouring {
  const { algorithm = "dsatur" } = options;
  if (!Object.hasOwn(PLAIN_COLOURINGS, algorithm)) {
    throw invalidOption(
      `unknown algorithm ${algorithm}; choose from ${Object.keys(PLAIN_COLOURINGS).join(", ")}`,
    );
  }
  const ends = distinctEnds(graph);
  const backend = selectBackend(options.backend);
  const { kernels } = backend;
  scratch.reset();
  backend.reset();
  return withinMemory(backend, () => {
    kernels.loadPlainGraph(graph.vertices, backend.ints(ends));
    kernels.searchByCardinality();
    const chordal = kernels.graphIsChordal() !== 0;
    kernels.beginSelection(BIAS_NONE);
    PLAIN_COLOURINGS[algorithm](kernels);
    const assignment = Array.from(readOutput(backend, OUTPUT_COLOURS));
    return { assignment, colours: new Set(assignment).size, chordal };
  });
}
