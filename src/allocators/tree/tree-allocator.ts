// Tree register allocation (Rong, 2009): form the trees here, and colour them in assembly/tree/.

import { expectSuccess } from "../../backend/job";
import { type Forest, formForest } from "../../trees/forest";
import type { TreeKind } from "../../trees/formation";
import type { Allocator } from "../allocator";

export interface TreeOptions {
  /** A built-in way to form trees, or a forest of your own. Any forest gives correct code. */
  readonly trees: TreeKind | Forest;
  /**
   * Whether a lifetime that begins at a block's entry prefers the register that its value has in
   * a predecessor or in another tree. The paper colours each tree without such hints.
   */
  readonly neighbourHints: boolean;
  /** Whether values that copies, ties and block arguments link are one wherever they do not conflict. */
  readonly joinValues?: boolean;
}

export function treeAllocator({ trees, neighbourHints, joinValues }: TreeOptions): Allocator {
  const begin: Allocator["begin"] = ({ fn, flow, backend }) => {
    const forest = formForest(fn.flat, flow, trees);
    const parents = backend.ints(forest.parent);
    const scanOrder = backend.ints(forest.scanOrder);
    const hints = neighbourHints ? 1 : 0;
    return {
      placeBank: () =>
        expectSuccess(backend, fn, backend.kernels.scanTrees(parents, scanOrder, hints)),
    };
  };
  return { placesTuples: false, joinsValues: joinValues, begin };
}
