// How often each block runs in one call, after Wu and Larus. Each loop is solved once, relative
// to its header and with its inner loops collapsed, so the work does not grow with nesting.

import {
  Floats,
  floatsFrom,
  Ints,
  markMemory,
  newFloats,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
  ReadonlyFloats,
  releaseMemory,
  writableFloats,
} from "kernel-platform";
import { EXCEPTION_EDGE, NONE } from "../../encoding";
import {
  blockCount,
  edgeEnd,
  edgeKind,
  edgeSource,
  firstEdge,
  incomingEdges,
  incomingStart,
} from "../../model";
import { enclosingLoop, firstEntering, leavesLoop, loopHeader, nextEntering } from "./loops";
import { order, rank } from "./order";

const LOOP_EXIT_WEIGHT: f64 = 1.0 / 9.0;
const EXCEPTION_WEIGHT: f64 = 1e-4;
/** Even an endless loop is taken to be left with this chance. */
const LEAST_EXIT_CHANCE: f64 = 1e-6;
/** Deep nests saturate here, far from overflow in any sum of costs. */
const MAX_FREQUENCY: f64 = 1e30;

/** By edge: its chance once its source has run. */
export let probability: Floats = NO_FLOATS;
/** The expected runs in one call, by block and by edge. */
export let frequency: ReadonlyFloats = NO_FLOATS;
export let edgeFrequency: ReadonlyFloats = NO_FLOATS;
/** Both in one array, the blocks first. */
export let siteFrequency: ReadonlyFloats = NO_FLOATS;

/** A block runs `scale` times for each run of the header that it is `relativeTo`. */
let scale: Floats = NO_FLOATS;
let relativeTo: Ints = NO_INTS;

function saturated(amount: f64): f64 {
  return amount < MAX_FREQUENCY ? amount : MAX_FREQUENCY;
}

function estimatedWeight(edge: i32): f64 {
  if (edgeKind[edge] == EXCEPTION_EDGE) return EXCEPTION_WEIGHT;
  return leavesLoop(edge) ? LOOP_EXIT_WEIGHT : 1;
}

function findProbabilities(weights: Floats): void {
  const edges = edgeSource.length;
  const totals = newFloats(blockCount);

  for (let edge = 0; edge < edges; edge++) {
    probability[edge] = weights[edge] < 0 ? estimatedWeight(edge) : saturated(weights[edge]);
    totals[edgeSource[edge]] += probability[edge];
  }
  for (let edge = 0; edge < edges; edge++) {
    const block = edgeSource[edge];
    const siblings: f64 = edgeEnd[block] - firstEdge[block];
    probability[edge] = totals[block] > 0 ? probability[edge] / totals[block] : 1 / siblings;
  }
}

/** How often a block runs for each run of the outermost header that it is linked to so far. */
function relativeFrequency(block: i32): f64 {
  let product: f64 = 1;
  for (; relativeTo[block] != NONE; block = relativeTo[block]) {
    const above = relativeTo[block];
    if (relativeTo[above] != NONE) {
      scale[block] = saturated(scale[block] * scale[above]);
      relativeTo[block] = relativeTo[above];
    }
    product = saturated(product * scale[block]);
  }
  return product;
}

function linkMember(member: i32, header: i32): void {
  let entries: f64 = member == 0 ? 1 : 0;
  for (let edge = firstEntering[member]; edge != NONE; edge = nextEntering[edge]) {
    entries += probability[edge] * relativeFrequency(edgeSource[edge]);
  }
  scale[member] *= entries;
  relativeTo[member] = header;
}

function expectedTrips(header: i32): f64 {
  let exitChance: f64 = 1;
  for (let index = incomingStart[header]; index < incomingStart[header + 1]; index++) {
    const source = edgeSource[incomingEdges[index]];
    if (rank[source] < rank[header]) continue;
    exitChance -= probability[incomingEdges[index]] * relativeFrequency(source);
  }
  return 1 / (exitChance > LEAST_EXIT_CHANCE ? exitChance : LEAST_EXIT_CHANCE);
}

/** `weights` has a negative number for each edge whose weight is to be estimated. */
export function findFrequencies(weights: Floats): void {
  probability = newFloats(edgeSource.length);
  frequency = siteFrequency = newFloats(blockCount + edgeSource.length);
  edgeFrequency = floatsFrom(writableFloats(siteFrequency), blockCount);
  const mark = markMemory();
  findProbabilities(weights);

  // The function as a whole is one more loop, whose header is the index after the last block.
  const whole = blockCount;
  const firstMember = newNones(whole + 1);
  const nextMember = newUnsetInts(whole);
  relativeTo = newNones(whole + 1);
  scale = newFloats(whole + 1);
  for (let position = whole - 1; position >= -1; position--) {
    const header = position < 0 ? whole : order[position];
    for (let member = firstMember[header]; member != NONE; member = nextMember[member]) {
      linkMember(member, header);
    }
    if (header == whole) break;
    scale[header] = loopHeader[header] == header ? expectedTrips(header) : 1;
    const outer = enclosingLoop[header] == NONE ? whole : enclosingLoop[header];
    nextMember[header] = firstMember[outer];
    firstMember[outer] = header;
  }

  for (let block = 0; block < blockCount; block++)
    writableFloats(frequency)[block] = relativeFrequency(block);
  for (let edge = 0; edge < edgeSource.length; edge++) {
    writableFloats(edgeFrequency)[edge] = frequency[edgeSource[edge]] * probability[edge];
  }
  releaseMemory(mark);
}
