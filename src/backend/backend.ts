import type * as kernels from "../../assembly/kernels";
import type { BackendName } from "../ir/allocation";

/**
 * The kernels, and the way to get arrays to them and back. The arrays in the kernels' signatures
 * are the backend's own: in Wasm they are addresses, so only `read` may look inside one.
 */
export interface Backend {
  readonly name: BackendName;
  readonly kernels: typeof kernels;
  /** Frees the previous function's memory and loads this one. */
  beginFunction(words: Int32Array): void;
  ints(array: Int32Array): Int32Array;
  floats(array: Float64Array): Float64Array;
  /** The view is good until the next call that allocates: any but `output` of a finished array. */
  read(array: Int32Array): Int32Array;
}
