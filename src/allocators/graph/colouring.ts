// One round's colouring: coalesce, order and select, and then improve what was left uncoloured.

import * as encoding from "../../../assembly/encoding";
import type { Backend } from "../../backend/backend";
import type { GraphOptions } from "./options";

type Kernels = Backend["kernels"];

const BIASES = {
  none: encoding.BIAS_NONE,
  copies: encoding.BIAS_COPIES,
  neighbours: encoding.BIAS_NEIGHBOURS,
};
const HEURISTICS = [
  encoding.SPILL_BY_DEGREE,
  encoding.SPILL_BY_SQUARED_DEGREE,
  encoding.SPILL_BY_AREA,
];

function coalesce(kernels: Kernels, { coalescing }: GraphOptions): void {
  if (coalescing === "none" || coalescing === "iterated") return;
  kernels.coalesceCopies(Number(coalescing === "conservative"), Number(coalescing === "extended"));
}

function improve(kernels: Kernels, { tryHard, recolourSpills }: GraphOptions): void {
  if (tryHard) kernels.recolourGroups(1);
  if (recolourSpills) kernels.recolourGroups(0);
}

function simplifyAndSelect(kernels: Kernels, options: GraphOptions): void {
  const { coalescing, optimisticColouring, bestOfThree } = options;
  const undoes = coalescing === "optimistic" || coalescing === "extended";
  function selectAfterSimplify(): number {
    kernels.beginSelection(BIASES[options.bias]);
    kernels.selectColours(Number(optimisticColouring), Number(undoes));
    improve(kernels, options);
    return kernels.costOfUncoloured();
  }
  function attempt(heuristic: number): number {
    kernels.restoreGroups();
    kernels.simplifyGraph(heuristic, 0);
    return selectAfterSimplify();
  }

  kernels.simplifyGraph(HEURISTICS[0], Number(coalescing === "iterated"));
  if (bestOfThree) kernels.saveGroups();
  const firstCost = selectAfterSimplify();
  if (!bestOfThree || firstCost === 0) return;
  const costs = [firstCost, ...HEURISTICS.slice(1).map(attempt)];
  const best = costs.indexOf(Math.min(...costs));
  if (best !== costs.length - 1) attempt(HEURISTICS[best]);
}

function inOrder(colour: (kernels: Kernels) => void): typeof simplifyAndSelect {
  return (kernels, options) => {
    kernels.beginSelection(BIASES[options.bias]);
    colour(kernels);
    improve(kernels, options);
  };
}

const COLOURINGS = {
  simplify: simplifyAndSelect,
  mcs: inOrder((kernels) => {
    kernels.searchByCardinality();
    kernels.colourInSearchOrder();
  }),
  dsatur: inOrder((kernels) => kernels.colourBySaturation()),
  priority: inOrder((kernels) => kernels.colourByPriority()),
};

export function colourNodes(kernels: Kernels, options: GraphOptions): void {
  if (options.colouring === "intervals") {
    kernels.colourIntervals();
  } else {
    coalesce(kernels, options);
    COLOURINGS[options.colouring](kernels, options);
  }
}
