// Functions that are only control flow, and their analyses as plain arrays.

import { FunctionBuilder, genericMachine } from "../../src";
import { findDominators } from "../../src/analysis/dominators";
import { beginJob } from "../../src/backend/job";
import { selectBackend } from "../../src/backend/select";
import { bankMachine } from "../../src/targets/banks";
import { formForest } from "../../src/trees/forest";
import { forSeeds } from "./prove.js";
import { blocksOf } from "./reference.js";

const TARGET = bankMachine(genericMachine(2));
const TREE_KINDS = ["blocks", "ebb", "linear", "dominator", "spanning", "loops"];

/** `successors` has a list for each block, of blocks or of edges as the builder takes them. */
export function graphOf(successors) {
  const builder = new FunctionBuilder("graph");
  successors.forEach(() => builder.block());
  successors.forEach((edges, block) => {
    builder.begin(block);
    builder.end("go", [], edges);
  });
  return builder.build();
}

/** Any graph at all: it may be irreducible, and have unreachable blocks and parallel edges. */
export function randomGraph(random) {
  const count = random.between(1, 14);
  return graphOf(
    random.times(count, () => random.times(random.below(4), () => random.below(count))),
  );
}

/**
 * A reducible graph with weights, in which every block is reached and every loop is left soon:
 * random forward edges, and then back edges to dominators.
 */
export function randomReducibleGraph(random) {
  const count = random.between(2, 12);
  const successors = random.times(count, () => []);
  const dominators = [[0]];
  for (let block = 1; block < count; block++) {
    const sources = random.times(random.between(1, 2), () => random.below(block));
    for (const source of sources) successors[source].push(block);
    const isCommon = (above) => sources.every((source) => dominators[source].includes(above));
    dominators[block] = [...dominators[sources[0]].filter(isCommon), block];
  }
  successors.forEach((edges, block) => {
    if (edges.length > 0 && random.chance(40)) edges.push(random.pick(dominators[block]));
  });
  const weigh = (target) => ({ target, weight: random.between(10, 40) });
  return graphOf(successors.map((edges) => random.shuffled(edges).map(weigh)));
}

/** Where a block has no dominator, loop or parent, the entry is -1. */
export function analyse(fn, backend) {
  const { flow } = beginJob(fn, TARGET, selectBackend(backend));
  const treeOf = (kind) => [kind, [...formForest(fn.flat, flow, kind).parent]];
  return {
    order: [...flow.order],
    loopHeader: [...flow.loopHeader],
    loopDepth: [...flow.loopDepth],
    frequency: [...flow.frequency],
    edgeFrequency: [...flow.edgeFrequency],
    dominator: [...findDominators(fn.flat, flow)],
    trees: Object.fromEntries(TREE_KINDS.map(treeOf)),
  };
}

/** Runs a property on generated graphs, each with its analyses and its blocks. */
export function forGraphs(backend, generate, property) {
  forSeeds(300, (random) => {
    const fn = generate(random);
    property(fn, analyse(fn, backend), blocksOf(fn));
  });
}
