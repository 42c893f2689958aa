// Arrays as bare pointers, and the memory that they come from.

import { BLOCK, BLOCK_OVERHEAD } from "rt/common";

const LENGTH_BYTES: usize = 4;

/** A pointer to the first element, with the length in the word before it. */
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
export class Shorts {
  @operator("[]") get(index: i32): i32 {
    return <i32>load<u16>(changetype<usize>(this) + ((<usize>index) << 1));
  }
  @operator("[]=") set(index: i32, value: i32): void {
    store<u16>(changetype<usize>(this) + ((<usize>index) << 1), value);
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

export type ReadonlyInts = Ints;
export type ReadonlyFloats = Floats;

export function writable(table: Ints): Ints {
  return table;
}

export function writableFloats(table: Floats): Floats {
  return table;
}

export const NO_INTS: Ints = changetype<Ints>(0);
export const NO_SHORTS: Shorts = changetype<Shorts>(0);
export const NO_FLOATS: Floats = changetype<Floats>(0);

/** The same limit as in src/support/arena.ts. It also keeps every address positive. */
const MEMORY_LIMIT: u64 = 0x7f00_0000;
const VECTOR_BYTES: usize = 16;
/** Up to here a loop is quicker than `memory.fill`, which calls out of Wasm. */
const SHORT_FILL_BYTES: usize = 512;

let heapTop: u64 = 0;
/** Tells the trap that ends a refused request from any other. */
export let ranOutOfMemory: bool = false;

export function freeAll(): void {
  heap.reset();
  heapTop = 0;
  ranOutOfMemory = false;
}

export function markMemory(): i32 {
  return <i32>heap.alloc(0);
}

/** The runtime frees only its last block, so the mark's block is stretched to the top first. */
export function releaseMemory(mark: i32): void {
  const top = heap.alloc(0);
  changetype<BLOCK>(<usize>mark - BLOCK_OVERHEAD).mmInfo =
    top - <usize>mark + changetype<BLOCK>(top - BLOCK_OVERHEAD).mmInfo;
  heap.free(<usize>mark);
  heapTop = <u64>mark;
}

/** A whole vector on each side keeps the array aligned, holds its length, and lets `newFilled` overrun. */
export function reserveArray(length: i32, elementBytes: i32): usize {
  const bytes = <u64>(<u32>length) * <u64>elementBytes;
  if (heapTop + bytes > MEMORY_LIMIT) {
    ranOutOfMemory = true;
    unreachable();
  }
  const start = heap.alloc(<usize>bytes + 2 * VECTOR_BYTES) + VECTOR_BYTES;
  heapTop = <u64>start + bytes;
  store<i32>(start - LENGTH_BYTES, length);
  return start;
}

function newFilled(length: i32, elementBytes: i32, byte: u8): usize {
  const start = reserveArray(length, elementBytes);
  const bytes = <usize>length * <usize>elementBytes;
  if (bytes > SHORT_FILL_BYTES) {
    memory.fill(start, byte, bytes);
  } else {
    for (let at = start; at < start + bytes; at += VECTOR_BYTES) v128.store(at, i8x16.splat(byte));
  }
  return start;
}

export function newInts(length: i32): Ints {
  return changetype<Ints>(newFilled(length, 4, 0));
}

export function newNones(length: i32): Ints {
  return changetype<Ints>(newFilled(length, 4, 0xff));
}

export function newUnsetInts(length: i32): Ints {
  return changetype<Ints>(reserveArray(length, 4));
}

export function newUnsetShorts(length: i32): Shorts {
  return changetype<Shorts>(reserveArray(length, 2));
}

export function newFloats(length: i32): Floats {
  return changetype<Floats>(newFilled(length, 8, 0));
}

export function enlarged(array: Ints, length: i32): Ints {
  const start = reserveArray(length, 4);
  memory.copy(start, changetype<usize>(array), (<usize>array.length) << 2);
  return changetype<Ints>(start);
}

export function truncated(array: Ints, length: i32): Ints {
  store<i32>(changetype<usize>(array) - LENGTH_BYTES, length);
  return array;
}

export function sectionAt(words: Ints, offset: i32): Ints {
  return changetype<Ints>(changetype<usize>(words) + ((<usize>(offset + 1)) << 2));
}

export function floatsFrom(array: Floats, start: i32): Floats {
  return changetype<Floats>(changetype<usize>(array) + ((<usize>start) << 3));
}

export function fillRange(array: Ints, start: i32, length: i32, value: i32): void {
  memory.fill(changetype<usize>(array) + ((<usize>start) << 2), <u8>value, (<usize>length) << 2);
}
