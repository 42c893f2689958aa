// Flat arrays and bit-set loops for JavaScript: what kernels import as "kernel-platform".
// wasm/kernel-platform.ts is the twin of this file. Arrays last until the next function begins.

import { scratch } from "../../src/support/arena";

export { countBits, lowestBit } from "../../src/support/bits";

export type Ints = Int32Array;
export type Floats = Float64Array;

/** What an array variable holds before its kernel has run. */
export const NO_INTS: Ints = new Int32Array(0);
export const NO_FLOATS: Floats = new Float64Array(0);

export function newInts(length: number): Ints {
  return scratch.ints(length);
}

/** Filled with NONE. */
export function newNones(length: number): Ints {
  return scratch.ints(length, -1);
}

/** For an array whose every element is written before it is read. In Wasm it holds leftovers. */
export function newUnsetInts(length: number): Ints {
  return scratch.ints(length);
}

export function newFloats(length: number): Floats {
  return scratch.floats(length);
}

/** A longer copy, whose new elements are unset. */
export function enlarged(array: Ints, length: number): Ints {
  const longer = scratch.ints(length);
  longer.set(array);
  return longer;
}

/** `value` is zero or NONE. */
export function fillRange(array: Ints, start: number, length: number, value: number): void {
  array.fill(value, start, start + length);
}

/** Adds four words of `source` to four words of `target`. */
export function uniteGroup(target: Ints, at: number, source: Ints, from: number): void {
  target[at] |= source[from];
  target[at + 1] |= source[from + 1];
  target[at + 2] |= source[from + 2];
  target[at + 3] |= source[from + 3];
}

/** The first `length` elements. The original must not be used afterwards. */
export function truncated(array: Ints, length: number): Ints {
  return array.subarray(0, length);
}

/** The section whose length is at `words[offset]` and whose elements follow. */
export function sectionAt(words: Ints, offset: number): Ints {
  return words.subarray(offset + 1, offset + 1 + words[offset]);
}

export function highestBit(word: number): number {
  return 31 - Math.clz32(word);
}

/** Rounds toward zero. The result must fit 32 bits. */
export function toInt(value: number): number {
  return value | 0;
}

/**
 * Adds to the set at `target` the members of the set at `source` that are not in the set at
 * `exception`, and tells whether it grew. Sets are `words` long, a multiple of four.
 */
export function uniteExcept(
  sets: Ints,
  target: number,
  source: number,
  exceptions: Ints,
  exception: number,
  words: number,
): boolean {
  let added = 0;
  for (let word = 0; word < words; word++) {
    const arriving = sets[source + word];
    if (arriving === 0) continue;
    const fresh = arriving & ~exceptions[exception + word] & ~sets[target + word];
    sets[target + word] |= fresh;
    added |= fresh;
  }
  return added !== 0;
}

/** The first group of four words, at or after `from`, in which two sets differ; or `words`. */
export function nextDifference(
  sets: Ints,
  first: number,
  second: number,
  from: number,
  words: number,
): number {
  for (let word = from; word < words; word++) {
    if (sets[first + word] !== sets[second + word]) return word & ~3;
  }
  return words;
}
