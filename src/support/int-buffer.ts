import { scratch } from "./arena";

/** A growing array of fixed-width records in the scratch arena. `words` moves when it grows. */
export class IntBuffer {
  words: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.words = scratch.ints(capacity);
  }

  reserve(more: number): void {
    if (this.length + more <= this.words.length) return;
    const longer = scratch.ints(this.length + more);
    longer.set(this.words.subarray(0, this.length));
    this.words = longer;
  }

  /** Makes room for a record and returns its offset. */
  append(width: number): number {
    if (this.length + width > this.words.length) this.reserve(this.length + 2 * width);
    this.length += width;
    return this.length - width;
  }
}
