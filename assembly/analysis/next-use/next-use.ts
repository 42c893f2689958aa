// Next uses across blocks. rows.ts has those of all live values while few are in flight at once.
// Beyond that, lists.ts has those of the nearest values only.

import {
  countBits,
  lowestBit,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  writable,
} from "kernel-platform";
import { NONE } from "../../encoding";
import { offered, parameters, parameterStart } from "../../model";
import { fitsNextUseRows } from "../../support";
import { rank } from "../flow/order";
import { entryPressure, parameterIsLive } from "../liveness/chains";
import { live, rowWords } from "../liveness/fixpoint";
import { laneCount, laneOwner, seekOwners } from "../liveness/lanes";
import { activeBlocks, isDense } from "../liveness/liveness";
import {
  fillLists,
  listedOutlook,
  listedValue,
  listEnd,
  listStart,
  mergeLists,
  outlookInList,
  outlookInMergedLists,
} from "./lists";
import { remotenessOf } from "./outlook";
import { fillRows, lanesWithin, mergeRows, outlookInMergedRows, outlookInRow } from "./rows";

/** How many more values than there are registers count as near. */
const SPARE_ENTRIES: i32 = 3;

/** What `listNear` found. */
export let nearValue: ReadonlyInts = NO_INTS;
export let nearOutlook: ReadonlyInts = NO_INTS;
export let nearCount: i32 = 0;

let hasRows: bool = true;
let mergedBlock: i32 = NONE;

export function findNextUses(): void {
  const capacity = countBits(offered) + SPARE_ENTRIES;

  nearValue = newUnsetInts(capacity);
  nearOutlook = newUnsetInts(capacity);
  mergedBlock = NONE;
  hasRows = isDense && fitsNextUseRows(activeBlocks.length, laneCount);
  if (!hasRows) fillLists(capacity);
  else if (laneCount > 0) fillRows();
}

/** For a value that is live into the block, or is a live parameter of it. */
export function outlookAtEntry(block: i32, value: i32): i32 {
  return hasRows ? outlookInRow(block, value) : outlookInList(block, value);
}

function mergeSuccessors(block: i32): void {
  mergedBlock = block;
  if (hasRows) mergeRows(block);
  else mergeLists(block);
}

/** For a value that is live out of the block. */
export function remotenessAtExit(block: i32, value: i32): i32 {
  if (mergedBlock != block) mergeSuccessors(block);
  return remotenessOf(hasRows ? outlookInMergedRows(value) : outlookInMergedLists(value));
}

function addNear(value: i32, outlook: i32): void {
  let entry = nearCount;
  if (nearCount < nearValue.length) {
    nearCount++;
  } else {
    entry = 0;
    for (let other = 1; other < nearCount; other++) {
      entry = nearOutlook[other] > nearOutlook[entry] ? other : entry;
    }
    if (outlook >= nearOutlook[entry]) return;
  }
  writable(nearValue)[entry] = value;
  writable(nearOutlook)[entry] = outlook;
}

function listNearInRow(block: i32, horizon: i32): void {
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    if (parameterIsLive[index]) addNear(parameters[index], outlookInRow(block, parameters[index]));
  }
  if (horizon == 0) return;
  seekOwners(rank[block]);
  for (let word = 0; word << 5 < laneCount; word++) {
    const near = live[rank[block] * rowWords + word] & lanesWithin(block, word << 5, horizon);
    for (let rest = near; rest != 0; rest &= rest - 1) {
      const value = laneOwner[(word << 5) + lowestBit(rest)];
      addNear(value, outlookInRow(block, value));
    }
  }
}

/**
 * Lists, in no order, the nearest of a block's live parameters and of the values that are live into
 * it at a distance below `horizon`. Further ones may be listed too.
 */
export function listNear(block: i32, horizon: i32): void {
  nearCount = 0;
  if (hasRows) {
    if (entryPressure[block] > 0) listNearInRow(block, horizon);
    return;
  }
  for (let entry = listStart[block]; entry < listEnd[block]; entry++) {
    addNear(listedValue[entry], listedOutlook[entry]);
  }
}
