// How often each block runs in one call, after Wu and Larus. Each loop is solved once, relative
// to its header and with its inner loops collapsed, so the work does not grow with nesting.

import { leavesLoop } from "../../assembly/loop-exit";
import { EXCEPTION_EDGE, NONE } from "../../assembly/encoding";
import type { FlatFunction } from "../ir/flat";
import { scratch } from "../support/arena";
import type { Loops } from "./loops";
import type { BlockOrder } from "./order";

const LOOP_EXIT_WEIGHT = 1 / 9;
const EXCEPTION_WEIGHT = 1e-4;
/** An endless loop counts as this many trips. */
const MAX_TRIPS = 1e6;
/** Deep nests saturate here, far from overflow in any sum of costs. */
const MAX_FREQUENCY = 1e30;

/** The chance of each edge once its source has run, from the given weights or else estimated. */
export function edgeProbabilities(flat: FlatFunction, loops: Loops): Float64Array {
  const { firstEdge, edgeEnd, edgeTarget, edgeKind } = flat;
  const given = flat.tables.edgeWeights;
  const probability = scratch.floats(edgeTarget.length);
  for (let block = 0; block < firstEdge.length; block++) {
    const first = firstEdge[block];
    const end = edgeEnd[block];
    let total = 0;
    for (let edge = first; edge < end; edge++) {
      let weight = given[edge];
      if (weight === NONE) {
        const exits = leavesLoop(loops.header, loops.depth, block, edgeTarget[edge]);
        weight =
          edgeKind[edge] === EXCEPTION_EDGE ? EXCEPTION_WEIGHT : exits ? LOOP_EXIT_WEIGHT : 1;
      }
      total += probability[edge] = Math.min(weight, MAX_FREQUENCY);
    }
    for (let edge = first; edge < end; edge++) {
      probability[edge] = total > 0 ? probability[edge] / total : 1 / (end - first);
    }
  }
  return probability;
}

/** How often `block` runs for each run of the outermost header that it is linked to so far. */
function relativeFrequency(scale: Float64Array, relativeTo: Int32Array, block: number): number {
  let product = 1;
  for (; relativeTo[block] !== NONE; block = relativeTo[block]) {
    const above = relativeTo[block];
    if (relativeTo[above] !== NONE) {
      scale[block] = Math.min(scale[block] * scale[above], MAX_FREQUENCY);
      relativeTo[block] = relativeTo[above];
    }
    product = Math.min(product * scale[block], MAX_FREQUENCY);
  }
  return product;
}

export function blockFrequencies(
  flat: FlatFunction,
  { order, rank }: BlockOrder,
  loops: Loops,
  probability: Float64Array,
): Float64Array {
  const { edgeSource, incomingStart, incomingEdges } = flat;
  const { firstEntering, nextEntering } = loops;
  // The function as a whole is one more loop, whose header is the index after the last block.
  const whole = order.length;
  const firstMember = scratch.ints(whole + 1, NONE);
  const nextMember = scratch.ints(whole);
  const relativeTo = scratch.ints(whole + 1, NONE);
  const scale = scratch.floats(whole + 1);

  for (let position = whole - 1; position >= -1; position--) {
    const header = position < 0 ? whole : order[position];
    for (let member = firstMember[header]; member !== NONE; member = nextMember[member]) {
      let entries = member === 0 ? 1 : 0;
      for (let edge = firstEntering[member]; edge !== NONE; edge = nextEntering[edge]) {
        entries += probability[edge] * relativeFrequency(scale, relativeTo, edgeSource[edge]);
      }
      scale[member] *= entries;
      relativeTo[member] = header;
    }
    if (header === whole) break;

    let repeats = 0;
    if (loops.header[header] === header) {
      for (let index = incomingStart[header]; index < incomingStart[header + 1]; index++) {
        const edge = incomingEdges[index];
        if (rank[edgeSource[edge]] < position) continue;
        repeats += probability[edge] * relativeFrequency(scale, relativeTo, edgeSource[edge]);
      }
    }
    scale[header] = 1 / Math.max(1 - repeats, 1 / MAX_TRIPS);
    const outer = loops.enclosing[header] === NONE ? whole : loops.enclosing[header];
    nextMember[header] = firstMember[outer];
    firstMember[outer] = header;
  }

  const frequency = scratch.floats(whole);
  for (let block = 0; block < whole; block++) {
    frequency[block] = relativeFrequency(scale, relativeTo, block);
  }
  return frequency;
}
