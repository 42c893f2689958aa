import * as kernels from "../../assembly/kernels";
import type { Backend } from "./backend";

/** The kernels compiled as TypeScript. They work in the scratch arena, so nothing is copied. */
export const jsBackend: Backend = {
  name: "js",
  kernels,
  isOutOfMemory: () => false,
  reset: () => undefined,
  beginFunction: (words, edgeWeights, tables) =>
    kernels.beginFunction(words, edgeWeights, new Int32Array(tables)),
  ints: (array) => array,
  readFloats: (array) => array as Float64Array,
  read: (array) => array as Int32Array,
};
