import { TreeallocError } from "../errors";
import type { Allocator } from "./allocator";
import { treeAllocator, type TreeOptions } from "./tree/tree-allocator";

interface Preset extends TreeOptions {
  readonly summary: string;
}

function paperTree(trees: TreeOptions["trees"], summary: string): Preset {
  return { trees, neighbourHints: false, summary };
}

const PRESETS = {
  tree: {
    trees: "spanning",
    neighbourHints: true,
    summary: "the default: a maximal spanning tree, with hints from neighbouring blocks",
  },
  "tree-blocks": paperTree("blocks", "every basic block is a tree"),
  "tree-ebb": paperTree("ebb", "every extended basic block is a tree"),
  "tree-linear": paperTree("linear", "one 1-ary tree in reverse postorder, as in linear scan"),
  "tree-dominator": paperTree("dominator", "the dominator tree, as in SSA-based allocation"),
  "tree-spanning": paperTree("spanning", "the maximal spanning tree of the control-flow graph"),
  "tree-loops": paperTree("loops", "a maximal spanning tree for each loop"),
} satisfies Record<string, Preset>;

export type AllocatorName = keyof typeof PRESETS;

/** Every allocator's name and a line about it, the default first. */
export function listAllocators(): { name: AllocatorName; summary: string }[] {
  return Object.entries(PRESETS).map(([name, { summary }]) => ({
    name: name as AllocatorName,
    summary,
  }));
}

/** A preset, with any of its options overridden. */
export function configureAllocator(
  name: AllocatorName,
  overrides: Partial<TreeOptions>,
): Allocator {
  if (!Object.hasOwn(PRESETS, name)) {
    const known = Object.keys(PRESETS).join(", ");
    throw new TreeallocError("invalid-option", `unknown allocator ${name}; choose from ${known}`);
  }
  const preset: Preset = PRESETS[name];
  return treeAllocator({
    trees: overrides.trees ?? preset.trees,
    neighbourHints: overrides.neighbourHints ?? preset.neighbourHints,
  });
}
