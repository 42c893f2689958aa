// Each allocator's name stands for one choice of options.

import { invalidOption } from "../errors";
import { didYouMean } from "../support/nearest";
import type { Allocator } from "./allocator";
import { graphAllocator } from "./graph/graph-allocator";
import type { GraphOptions } from "./graph/options";
import { type AllocatorOptions, checkCombination, type LocalOptions, pickOptions } from "./options";
import { treeAllocator, type TreeOptions } from "./tree/tree-allocator";

type Preset = { readonly summary: string } & (
  | { readonly tree: TreeOptions }
  | { readonly graph: GraphOptions; readonly local?: LocalOptions["local"] }
);

function paperTree(trees: TreeOptions["trees"], summary: string): Preset {
  return { tree: { trees, neighbourHints: false }, summary };
}

const CHAITIN: GraphOptions = {
  colouring: "simplify",
  coalescing: "aggressive",
  optimisticColouring: false,
  bias: "none",
  bestOfThree: false,
  tryHard: false,
  recolourSpills: false,
  spilling: "everywhere",
  splitWebs: false,
  rematerialization: "none",
  removeDeadStores: false,
  slots: "extents",
  incremental: false,
};

const BRIGGS: GraphOptions = {
  ...CHAITIN,
  coalescing: "conservative",
  optimisticColouring: true,
  bias: "copies",
  rematerialization: "constants",
};

const WEBS: GraphOptions = {
  colouring: "simplify",
  coalescing: "optimistic",
  optimisticColouring: true,
  bias: "neighbours",
  bestOfThree: true,
  tryHard: true,
  recolourSpills: true,
  spilling: "regions",
  splitWebs: true,
  rematerialization: "expressions",
  removeDeadStores: true,
  slots: "coalescing",
  incremental: true,
};

const UNCOALESCED: GraphOptions = { ...BRIGGS, coalescing: "none" };

const PRESETS = {
  tree: {
    tree: { trees: "spanning", neighbourHints: true, joinValues: true },
    summary: "the default: a maximal spanning tree, with hints from neighbouring blocks",
  },
  "tree-blocks": paperTree("blocks", "every basic block is a tree"),
  "tree-ebb": paperTree("ebb", "every extended basic block is a tree"),
  "tree-linear": paperTree("linear", "one 1-ary tree in reverse postorder, as in linear scan"),
  "tree-dominator": paperTree("dominator", "the dominator tree, as in SSA-based allocation"),
  "tree-spanning": paperTree("spanning", "the maximal spanning tree of the control-flow graph"),
  "tree-loops": paperTree("loops", "a maximal spanning tree for each loop"),
  chaitin: {
    graph: CHAITIN,
    summary: "graph colouring with aggressive coalescing, spilling everywhere",
  },
  briggs: { graph: BRIGGS, summary: "optimistic, biased colouring with conservative coalescing" },
  iterated: {
    graph: { ...BRIGGS, coalescing: "iterated" },
    summary: "George and Appel's iterated coalescing",
  },
  webs: {
    graph: WEBS,
    summary: "Matz's design for GCC, with every improvement; places register pairs",
  },
  dsatur: {
    graph: { ...UNCOALESCED, colouring: "dsatur" },
    summary: "colouring by saturation, as in the textbook",
  },
  chordal: {
    // The search order knows nothing of costs, so the spills are chosen after it.
    graph: { ...UNCOALESCED, colouring: "mcs", tryHard: true, recolourSpills: true },
    summary: "maximum cardinality search and greedy colouring",
  },
  priority: {
    graph: { ...UNCOALESCED, colouring: "priority", spilling: "blocks", removeDeadStores: true },
    summary: "Chow and Hennessy's priority-based colouring, with live-range splitting",
  },
  "local-backward": {
    graph: BRIGGS,
    local: "backward",
    summary: "a backward pass over each block, then briggs",
  },
  "local-forward": {
    graph: BRIGGS,
    local: "forward",
    summary: "a forward pass over each block, then briggs",
  },
  supertrace: {
    graph: BRIGGS,
    local: "supertrace",
    summary: "a forward pass that saves state at forks, then briggs",
  },
  "supertrace-renaming": {
    graph: BRIGGS,
    local: "supertrace-renaming",
    summary: "a forward pass over renamed supertraces, then briggs",
  },
  "linear-scan": {
    graph: { ...UNCOALESCED, colouring: "intervals" },
    summary: "classic linear scan, with one interval for each variable",
  },
} satisfies Record<string, Preset>;

/** A preset of options. `listAllocators` describes each. */
export type AllocatorName = keyof typeof PRESETS;

/** Every allocator's name and a line about it, the default first. */
export function listAllocators(): { name: AllocatorName; summary: string }[] {
  return Object.entries(PRESETS).map(([name, { summary }]) => ({
    name: name as AllocatorName,
    summary,
  }));
}

function presetNamed(name: AllocatorName): Preset {
  if (Object.hasOwn(PRESETS, name)) return PRESETS[name];
  const names = Object.keys(PRESETS);
  throw invalidOption(
    `unknown allocator ${name}${didYouMean(String(name), names)}; choose from ${names.join(", ")}`,
  );
}

/** The trees that an allocator forms, if it is a tree allocator. */
export function treesOf(
  name: AllocatorName,
  overrides: AllocatorOptions = {},
): TreeOptions["trees"] | undefined {
  const preset = presetNamed(name);
  return "tree" in preset ? (overrides.trees ?? preset.tree.trees) : undefined;
}

/** A preset, with any of its options overridden. */
export function configureAllocator(name: AllocatorName, given: AllocatorOptions): Allocator {
  const preset = presetNamed(name);
  const overrides = pickOptions(name, "tree" in preset, given);
  if ("tree" in preset) return treeAllocator({ ...preset.tree, ...overrides });
  const options = {
    ...(overrides.global ? PRESETS[overrides.global] : preset).graph,
    ...overrides,
  };
  checkCombination(options);
  return graphAllocator(options, overrides.local ?? preset.local ?? "none");
}
