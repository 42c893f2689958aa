// Liveness of physical registers. A live one is blocked: no value may be put there.

import { Ints, newInts, NO_INTS } from "kernel-platform";
import { clobbersOf } from "./bank";
import { EXCEPTION_EDGE, NONE } from "./encoding";
import {
  blockCount,
  edgeEnd,
  edgeKind,
  edgeSource,
  edgeTarget,
  firstEdge,
  firstInstruction,
  incomingEdges,
  incomingStart,
  order,
  rank,
  terminator,
} from "./function";
import { blockedIn, blockedOut, physicalReads, physicalWrites } from "./mentions";
import { Worklist } from "./worklist";

export let physicalLiveIn: Ints = NO_INTS;

function blockLiveRegisters(block: i32): i32 {
  let live = 0;
  let liveInHandlers = 0;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    live |= physicalLiveIn[edgeTarget[edge]];
    if (edgeKind[edge] == EXCEPTION_EDGE) liveInHandlers |= physicalLiveIn[edgeTarget[edge]];
  }
  for (let instruction = terminator[block]; instruction >= firstInstruction[block]; instruction--) {
    if (live != 0) {
      blockedOut[instruction] |= live;
      live = ((live & ~physicalWrites[instruction]) | liveInHandlers) & ~clobbersOf(instruction);
      liveInHandlers = 0;
      blockedIn[instruction] |= live;
    }
    live |= physicalReads[instruction];
  }
  return live;
}

export function blockPhysicalRegisters(): void {
  physicalLiveIn = newInts(blockCount);
  const worklist = new Worklist(blockCount);
  for (let position = 0; position < blockCount; position++) worklist.add(position);
  for (let position = worklist.take(); position != NONE; position = worklist.take()) {
    const block = order[position];
    const live = blockLiveRegisters(block);
    if (live == physicalLiveIn[block]) continue;
    physicalLiveIn[block] = live;
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      worklist.add(rank[edgeSource[incomingEdges[index]]]);
    }
  }
}
