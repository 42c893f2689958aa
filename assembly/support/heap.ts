import { Floats, Ints, newFloats, newNones, newUnsetInts } from "kernel-platform";
import { NONE } from "../encoding";

/** Items below a fixed size, each at most once, by least key and then by least item. */
export class Heap {
  length: i32 = 0;
  private items: Ints;
  private position: Ints;
  private keys: Floats;

  constructor(size: i32) {
    this.items = newUnsetInts(size);
    this.position = newNones(size);
    this.keys = newFloats(size);
  }

  keyOf(item: i32): f64 {
    return this.keys[item];
  }

  /** Adds an item, or lowers the key of one that is there. */
  offer(item: i32, key: f64): void {
    let at = this.position[item];
    if (at == NONE) at = this.length++;
    this.keys[item] = key;
    while (at > 0 && this.precedes(item, this.items[(at - 1) >> 1])) {
      this.put(at, this.items[(at - 1) >> 1]);
      at = (at - 1) >> 1;
    }
    this.put(at, item);
  }

  take(): i32 {
    const first = this.items[0];
    this.length--;
    const last = this.items[this.length];
    let at = 0;
    for (let child = 1; child < this.length; child = 2 * at + 1) {
      if (child + 1 < this.length && this.precedes(this.items[child + 1], this.items[child]))
        child++;
      if (!this.precedes(this.items[child], last)) break;
      this.put(at, this.items[child]);
      at = child;
    }
    this.put(at, last);
    this.position[first] = NONE;
    return first;
  }

  private precedes(left: i32, right: i32): bool {
    return (
      this.keys[left] < this.keys[right] || (this.keys[left] == this.keys[right] && left < right)
    );
  }

  private put(at: i32, item: i32): void {
    this.items[at] = item;
    this.position[item] = at;
  }
}
