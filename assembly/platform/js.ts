// Flat arrays and the loops over them for JavaScript: what kernels import as "kernel-platform".
// The folder wasm/ is the twin of this file. Arrays last until the next function begins.

import { scratch } from "../../src/support/arena";
import { countBits } from "../../src/support/bits";

export { countBits, lowestBit } from "../../src/support/bits";

export type Ints = Int32Array;
export type Shorts = Uint16Array;
export type Floats = Float64Array;

/** The types under which a table leaves its folder. */
export interface ReadonlyInts {
  readonly length: number;
  readonly [index: number]: number;
}
export interface ReadonlyFloats {
  readonly [index: number]: number;
}

/** A table as its own folder may use it. ESLint rejects the call on what came through a door. */
export function writable(table: ReadonlyInts): Ints {
  return table as Ints;
}

export function writableFloats(table: ReadonlyFloats): Floats {
  return table as Floats;
}

/** What an array variable holds before its kernel has run. */
export const NO_INTS: Ints = new Int32Array(0);
export const NO_SHORTS: Shorts = new Uint16Array(0);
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

export function newUnsetShorts(length: number): Shorts {
  return scratch.shorts(length);
}

export function newFloats(length: number): Floats {
  return scratch.floats(length);
}

/** A longer copy, whose new elements are unset. */
export function enlarged(array: ReadonlyInts, length: number): Ints {
  const longer = scratch.ints(length);
  longer.set(array);
  return longer;
}

/** The first `length` elements. The original must not be used afterwards. */
export function truncated(array: Ints, length: number): Ints {
  return array.subarray(0, length);
}

/** The section whose length is at `words[offset]` and whose elements follow. */
export function sectionAt(words: Ints, offset: number): Ints {
  return words.subarray(offset + 1, offset + 1 + words[offset]);
}

/** The elements from `start` on, in the same memory. */
export function floatsFrom(array: Floats, start: number): Floats {
  return array.subarray(start);
}

export function markMemory(): number {
  return scratch.mark();
}

/** Frees all that was made since a mark. Memory that is used again costs no page faults. */
export function releaseMemory(mark: number): void {
  scratch.release(mark);
}

/** `value` is zero or NONE. */
export function fillRange(array: Ints, start: number, length: number, value: number): void {
  array.fill(value, start, start + length);
}

export function highestBit(word: number): number {
  return 31 - Math.clz32(word);
}

/** Rounds toward zero. The result must fit 32 bits. */
export function toInt(value: number): number {
  return value | 0;
}

export function least(first: number, second: number): number {
  return first < second ? first : second;
}

export function greatest(first: number, second: number): number {
  return first > second ? first : second;
}

// Rows. Each is an array and an offset, and is `words` long, a multiple of four.

export function copyRow(
  target: Ints,
  at: number,
  source: ReadonlyInts,
  from: number,
  words: number,
): void {
  for (let word = 0; word < words; word++) target[at + word] = source[from + word];
}

/** Adds one bit set to another. */
export function unite(
  target: Ints,
  at: number,
  source: ReadonlyInts,
  from: number,
  words: number,
): void {
  for (let word = 0; word < words; word += 4) {
    target[at + word] |= source[from + word];
    target[at + word + 1] |= source[from + word + 1];
    target[at + word + 2] |= source[from + word + 2];
    target[at + word + 3] |= source[from + word + 3];
  }
}

/**
 * Adds to the set at `target` the members of the set at `source` that are not in the set at
 * `exception`, and tells whether it grew.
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

export function countMembers(sets: Ints, at: number, words: number): number {
  let count = 0;
  for (let word = at; word < at + words; word++) {
    if (sets[word] !== 0) count += countBits(sets[word]);
  }
  return count;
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

/** A bit for each word in which two rows of at most 32 words agree. */
export function equalWords(
  first: ReadonlyInts,
  at: number,
  second: ReadonlyInts,
  from: number,
  words: number,
): number {
  let equal = 0;
  for (let word = 0; word < words; word++) {
    if (first[at + word] === second[from + word]) equal |= 1 << word;
  }
  return equal;
}

/** A bit for each word of such a row that is `value`. */
export function wordsEqualTo(row: ReadonlyInts, at: number, value: number, words: number): number {
  let equal = 0;
  for (let word = 0; word < words; word++) if (row[at + word] === value) equal |= 1 << word;
  return equal;
}

// Rows of shorts. Their lengths are multiples of eight.

/** A bit for each of at most 32 elements that is below `limit`. */
export function shortsBelow(row: Shorts, at: number, limit: number, length: number): number {
  let below = 0;
  for (let index = 0; index < length; index++) if (row[at + index] < limit) below |= 1 << index;
  return below;
}

/**
 * Sets the row at `target`, which has two halves of `length`, from two others that may be the same.
 * Each comes with a step in the low 16 bits of its terms, and above them a share in parts of 2 ** 15.
 * The first half gets the lesser of the two plus their steps, up to 0xffff. The second gets the sum
 * of their shares, up to 0x7fff.
 */
export function blendRows(
  rows: Shorts,
  target: number,
  first: number,
  firstTerms: number,
  second: number,
  secondTerms: number,
  length: number,
): void {
  const firstStep = firstTerms & 0xffff;
  const secondStep = secondTerms & 0xffff;
  for (let at = 0; at < length; at++) {
    const lesser = least(rows[first + at] + firstStep, rows[second + at] + secondStep);
    rows[target + at] = least(lesser, 0xffff);
  }
  const firstShare = firstTerms >> 16;
  const secondShare = secondTerms >> 16;
  for (let at = length; at < 2 * length; at++) {
    const left = (rows[first + at] * firstShare + 0x4000) >> 15;
    const right = (rows[second + at] * secondShare + 0x4000) >> 15;
    rows[target + at] = least(left + right, 0x7fff);
  }
}
