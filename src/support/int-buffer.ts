import { scratch } from "./arena";

/** A growing array of fixed-width records in the scratch arena. `words` moves when it grows. */
export class IntBuffer {
  words: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.words = scratch.ints(capacity);
  }

  /** Makes room for a record and returns its offset. */
  append(width: number): number {
    if (this.length + width > this.words.length) {
      const longer = scratch.ints(2 * (this.length + width));
      longer.set(this.words);
      this.words = longer;
    }
    this.length += width;
    return this.length - width;
  }
}
