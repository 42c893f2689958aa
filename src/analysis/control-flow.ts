import type { FlatFunction } from "../ir/flat";
import { blockFrequencies, edgeProbabilities } from "./frequencies";
import { findLoops, type Loops } from "./loops";
import { type BlockOrder, orderBlocks } from "./order";

/** What every allocator knows about a function's shape. The arrays live in the scratch arena. */
export interface ControlFlow {
  readonly search: BlockOrder;
  readonly loops: Loops;
  /** By edge. */
  readonly probability: Float64Array;
  /** By block: the expected runs in one call. */
  readonly frequency: Float64Array;
}

export function analyzeControlFlow(flat: FlatFunction): ControlFlow {
  const search = orderBlocks(flat);
  const loops = findLoops(flat, search);
  const probability = edgeProbabilities(flat, loops);
  const frequency = blockFrequencies(flat, search, loops, probability);
  return { search, loops, probability, frequency };
}
