// The Wasm module: the kernels, and what it takes to get arrays into its memory.

import { freeAll, ranOutOfMemory, reserveArray } from "kernel-platform";

export * from "./kernels";

/** Frees everything. Kernels never free on their own, so no collector is needed. */
export function resetMemory(): void {
  freeAll();
}

export function isOutOfMemory(): bool {
  return ranOutOfMemory;
}

/** Called through as-bind, which copies the array in. Returns the address of its elements. */
export function adoptWords(words: Int32Array): usize {
  return words.dataStart;
}

/** Room for an array that the caller fills. */
export function reserve(length: i32, elementBytes: i32): usize {
  return reserveArray(length, elementBytes);
}
