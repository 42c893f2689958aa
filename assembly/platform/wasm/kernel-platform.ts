// Flat arrays and bit-set loops for Wasm. ../js.ts is the twin of this file, and has the contracts.

const LENGTH_BYTES: usize = 4;

/** A bare pointer to the first element, with the length in the word before it. */
@unmanaged
export class Ints {
  get length(): i32 {
    return load<i32>(changetype<usize>(this) - LENGTH_BYTES);
  }
  @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2));
  }
  @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }
}

@unmanaged
export class Floats {
  @operator("[]") get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((<usize>index) << 3));
  }
  @operator("[]=") set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((<usize>index) << 3), value);
  }
}

export const NO_INTS: Ints = changetype<Ints>(0);
export const NO_FLOATS: Floats = changetype<Floats>(0);

/** The same limit as in src/support/arena.ts. It also keeps every address positive. */
const MEMORY_LIMIT: u64 = 0x7f00_0000;
const HEADER_BYTES: usize = 16;

let heapTop: u64 = 0;
/** Tells the trap that ends a refused request from any other. */
export let ranOutOfMemory: bool = false;

export function freeAll(): void {
  heap.reset();
  heapTop = 0;
  ranOutOfMemory = false;
}

/** The allocator aligns to 16 bytes, and the header keeps vectors aligned. */
export function reserveArray(length: i32, elementBytes: i32): usize {
  const bytes = <u64>(<u32>length) * <u64>elementBytes;
  if (heapTop + bytes > MEMORY_LIMIT) {
    ranOutOfMemory = true;
    unreachable();
  }
  const start = heap.alloc(<usize>bytes + HEADER_BYTES) + HEADER_BYTES;
  heapTop = <u64>start + bytes;
  store<i32>(start - LENGTH_BYTES, length);
  return start;
}

export function newInts(length: i32): Ints {
  const start = reserveArray(length, 4);
  memory.fill(start, 0, (<usize>length) << 2);
  return changetype<Ints>(start);
}

export function newNones(length: i32): Ints {
  const start = reserveArray(length, 4);
  memory.fill(start, 0xff, (<usize>length) << 2);
  return changetype<Ints>(start);
}

export function newUnsetInts(length: i32): Ints {
  return changetype<Ints>(reserveArray(length, 4));
}

export function newFloats(length: i32): Floats {
  const start = reserveArray(length, 8);
  memory.fill(start, 0, (<usize>length) << 3);
  return changetype<Floats>(start);
}

export function enlarged(array: Ints, length: i32): Ints {
  const start = reserveArray(length, 4);
  memory.copy(start, changetype<usize>(array), (<usize>array.length) << 2);
  return changetype<Ints>(start);
}

export function fillRange(array: Ints, start: i32, length: i32, value: i32): void {
  memory.fill(changetype<usize>(array) + ((<usize>start) << 2), <u8>value, (<usize>length) << 2);
}

export function uniteGroup(target: Ints, at: i32, source: Ints, from: i32): void {
  const into = changetype<usize>(target) + ((<usize>at) << 2);
  v128.store(
    into,
    v128.or(v128.load(into), v128.load(changetype<usize>(source) + ((<usize>from) << 2))),
  );
}

export function truncated(array: Ints, length: i32): Ints {
  store<i32>(changetype<usize>(array) - LENGTH_BYTES, length);
  return array;
}

export function sectionAt(words: Ints, offset: i32): Ints {
  return changetype<Ints>(changetype<usize>(words) + ((<usize>(offset + 1)) << 2));
}

export function lowestBit(word: i32): i32 {
  return ctz<i32>(word);
}

export function highestBit(word: i32): i32 {
  return 31 - clz<i32>(word);
}

export function countBits(word: i32): i32 {
  return popcnt<i32>(word);
}

export function toInt(value: f64): i32 {
  return <i32>value;
}

export function uniteExcept(
  sets: Ints,
  target: i32,
  source: i32,
  exceptions: Ints,
  exception: i32,
  words: i32,
): bool {
  const into = changetype<usize>(sets) + ((<usize>target) << 2);
  const from = changetype<usize>(sets) + ((<usize>source) << 2);
  const except = changetype<usize>(exceptions) + ((<usize>exception) << 2);
  let added = i32x4.splat(0);
  for (let offset: usize = 0, end = (<usize>words) << 2; offset < end; offset += 16) {
    const before = v128.load(into + offset);
    const arriving = v128.andnot(v128.load(from + offset), v128.load(except + offset));
    added = v128.or(added, v128.andnot(arriving, before));
    v128.store(into + offset, v128.or(before, arriving));
  }
  return v128.any_true(added);
}

export function nextDifference(sets: Ints, first: i32, second: i32, from: i32, words: i32): i32 {
  const left = changetype<usize>(sets) + ((<usize>first) << 2);
  const right = changetype<usize>(sets) + ((<usize>second) << 2);
  for (let word = from; word < words; word += 4) {
    const offset = (<usize>word) << 2;
    if (v128.any_true(v128.xor(v128.load(left + offset), v128.load(right + offset)))) return word;
  }
  return words;
}
