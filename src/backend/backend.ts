import type { ReadonlyFloats, ReadonlyInts } from "kernel-platform";
import type * as kernels from "../../assembly/kernels";
import type { BackendName } from "../ir/allocation";
import { outOfMemory } from "../support/arena";

/**
 * The kernels, and the way to get arrays to them and back. The arrays in the kernels' signatures
 * are the backend's own: in Wasm they are addresses, so only `read` may look inside one.
 */
export interface Backend {
  readonly name: BackendName;
  readonly kernels: typeof kernels;
  /** Whether an error is a trap at the limit on memory. The scratch arena throws its own error. */
  isOutOfMemory(error: unknown): boolean;
  /** Frees all that the kernels have allocated, apart from what is in the scratch arena. */
  reset(): void;
  /** Resets, and loads a function. */
  beginFunction(words: Int32Array, edgeWeights: Float64Array, tables: readonly number[]): void;
  ints(array: Int32Array): Int32Array;

  /** The view is good until the next call that allocates: any but `output` of a finished array. */
  read(array: ReadonlyInts): Int32Array;
  readFloats(array: ReadonlyFloats): Float64Array;
}

/** One of the OUTPUT_ arrays of assembly/encoding.ts. */
export function readOutput(backend: Backend, which: number): Int32Array {
  return backend.read(backend.kernels.output(which));
}

/** Runs kernels, and refuses work that passes the limit on memory. */
export function withinMemory<T>(backend: Backend, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw backend.isOutOfMemory(error) ? outOfMemory() : error;
  }
}
