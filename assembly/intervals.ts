// Sorting by small keys, and packing intervals into as few bins as can hold them.

import { Ints, newInts, newUnsetInts, NO_INTS } from "kernel-platform";

/** After `sortByKey`: where the items of each key begin, and their count last. */
export let keyStart: Ints = NO_INTS;

/** A stable counting sort. `keys` is by item, and each is below `keyCount`. */
export function sortByKey(items: Ints, keys: Ints, keyCount: i32): Ints {
  const count = items.length;
  const start = newInts(keyCount + 1);
  const sorted = newUnsetInts(count);
  for (let index = 0; index < count; index++) start[keys[items[index]]]++;
  for (let key = 0, total = 0; key <= keyCount; key++) {
    total += start[key];
    start[key] = total;
  }
  for (let index = count - 1; index >= 0; index--) {
    const item = items[index];
    const place = start[keys[item]] - 1;
    start[keys[item]] = place;
    sorted[place] = item;
  }
  keyStart = start;
  return sorted;
}

/**
 * Gives each item a bin in `binOf`, from `firstBin` on, that it shares with none whose interval
 * meets its own. Both lists have the same items, by `first` and by `last`. Returns the next unused bin.
 */
export function packIntervals(
  byFirst: Ints,
  byLast: Ints,
  first: Ints,
  last: Ints,
  binOf: Ints,
  firstBin: i32,
): i32 {
  let nextBin = firstBin;
  for (let index = 0, ended = 0; index < byFirst.length; index++) {
    const item = byFirst[index];
    const earliest = byLast[ended];
    if (last[earliest] < first[item]) {
      binOf[item] = binOf[earliest];
      ended++;
    } else {
      binOf[item] = nextBin;
      nextBin++;
    }
  }
  return nextBin;
}
