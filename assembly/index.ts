// The Wasm module: the kernels, and what it takes to get arrays into its memory.

import { reserveArray } from "kernel-platform";

export * from "./kernels";

/** Frees everything. Kernels never free on their own, so no collector is needed. */
export function resetMemory(): void {
  heap.reset();
}

/** Called through as-bind, which copies the array in. Returns the address of its elements. */
export function adoptWords(words: Int32Array): usize {
  return words.dataStart;
}

/** Room for an array that the caller fills. */
export function reserve(length: i32, bytes: i32): usize {
  return reserveArray(length, bytes);
}
