// Liveness of physical registers. A live one is blocked: no value may be put there.

import { Ints, newInts, NO_INTS } from "kernel-platform";
import { NONE } from "../encoding";
import { order, rank } from "../flow/order";
import {
  blockCount,
  edgeEnd,
  edgeSource,
  edgeTarget,
  firstEdge,
  incomingEdges,
  incomingStart,
} from "../function";
import { Worklist } from "../worklist";

export let physicalLiveIn: Ints = NO_INTS;
let killed: Ints = NO_INTS;

export function beginPhysicalFacts(): void {
  physicalLiveIn = newInts(blockCount);
  killed = newInts(blockCount);
}

export function notePhysical(block: i32, reads: i32, kills: i32): void {
  physicalLiveIn[block] |= reads & ~killed[block];
  killed[block] |= kills;
}

export function physicalLiveOut(block: i32): i32 {
  let live = 0;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    live |= physicalLiveIn[edgeTarget[edge]];
  }
  return live;
}

export function solvePhysicalLiveness(): void {
  const worklist = new Worklist(blockCount);
  for (let block = 0; block < blockCount; block++) {
    if (physicalLiveIn[block] != 0) worklist.add(rank[block]);
  }
  for (let position = worklist.take(); position != NONE; position = worklist.take()) {
    const block = order[position];
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const source = edgeSource[incomingEdges[index]];
      const arriving = physicalLiveIn[block] & ~killed[source] & ~physicalLiveIn[source];
      physicalLiveIn[source] |= arriving;
      if (arriving != 0) worklist.add(rank[source]);
    }
  }
}
