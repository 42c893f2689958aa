// The only file that knows as-bind. It instantiates the module and copies large functions in.
// The many small calls pass only numbers, and go straight to the exports.

import { converters, instantiateSync } from "as-bind/dist/as-bind.esm.js";
import wasmBase64 from "kernel-binary";
import type { ReadonlyFloats, ReadonlyInts } from "kernel-platform";
import type { Backend } from "./backend";

interface MemoryExports {
  readonly memory: WebAssembly.Memory;
  readonly resetMemory: () => void;
  readonly reserve: (length: number, elementBytes: number) => number;
  readonly isOutOfMemory: () => number;
}

/** Wasm memory never shrinks, so an instance that has grown past this is replaced. */
const RETAINED_BYTES = 1 << 28;

/** A bound call has a fixed cost, which counts in a smaller function. */
const BOUND_CALL_WORDS = 1 << 16;

function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

class WasmBackend implements Backend {
  readonly name = "wasm";
  readonly kernels: Backend["kernels"];
  private readonly exports: MemoryExports;
  private readonly adoptWords: (words: Int32Array) => Int32Array;
  private words = new Int32Array(0);
  private doubles = new Float64Array(0);

  constructor() {
    // Our arrays cross as bare addresses. Left without a converter, as-bind warns about them.
    const unchanged = (_instance: unknown, address: unknown): unknown => address;
    converters.set(/flat-arrays/, { ascToJs: unchanged, jsToAsc: unchanged });
    const bound = instantiateSync(decodeBase64(wasmBase64), {});
    this.adoptWords = bound.exports.adoptWords as WasmBackend["adoptWords"];
    this.kernels = bound.loadedModule.instance.exports as unknown as Backend["kernels"];
    this.exports = bound.loadedModule.instance.exports as unknown as MemoryExports;
  }

  get isOversized(): boolean {
    this.refreshViews();
    return this.words.byteLength > RETAINED_BYTES;
  }

  isOutOfMemory(error: unknown): boolean {
    return error instanceof WebAssembly.RuntimeError && this.exports.isOutOfMemory() !== 0;
  }

  reset(): void {
    this.exports.resetMemory();
  }

  beginFunction(words: Int32Array, edgeWeights: Float64Array, tables: readonly number[]): void {
    this.reset();
    const weights = this.exports.reserve(edgeWeights.length, 8);
    this.refreshViews();
    this.doubles.set(edgeWeights, weights >>> 3);
    const address = words.length < BOUND_CALL_WORDS ? this.ints(words) : this.adoptWords(words);
    this.kernels.beginFunction(address, weights as unknown as Float64Array, this.ints(tables));
  }

  ints(array: ArrayLike<number>): Int32Array {
    const address = this.exports.reserve(array.length, 4);
    this.refreshViews();
    this.words.set(array, address >>> 2);
    return address as unknown as Int32Array;
  }

  read(array: ReadonlyInts): Int32Array {
    this.refreshViews();
    const start = (array as unknown as number) >>> 2;
    return this.words.subarray(start, start + this.words[start - 1]);
  }

  readFloats(array: ReadonlyFloats): Float64Array {
    this.refreshViews();
    const address = array as unknown as number;
    return this.doubles.subarray(address >>> 3, (address >>> 3) + this.words[(address >>> 2) - 1]);
  }

  /** Growing the memory detaches the old views, which leaves them empty. */
  private refreshViews(): void {
    if (this.words.length > 0) return;
    this.words = new Int32Array(this.exports.memory.buffer);
    this.doubles = new Float64Array(this.exports.memory.buffer);
  }
}

let instance: WasmBackend | undefined;

export function wasmBackend(): Backend {
  if (!instance || instance.isOversized) instance = new WasmBackend();
  return instance;
}
