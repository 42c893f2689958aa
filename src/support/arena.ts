import { TreeallocError } from "../errors";

/** Just under 2 GiB, as in the Wasm backend. */
const MEMORY_LIMIT = 0x7f00_0000;
const INITIAL_BYTES = 1 << 20;
/** A larger buffer is dropped on reset, so one huge function does not hold memory for good. */
const RETAINED_BYTES = 1 << 25;

export function outOfMemory(): TreeallocError {
  const message =
    "the input needs more than 2 GiB of working memory; of the allocators, tree needs the least";
  return new TreeallocError("too-large", message);
}

/**
 * Hands out zeroed typed arrays that all die at the next `reset`.
 * A view into a kept buffer costs a fraction of a new typed array, which matters for small functions.
 */
export class Arena {
  private buffer = new ArrayBuffer(INITIAL_BYTES);
  private used = 0;
  private total = 0;

  ints(length: number, initial = 0): Int32Array {
    const offset = this.reserve(length * 4);
    const array = new Int32Array(this.buffer, offset, length);
    return initial === 0 ? array : array.fill(initial);
  }

  shorts(length: number): Uint16Array {
    const offset = this.reserve(length * 2);
    return new Uint16Array(this.buffer, offset, length);
  }

  floats(length: number): Float64Array {
    const offset = this.reserve(length * 8);
    return new Float64Array(this.buffer, offset, length);
  }

  reset(): void {
    if (this.buffer.byteLength > RETAINED_BYTES) this.buffer = new ArrayBuffer(INITIAL_BYTES);
    else if (this.used > 0) new Uint8Array(this.buffer, 0, this.used).fill(0);
    this.used = this.total = 0;
  }

  mark(): number {
    return this.total;
  }

  /** Ends the arrays that were handed out since a mark. */
  release(mark: number): void {
    const kept = Math.max(0, this.used - (this.total - mark));
    new Uint8Array(this.buffer).fill(0, kept, this.used);
    this.used = kept;
    this.total = mark;
  }

  private reserve(bytes: number): number {
    const aligned = Math.ceil(bytes / 8) * 8;
    if (bytes < 0 || this.total + aligned > MEMORY_LIMIT) throw outOfMemory();
    this.total += aligned;
    if (this.used + aligned > this.buffer.byteLength) {
      const doubled = Math.min(2 * this.buffer.byteLength, 2 * RETAINED_BYTES);
      this.buffer = new ArrayBuffer(Math.max(doubled, aligned));
      this.used = 0;
    }
    this.used += aligned;
    return this.used - aligned;
  }
}

/** Working memory of the allocation in progress. Nothing that outlives it may point here. */
export const scratch = new Arena();
