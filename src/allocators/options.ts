import { invalidOption } from "../errors";
import { didYouMean } from "../support/nearest";
import { FORMATIONS } from "../trees/formation";
import type { GraphOptions } from "./graph/options";
import type { LocalKind } from "./local/local-pass";
import type { TreeOptions } from "./tree/tree-allocator";

export const GLOBAL_ALLOCATORS = [
  "chaitin",
  "briggs",
  "iterated",
  "webs",
  "dsatur",
  "chordal",
  "priority",
] as const;

export interface LocalOptions {
  /** The algorithm that places local variables before the graph is built. */
  readonly local: LocalKind | "none";
  /** The preset from which the other graph options come. It is `briggs` for a local allocator. */
  readonly global: (typeof GLOBAL_ALLOCATORS)[number];
}

/** The tree allocators take the tree options, and all others take the rest. */
export type AllocatorOptions = Partial<TreeOptions & GraphOptions & LocalOptions>;

interface OptionInfo {
  readonly summary: string;
  /** An option without them is true or false. */
  readonly choices?: readonly string[];
}

export const TREE_OPTIONS: Record<keyof TreeOptions, OptionInfo> = {
  trees: { summary: "how trees are formed", choices: Object.keys(FORMATIONS) },
  neighbourHints: { summary: "prefer the registers that values have in neighbouring blocks" },
  joinValues: { summary: "treat values that copies, ties and block arguments link as one" },
};

export const GRAPH_OPTIONS: Record<keyof (GraphOptions & LocalOptions), OptionInfo> = {
  colouring: {
    summary: "the order of colouring",
    choices: ["simplify", "mcs", "dsatur", "priority", "intervals"],
  },
  coalescing: {
    summary: "which copies are coalesced",
    choices: ["none", "aggressive", "conservative", "iterated", "optimistic", "extended"],
  },
  optimisticColouring: { summary: "try to colour spill candidates too" },
  bias: { summary: "which free colour is preferred", choices: ["none", "copies", "neighbours"] },
  bestOfThree: { summary: "try three spill heuristics" },
  tryHard: { summary: "evict neighbours for an unspillable node" },
  recolourSpills: { summary: "evict cheaper neighbours for a spilled node" },
  spilling: {
    summary: "where a spilled range is in memory",
    choices: ["everywhere", "deaths", "regions", "blocks"],
  },
  splitWebs: { summary: "split webs around one another" },
  rematerialization: {
    summary: "what is recomputed",
    choices: ["none", "constants", "expressions"],
  },
  removeDeadStores: { summary: "store only where a load may follow" },
  slots: { summary: "how slots are shared", choices: ["extents", "colouring", "coalescing"] },
  incremental: { summary: "rebuild only what changed between rounds" },
  local: {
    summary: "the local pass before the graph",
    choices: ["none", "backward", "forward", "supertrace", "supertrace-renaming"],
  },
  global: { summary: "the allocator for what is not local", choices: GLOBAL_ALLOCATORS },
};

const COMMON_OPTIONS = ["allocator", "backend", "edgeCounts"];
export const OPTION_NAMES = [
  ...COMMON_OPTIONS,
  ...Object.keys(TREE_OPTIONS),
  ...Object.keys(GRAPH_OPTIONS),
];

/** The options of one family that are set, validated. One of the other family is an error. */
export function pickOptions(
  allocator: string,
  isTree: boolean,
  given: AllocatorOptions,
): AllocatorOptions {
  const own: Record<string, OptionInfo | undefined> = isTree ? TREE_OPTIONS : GRAPH_OPTIONS;
  const others = isTree ? GRAPH_OPTIONS : TREE_OPTIONS;
  const picked: Record<string, unknown> = {};
  for (const key in given) {
    const value: unknown = given[key as keyof AllocatorOptions];
    if (value === undefined) continue;
    if (Object.hasOwn(others, key))
      throw invalidOption(`the option ${key} does not apply to ${allocator}`);
    if (COMMON_OPTIONS.includes(key)) continue;
    if (!Object.hasOwn(own, key))
      throw invalidOption(`unknown option ${key}${didYouMean(key, OPTION_NAMES)}`);
    const choices: readonly unknown[] = own[key]?.choices ?? [true, false];
    if (!choices.includes(value) && !(key === "trees" && Array.isArray(value))) {
      throw invalidOption(
        `${String(value)} is unknown for ${key}; choose from ${choices.join(", ")}`,
      );
    }
    picked[key] = value;
  }
  return picked;
}

export function checkCombination(options: GraphOptions): void {
  const { colouring, coalescing, spilling } = options;
  const needsSimplify =
    options.bestOfThree || ["iterated", "optimistic", "extended"].includes(coalescing);
  if (needsSimplify && colouring !== "simplify") {
    throw invalidOption(
      `${options.bestOfThree ? "bestOfThree" : `${coalescing} coalescing`} needs the colouring simplify`,
    );
  }
  const needsGraph =
    coalescing !== "none" || options.tryHard || options.recolourSpills || options.splitWebs;
  if (colouring === "intervals" && (needsGraph || spilling !== "everywhere")) {
    throw invalidOption("linear scan has no graph in which to coalesce, recolour or spill in part");
  }
}
