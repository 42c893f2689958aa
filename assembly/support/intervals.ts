// Sorting by small keys, and packing intervals into as few bins as can hold them.

import {
  Ints,
  markMemory,
  newInts,
  newUnsetInts,
  ReadonlyInts,
  releaseMemory,
} from "kernel-platform";

/** The numbers below `count`. */
export function identity(count: i32): Ints {
  const numbers = newUnsetInts(count);
  for (let index = 0; index < count; index++) numbers[index] = index;
  return numbers;
}

function sortByInsertion(items: ReadonlyInts, keys: ReadonlyInts): Ints {
  const sorted = newUnsetInts(items.length);
  for (let index = 0; index < items.length; index++) {
    let place = index;
    for (; place > 0 && keys[sorted[place - 1]] > keys[items[index]]; place--)
      sorted[place] = sorted[place - 1];
    sorted[place] = items[index];
  }
  return sorted;
}

/** A stable sort, by counting unless the items are few for so many keys. `keys` is by item, and each is below `keyCount`. */
export function sortByKey(items: ReadonlyInts, keys: ReadonlyInts, keyCount: i32): Ints {
  const count = items.length;
  if (count < 1024 && count * count <= keyCount) return sortByInsertion(items, keys);
  const sorted = newUnsetInts(count);
  const mark = markMemory();
  const start = newInts(keyCount + 1);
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
  releaseMemory(mark);

  return sorted;
}

/**
 * Gives each item a bin in `binOf`, from `firstBin` on, that it shares with none whose interval
 * meets its own. Both lists have the same items, by `first` and by `last`. Returns the next unused bin.
 */
export function packIntervals(
  byFirst: ReadonlyInts,
  byLast: ReadonlyInts,
  first: ReadonlyInts,
  last: ReadonlyInts,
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
