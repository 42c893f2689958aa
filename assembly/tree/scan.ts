// The walk over the forest.

import { Ints, markMemory, newUnsetInts, ReadonlyInts, releaseMemory } from "kernel-platform";
import { findNextUses, isActive } from "../analysis";
import { NONE, SUCCESS } from "../encoding";
import {
  anyEdgeIsRigid,
  blockCount,
  failure,
  firstInstruction,
  hasParameters,
  solePredecessor,
  terminator,
  throws,
} from "../model";
import { beginPlacement, requestCapacity, resetClaims } from "../placement";
import { resetAdmission } from "./admission";
import { weighCalls } from "./calls";
import { resetCandidates } from "./candidates";
import { budget, resetChoices } from "./choice";
import { connectEdges } from "./edges";
import { chooseEntry, inheritArrival, inheritExit } from "./entry";
import { resetInstructionScan, scanInstruction } from "./instruction";
import { measureLoops } from "./loop-needs";
import { makePlan } from "./plan/plan";
import { findPreferences, followLoopHeader } from "./preferences";
import { isIdle, scanQuickly } from "./quick";
import { beginBlock, resetRegisters } from "./registers";
import {
  arrivalState,
  jumpState,
  planRigidEdges,
  saveForHandlers,
  scanIndirectJump,
} from "./rigid-edges";
import { exitOf, recordEmptyExit, recordEntry, recordExit, resetStates, straysIn } from "./states";

function scanBlock(block: i32): void {
  const last = terminator[block];
  const isPlain = !anyEdgeIsRigid || (jumpState[block] == NONE && !throws(block));
  for (
    let instruction = firstInstruction[block], end = isPlain ? last + 1 : last;
    instruction < end;
    instruction++
  ) {
    if (isIdle(instruction) || scanQuickly(instruction)) continue;
    scanInstruction(instruction, false);
    if (failure != SUCCESS) return;
  }
  if (isPlain) return;
  if (jumpState[block] != NONE) {
    scanIndirectJump(last);
  } else {
    saveForHandlers();
    scanInstruction(last, true);
  }
}

function prepare(hintsCrossTrees: bool): void {
  findNextUses();
  findPreferences(hintsCrossTrees);
  weighCalls();
  measureLoops();

  resetRegisters();
  resetStates();
  resetChoices();
  makePlan(hintsCrossTrees ? budget : 0);
  resetClaims();
  resetInstructionScan();
  resetCandidates();
  resetAdmission();
  planRigidEdges();
}

/** Colours the loaded bank. `scanOrder` has each block after its parent. */
export function colourForest(parents: Ints, scanOrder: ReadonlyInts, hintsCrossTrees: bool): void {
  beginPlacement();
  const mark = markMemory();
  const capacity = requestCapacity();
  prepare(hintsCrossTrees);
  const treeOf = newUnsetInts(blockCount);

  for (let position = 0; position < blockCount; position++) {
    const block = scanOrder[position];
    const parent = parents[block];
    treeOf[block] = parent == NONE ? block : treeOf[parent];
    if (!isActive[block]) {
      recordEmptyExit(block);
      continue;
    }
    beginBlock(block, treeOf[block]);
    followLoopHeader(treeOf);

    const isRigid = arrivalState[block] != NONE;
    const flowsFromParent = parent != NONE && solePredecessor(block) == parent && !isRigid;
    if (flowsFromParent && !hasParameters(block) && !straysIn(exitOf(parent))) {
      inheritExit(parent);
    } else {
      if (isRigid) inheritArrival(arrivalState[block]);
      else chooseEntry(parent);
      recordEntry();
      followLoopHeader(treeOf);
    }

    scanBlock(block);
    if (failure != SUCCESS) return;
    recordExit();
  }
  connectEdges();
  // Only the placement outlives the scan, and it lies before the mark unless it has grown.
  if (requestCapacity() == capacity) releaseMemory(mark);
}
