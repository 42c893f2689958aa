// Loops over rows, 128 bits at a time.

import { Ints, Shorts } from "./flat-arrays";

function loadWords(array: Ints, at: i32): v128 {
  return v128.load(changetype<usize>(array) + ((<usize>at) << 2));
}

function storeWords(array: Ints, at: i32, words: v128): void {
  v128.store(changetype<usize>(array) + ((<usize>at) << 2), words);
}

function shortAt(array: Shorts, at: i32): usize {
  return changetype<usize>(array) + ((<usize>at) << 1);
}

export function copyRow(target: Ints, at: i32, source: Ints, from: i32, words: i32): void {
  for (let word = 0; word < words; word += 4) {
    storeWords(target, at + word, loadWords(source, from + word));
  }
}

export function unite(target: Ints, at: i32, source: Ints, from: i32, words: i32): void {
  for (let word = 0; word < words; word += 4) {
    const united = v128.or(loadWords(target, at + word), loadWords(source, from + word));
    storeWords(target, at + word, united);
  }
}

export function uniteExcept(
  sets: Ints,
  target: i32,
  source: i32,
  exceptions: Ints,
  exception: i32,
  words: i32,
): bool {
  let added = i32x4.splat(0);
  for (let word = 0; word < words; word += 4) {
    const before = loadWords(sets, target + word);
    const arriving = v128.andnot(
      loadWords(sets, source + word),
      loadWords(exceptions, exception + word),
    );
    added = v128.or(added, v128.andnot(arriving, before));
    storeWords(sets, target + word, v128.or(before, arriving));
  }
  return v128.any_true(added);
}

export function countMembers(sets: Ints, at: i32, words: i32): i32 {
  let count: i64 = 0;
  let address = changetype<usize>(sets) + ((<usize>at) << 2);
  for (const end = address + ((<usize>words) << 2); address < end; address += 16) {
    count += popcnt<i64>(load<i64>(address)) + popcnt<i64>(load<i64>(address, 8));
  }
  return <i32>count;
}

export function nextDifference(sets: Ints, first: i32, second: i32, from: i32, words: i32): i32 {
  for (let word = from; word < words; word += 4) {
    if (v128.any_true(v128.xor(loadWords(sets, first + word), loadWords(sets, second + word))))
      return word;
  }
  return words;
}

export function equalWords(first: Ints, at: i32, second: Ints, from: i32, words: i32): i32 {
  let equal = 0;
  for (let word = 0; word < words; word += 4) {
    equal |=
      i32x4.bitmask(i32x4.eq(loadWords(first, at + word), loadWords(second, from + word))) << word;
  }
  return equal;
}

export function wordsEqualTo(row: Ints, at: i32, value: i32, words: i32): i32 {
  const values = i32x4.splat(value);
  let equal = 0;
  for (let word = 0; word < words; word += 4) {
    equal |= i32x4.bitmask(i32x4.eq(loadWords(row, at + word), values)) << word;
  }
  return equal;
}

export function shortsBelow(row: Shorts, at: i32, limit: i32, length: i32): i32 {
  const limits = i16x8.splat(<i16>limit);
  let below = 0;
  for (let index = 0; index < length; index += 8) {
    below |= i16x8.bitmask(i16x8.lt_u(v128.load(shortAt(row, at + index)), limits)) << index;
  }
  return below;
}

export function blendRows(
  rows: Shorts,
  target: i32,
  first: i32,
  firstTerms: i32,
  second: i32,
  secondTerms: i32,
  length: i32,
): void {
  const firstStep = i16x8.splat(<i16>firstTerms);
  const secondStep = i16x8.splat(<i16>secondTerms);
  const firstShare = i16x8.splat(<i16>(firstTerms >> 16));
  const secondShare = i16x8.splat(<i16>(secondTerms >> 16));
  const half = (<usize>length) << 1;
  let left = shortAt(rows, first);
  let right = shortAt(rows, second);
  for (let into = shortAt(rows, target), end = into + half; into < end; into += 16) {
    const lesser = i16x8.min_u(
      i16x8.add_sat_u(v128.load(left), firstStep),
      i16x8.add_sat_u(v128.load(right), secondStep),
    );
    const sum = i16x8.add_sat_s(
      i16x8.q15mulr_sat_s(v128.load(left + half), firstShare),
      i16x8.q15mulr_sat_s(v128.load(right + half), secondShare),
    );
    v128.store(into, lesser);
    v128.store(into + half, sum);
    left += 16;
    right += 16;
  }
}
