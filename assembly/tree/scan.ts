// Colouring (Rong, section 3.2): one scan down each tree, with no interference graph.
//
// A block starts from the registers that its parent ended with, so a lifetime is a subtree, and a
// variable has as many lifetimes as the forest cuts it into. When registers run out, the value with
// the furthest next use is spilled along the current path only, and is coloured again at its next
// read. With two registers:
//
//     a = ...            r0 = ...
//     b = ...            r1 = ...
//                        store r0          a is read last
//     c = ...            r0 = ...
//     use b, c           use r1, r0
//                        r0 = load
//     use a              use r0
//
// Where the two ends of an edge disagree, edges.ts connects the dataflow.

import { Ints, markMemory, newUnsetInts, releaseMemory } from "kernel-platform";
import { failure } from "../model/bank";
import { resetClaims } from "../placement/claims";
import { NONE, SUCCESS } from "../encoding";
import {
  anyEdgeIsRigid,
  blockCount,
  firstInstruction,
  hasParameters,
  solePredecessor,
  terminator,
  throws,
} from "../model/function";
import { isActive } from "../analysis/liveness/liveness";
import { findNextUses } from "../analysis/next-use/next-use";
import { beginPlacement, requests } from "../placement/placement";
import { weighCalls } from "./calls";
import { resetCandidates } from "./candidates";
import { resetChoices } from "./choice";
import { connectEdges } from "./edges";
import { chooseEntry, inheritArrival, inheritExit, resetEntries, straysLeft } from "./entry";
import { resetInstructionScan, scanInstruction } from "./instruction";
import { measureLoops } from "./loop-needs";
import { findPreferences, followLoopHeader } from "./preferences";
import { isIdle, scanQuickly } from "./quick";
import { beginBlock, resetRegisters, strays } from "./registers";
import {
  arrivalState,
  jumpState,
  planRigidEdges,
  saveForHandlers,
  scanIndirectJump,
} from "./rigid-edges";
import { EMPTY_STATE, entryState, exitState, recordState, resetStates } from "./states";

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
  resetClaims();
  resetInstructionScan();
  resetCandidates();
  resetEntries();
  planRigidEdges();
}

/** Colours the loaded bank. `scanOrder` has each block after its parent. */
export function colourForest(parents: Ints, scanOrder: Ints, hintsCrossTrees: bool): void {
  beginPlacement();
  const mark = markMemory();
  const capacity = requests.items.length;
  prepare(hintsCrossTrees);
  const treeOf = newUnsetInts(blockCount);

  for (let position = 0; position < blockCount; position++) {
    const block = scanOrder[position];
    const parent = parents[block];
    treeOf[block] = parent == NONE ? block : treeOf[parent];
    if (!isActive[block]) {
      exitState[block] = EMPTY_STATE;
      continue;
    }
    beginBlock(block, treeOf[block]);
    followLoopHeader(treeOf);

    const isRigid = arrivalState[block] != NONE;
    const flowsFromParent = parent != NONE && solePredecessor(block) == parent && !isRigid;
    if (flowsFromParent && !hasParameters(block) && !straysLeft[parent]) {
      inheritExit(parent);
    } else {
      if (isRigid) inheritArrival(arrivalState[block]);
      else chooseEntry(parent);
      entryState[block] = recordState();
      followLoopHeader(treeOf);
    }

    scanBlock(block);
    if (failure != SUCCESS) return;
    exitState[block] = recordState();
    straysLeft[block] = strays;
  }
  connectEdges();
  // Only the placement outlives the scan, and it lies before the mark unless it has grown.
  if (requests.items.length == capacity) releaseMemory(mark);
}
