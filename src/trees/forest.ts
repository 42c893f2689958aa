import { NONE } from "../../assembly/encoding";
import type { ControlFlow } from "../analysis/control-flow";
import { invalidOption, type TreeallocError } from "../errors";
import type { FlatFunction } from "../ir/flat";
import type { Block } from "../ir/model";
import { scratch } from "../support/arena";
import { FORMATIONS, type TreeKind } from "./formation";

/** The parent of each block, or `null` for a root. Any block may be the parent of any other. */
export type Forest = readonly (Block | null)[];

export interface OrderedForest {
  readonly parent: Int32Array;
  /** Parents come before their children. It is empty where reverse postorder will do. */
  readonly scanOrder: Int32Array;
}

const REVERSE_POSTORDER = new Int32Array(0);

function invalid(cause: string): TreeallocError {
  return invalidOption(`the forest ${cause}`);
}

function readParents(forest: Forest, blockCount: number): Int32Array {
  if (forest.length !== blockCount) {
    throw invalid(`has ${forest.length} entries for ${blockCount} blocks`);
  }
  return Int32Array.from(forest, (parent, block) => {
    if (parent === null) return NONE;
    if (Number.isInteger(parent) && parent >= 0 && parent < blockCount) return parent;
    throw invalid(`gives block ${block} the parent ${parent}, which is neither a block nor null`);
  });
}

function parentsFirst(parent: Int32Array, order: Int32Array): Int32Array {
  const scanOrder = scratch.ints(order.length);
  const reachedFrom = scratch.ints(order.length, NONE);
  let placed = 0;
  for (const start of order) {
    const chain = [];
    let block = start;
    for (; block !== NONE && reachedFrom[block] === NONE; block = parent[block]) {
      reachedFrom[block] = start;
      chain.push(block);
    }
    if (block !== NONE && reachedFrom[block] === start) {
      throw invalid(`makes block ${block} its own ancestor`);
    }
    while (chain.length > 0) scanOrder[placed++] = chain.pop() as number;
  }
  return scanOrder;
}

export function formForest(
  flat: FlatFunction,
  flow: ControlFlow,
  trees: TreeKind | Forest,
): OrderedForest {
  if (typeof trees !== "string") {
    const parent = readParents(trees, flat.terminator.length);
    return { parent, scanOrder: parentsFirst(parent, flow.order) };
  }
  if (!Object.hasOwn(FORMATIONS, trees)) {
    throw invalid(`kind ${trees} is unknown; choose from ${Object.keys(FORMATIONS).join(", ")}`);
  }
  // In every built-in forest a parent precedes its children in reverse postorder.
  return { parent: FORMATIONS[trees](flat, flow), scanOrder: REVERSE_POSTORDER };
}
