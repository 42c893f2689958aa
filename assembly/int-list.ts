import { enlarged, Ints, newUnsetInts, truncated } from "kernel-platform";

/** A growing array of integers. `items` moves when it grows. */
export class IntList {
  items: Ints;
  length: i32 = 0;

  constructor(capacity: i32) {
    this.items = newUnsetInts(capacity + 16);
  }

  push(item: i32): void {
    if (this.length == this.items.length) this.items = enlarged(this.items, this.length * 2);
    this.items[this.length] = item;
    this.length++;
  }

  /** The items as an array of their exact length. The list must not grow afterwards. */
  finish(): Ints {
    return truncated(this.items, this.length);
  }
}
