// The set of nodes that are live at one phase: as a list, and as a bit set to add to matrix rows.

import { Ints, newInts, newUnsetInts, NO_INTS } from "kernel-platform";
import { addToRow, GROUP_SHIFT, limitUsable, nodeCount, usable } from "../graph";

let liveList: Ints = NO_INTS;
let liveCount: i32 = 0;
/** By node: how many of its pieces are live, and its place in the list. */
let pieces: Ints = NO_INTS;
let placeInList: Ints = NO_INTS;
let liveBits: Ints = NO_INTS;
/** The groups of `liveBits` that have been touched since the set was last empty or tidied. */
let activeGroups: Ints = NO_INTS;
let activeCount: i32 = 0;
let isActiveGroup: Ints = NO_INTS;
/** Registers that every live node has lost already. */
let lostByAll: i32 = 0;

export function resetLiveNodes(): void {
  const groups = (nodeCount >> GROUP_SHIFT) + 1;
  liveList = newUnsetInts(nodeCount);
  pieces = newInts(nodeCount);
  placeInList = newUnsetInts(nodeCount);
  liveBits = newInts(4 * groups);
  activeGroups = newUnsetInts(groups);
  isActiveGroup = newInts(groups);
  liveCount = activeCount = lostByAll = 0;
}

/** Hides a live node from `interfereWithLive`, or shows it again. */
export function setVisible(node: i32, isVisible: bool): void {
  if (node < 0 || pieces[node] == 0) return;
  if (!isVisible) {
    liveBits[node >> 5] &= ~(1 << (node & 31));
    return;
  }
  liveBits[node >> 5] |= 1 << (node & 31);
  if (isActiveGroup[node >> GROUP_SHIFT]) return;
  isActiveGroup[node >> GROUP_SHIFT] = 1;
  activeGroups[activeCount++] = node >> GROUP_SHIFT;
}

/** Labels that are not nodes are ignored, here and below. */
export function enter(node: i32): void {
  if (node < 0) return;
  pieces[node]++;
  if (pieces[node] > 1) return;
  placeInList[node] = liveCount;
  liveList[liveCount++] = node;
  lostByAll &= ~usable[node];
  setVisible(node, true);
}

export function leave(node: i32): void {
  if (node < 0) return;
  if (pieces[node] == 1) {
    setVisible(node, false);
    liveCount--;
    const moved = liveList[liveCount];
    liveList[placeInList[node]] = moved;
    placeInList[moved] = placeInList[node];
  }
  pieces[node]--;
}

export function forbidToLive(registers: i32): void {
  if ((registers & ~lostByAll) == 0) return;
  lostByAll |= registers;
  for (let index = 0; index < liveCount; index++) limitUsable(liveList[index], ~registers);
}

/** Adds the live set to a node's row, 128 bits at a time. */
export function interfereWithLive(node: i32): void {
  for (let index = activeCount - 1; index >= 0; index--) {
    const group = activeGroups[index];
    const at = 4 * group;
    if (liveBits[at] | liveBits[at + 1] | liveBits[at + 2] | liveBits[at + 3]) {
      addToRow(node, liveBits, group);
    } else {
      isActiveGroup[group] = 0;
      activeCount--;
      activeGroups[index] = activeGroups[activeCount];
    }
  }
}
