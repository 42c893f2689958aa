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

  pop(): i32 {
    this.length--;
    return this.items[this.length];
  }

  /** Makes room for some items, and returns the offset of the first. */
  append(count: i32): i32 {
    const offset = this.length;
    this.length += count;
    if (this.length > this.items.length) this.items = enlarged(this.items, this.length * 2);
    return offset;
  }

  /** The items as an array of their exact length. The list must not grow afterwards. */
  finish(): Ints {
    return truncated(this.items, this.length);
  }
}
