import { highestBit, Ints, newInts } from "kernel-platform";
import { NONE } from "../encoding";

/**
 * Positions in reverse postorder that wait for a backward analysis. It hands them out in
 * descending sweeps: a position added behind the sweep, by a back edge, waits for the next one.
 */
export class Worklist {
  private waiting: Ints;
  private total: i32 = 0;
  /** How many wait at or below the cursor. */
  private count: i32 = 0;
  private cursor: i32 = NONE;
  private nextSweep: i32 = NONE;

  constructor(size: i32) {
    this.waiting = newInts((size >> 5) + 1);
  }

  add(position: i32): void {
    const bit = 1 << (position & 31);
    if (this.waiting[position >> 5] & bit) return;
    this.waiting[position >> 5] |= bit;
    if (position <= this.cursor) this.count++;
    else if (position > this.nextSweep) this.nextSweep = position;
    this.total++;
  }

  /** Removes and returns the next position, or NONE when none is left. */
  take(): i32 {
    if (this.count == 0) {
      this.cursor = this.nextSweep;
      this.nextSweep = NONE;
      this.count = this.total;
      if (this.count == 0) return NONE;
    }
    let word = this.cursor >> 5;
    let bits = this.waiting[word] & (-1 >>> (31 - (this.cursor & 31)));
    while (bits == 0) {
      word--;
      bits = this.waiting[word];
    }
    const position = (word << 5) + highestBit(bits);
    this.waiting[word] ^= 1 << (position & 31);
    this.cursor = position - 1;
    this.count--;
    this.total--;
    return position;
  }
}
