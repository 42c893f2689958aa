// Liveness of physical registers. A live one is blocked: no value may be put there.
// The same walk finds what each instruction destroys, and the next one that destroys anything.

import { Ints, newInts, newUnsetInts, NO_INTS, ReadonlyInts, writable } from "kernel-platform";
import { CALL, CLOBBER_SHIFT, EXCEPTION_EDGE, NONE } from "../../encoding";
import {
  addEffects,
  blockCount,
  calleeSaved,
  clobbersFor,
  contestedAt,
  edgeKind,
  edgeSource,
  firstInstruction,
  hasEffects,
  hasPhysicalOperands,
  incomingEdges,
  incomingStart,
  instructionCount,
  instructionFacts,
  offered,
  physicalReads,
  physicalWrites,
  terminator,
} from "../../model";
import { Worklist } from "../../support";
import { order, rank } from "../flow/order";
import { isActive } from "./liveness";

export let physicalLiveIn: ReadonlyInts = NO_INTS;
/** By instruction of an active block: the first call at or after it in the block, or else one past the terminator. */
export let nextCall: ReadonlyInts = NO_INTS;
/** Likewise, the first one that needs particular registers. */
export let nextContest: ReadonlyInts = NO_INTS;
/** By active block. A call, to this bank, is whatever leaves only callee-saved registers. */
export let callCount: ReadonlyInts = NO_INTS;

/** The registers that physical operands need after a block: in its handlers, and on its other edges. */
let handlersNeed: Ints = NO_INTS;
let physicalLiveOut: Ints = NO_INTS;

/** Returns the registers that are live into the block. It may be walked again with more live out of it. */
function walkBlock(block: i32): i32 {
  const last = terminator[block];
  let needed = physicalLiveOut[block] | handlersNeed[block];
  let calls = 0;
  let call = last + 1;
  let contest = last + 1;
  for (
    let instruction = last, first = firstInstruction[block];
    instruction >= first;
    instruction--
  ) {
    const facts = instructionFacts[instruction];
    if ((facts & (CALL | (-1 << CLOBBER_SHIFT))) | needed | (hasEffects(instruction) ? 1 : 0)) {
      const writes = physicalWrites(instruction);
      const clobbers = clobbersFor(facts);
      // Results do not reach a handler, so they neither meet its needs nor stand in their way.
      const after = (instruction == last ? physicalLiveOut[block] : needed) | writes;
      needed &= ~clobbers & (~writes | (instruction == last ? handlersNeed[block] : 0));
      needed |= physicalReads(instruction);
      addEffects(instruction, needed, after, writes | clobbers, clobbers);
      contest = contestedAt(instruction) != 0 ? instruction : contest;
      if (clobbers & offered && !(offered & ~calleeSaved & ~clobbers)) {
        call = instruction;
        calls++;
      }
    }
    writable(nextCall)[instruction] = call;
    writable(nextContest)[instruction] = contest;
  }
  writable(callCount)[block] = calls;
  return needed;
}

/** Few physical registers are live across an edge, so few blocks come to the worklist. */
function visit(block: i32, worklist: Worklist): void {
  const needed = walkBlock(block);
  if (needed == physicalLiveIn[block]) return;
  writable(physicalLiveIn)[block] = needed;
  for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
    const source = edgeSource[incomingEdges[index]];
    const needs = edgeKind[incomingEdges[index]] == EXCEPTION_EDGE ? handlersNeed : physicalLiveOut;
    if (needed & ~needs[source]) worklist.add(rank[source]);
    needs[source] |= needed;
  }
}

export function solvePhysicalLiveness(): void {
  physicalLiveIn = newInts(blockCount);
  physicalLiveOut = newInts(blockCount);
  handlersNeed = newInts(blockCount);
  callCount = newInts(blockCount);
  nextCall = newUnsetInts(instructionCount);
  nextContest = newUnsetInts(instructionCount);
  const worklist = new Worklist(blockCount);
  for (let position = blockCount - 1; position >= 0; position--) {
    const block = order[position];
    if (isActive[block] | hasPhysicalOperands[block]) visit(block, worklist);
  }
  for (let position = worklist.take(); position != NONE; position = worklist.take()) {
    visit(order[position], worklist);
  }
}
