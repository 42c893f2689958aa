// The transfers between their final locations, in the order in which the rewriter takes them.
// Those of one moment go into memory first and come out of it last, which seldom leaves any to untangle.

import {
  Ints,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  toInt,
  writable,
} from "kernel-platform";
import { leavingDefinitions, recomputeWith } from "../analysis";
import {
  EXPRESSIONS,
  FIRST_SLOT,
  NONE,
  PARALLEL_TRANSFERS,
  STAGE_BITS,
  STORES_OF_RESULTS,
  TRANSFER_DESTINATION,
  TRANSFER_IN_USE,
  TRANSFER_MOMENT,
  TRANSFER_SITE,
  TRANSFER_SOURCE,
  TRANSFER_VALUE,
  TRANSFER_WORDS,
} from "../encoding";
import {
  edgeTarget,
  instructionCount,
  mentionInstruction,
  mentionValue,
  originOf,
  sizeOf,
} from "../model";
import { IntList } from "../support";
import {
  MEMORY,
  MEMORY_UNLESS_SAVED,
  mentionLocation,
  REQUEST_DESTINATION,
  REQUEST_IN_USE,
  REQUEST_NEW_VALUE,
  REQUEST_POINT,
  REQUEST_SOURCE,
  REQUEST_VALUE,
  REQUEST_WORDS,
  requests,
  siteOf,
} from "./placement";
import { slotOf } from "./slots";
import { isStoredEarly, placeStores, storesResult } from "./stores";

const STORES: i32 = 0;
const MOVES: i32 = 1;
const LOADS: i32 = 2;
const RECOMPUTATIONS: i32 = 3;

/** See TRANSFER_WORDS. */
export let transfers: ReadonlyInts = NO_INTS;

/** By point: the offset after the place of its next transfer. Each point is filled from its end. */
let pointEnd: Ints = NO_INTS;

function locate(value: i32, place: i32): i32 {
  if (place >= 0) return place;
  return slotOf[value] == NONE ? ~recomputeWith[value] : FIRST_SLOT + slotOf[value];
}

function prepend(
  point: i32,
  stage: i32,
  value: i32,
  source: i32,
  destination: i32,
  inUse: i32,
): void {
  const at = pointEnd[point] - TRANSFER_WORDS;
  pointEnd[point] = at;
  writable(transfers)[at + TRANSFER_MOMENT] = (point << STAGE_BITS) | stage;
  writable(transfers)[at + TRANSFER_SITE] = siteOf(point);
  writable(transfers)[at + TRANSFER_VALUE] = originOf(value);
  writable(transfers)[at + TRANSFER_SOURCE] = source;
  writable(transfers)[at + TRANSFER_DESTINATION] = destination;
  writable(transfers)[at + TRANSFER_IN_USE] = inUse;
}

/** Links the requests that move anything into a list for each kind, last first, and counts them by point. */
function sortRequests(latest: Ints, earlier: Ints): void {
  const items = requests.items;
  for (let at = 0, index = 0, end = requests.length; at < end; at += REQUEST_WORDS, index++) {
    const value = items[at + REQUEST_VALUE];
    const source = items[at + REQUEST_SOURCE];
    const destination = items[at + REQUEST_DESTINATION];
    if (destination == MEMORY_UNLESS_SAVED && isStoredEarly(value)) continue;
    const kind =
      destination < 0 ? STORES : source >= 0 ? MOVES : source == MEMORY ? LOADS : RECOMPUTATIONS;
    const isIdle =
      kind <= MOVES && locate(value, source) == locate(items[at + REQUEST_NEW_VALUE], destination);
    if (isIdle) continue;
    earlier[index] = latest[kind];
    latest[kind] = index;
    pointEnd[items[at + REQUEST_POINT]] += TRANSFER_WORDS;
  }
}

function prependRequest(at: i32, kind: i32): void {
  const items = requests.items;
  const point = items[at + REQUEST_POINT];
  const value = items[at + REQUEST_VALUE];
  const newValue = items[at + REQUEST_NEW_VALUE];
  const source = locate(value, items[at + REQUEST_SOURCE]);
  const destination = locate(newValue, items[at + REQUEST_DESTINATION]);
  if (kind == RECOMPUTATIONS) prepend(point, EXPRESSIONS, value, source, destination, newValue);
  else {
    // The families of an argument and its parameter may differ in size.
    const moved = sizeOf(newValue) < sizeOf(value) ? newValue : value;
    prepend(point, PARALLEL_TRANSFERS, moved, source, destination, items[at + REQUEST_IN_USE]);
  }
}

export function orderTransfers(): void {
  if (requests.length == 0) {
    transfers = newInts(0);
    return;
  }
  placeStores();
  const points = instructionCount + edgeTarget.length;
  const latest = newNones(RECOMPUTATIONS + 1);
  const earlier = newUnsetInts(toInt(requests.length / REQUEST_WORDS));
  const storedResults = new IntList(leavingDefinitions.length);
  pointEnd = newInts(points);
  sortRequests(latest, earlier);
  for (let index = 0; index < leavingDefinitions.length; index++) {
    if (!storesResult(leavingDefinitions[index])) continue;
    storedResults.push(leavingDefinitions[index]);
    pointEnd[mentionInstruction[leavingDefinitions[index]] + 1] += TRANSFER_WORDS;
  }
  let total = 0;
  for (let point = 0; point < points; point++) {
    total += pointEnd[point];
    pointEnd[point] = total;
  }

  transfers = newUnsetInts(total);
  for (let kind = RECOMPUTATIONS; kind >= STORES; kind--) {
    for (let index = latest[kind]; index != NONE; index = earlier[index]) {
      prependRequest(index * REQUEST_WORDS, kind);
    }
  }
  while (storedResults.length > 0) {
    const result = storedResults.pop();
    const value = mentionValue[result];
    const point = mentionInstruction[result] + 1;
    prepend(
      point,
      STORES_OF_RESULTS,
      value,
      mentionLocation[result],
      FIRST_SLOT + slotOf[value],
      -1,
    );
  }
}
