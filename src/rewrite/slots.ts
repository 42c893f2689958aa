// Stack slots. Values share one when their extents do not meet, which a sweep finds with no graph.

import { NONE } from "../../assembly/encoding";
import type { Frame, Slot } from "../ir/allocation";
import { scratch } from "../support/arena";

const MAX_ALIGNMENT = 16;

function alignmentFor(size: number): number {
  return Math.min(size & -size, MAX_ALIGNMENT);
}

export class SlotTable {
  /** By value: one more than its slot, or zero. */
  readonly slotOf: Int32Array;
  readonly sizes: number[] = [];
  private readonly spares: number[] = [];

  /** Values from `firstPrivateValue` on get slots that nothing else ever writes. */
  constructor(
    slotOf: Int32Array,
    private readonly firstPrivateValue: number,
  ) {
    this.slotOf = slotOf;
  }

  /** Gives slots to the values of one bank. `extents` has two moments for each value. */
  assign(values: readonly number[], extents: Int32Array, sizeOf: (value: number) => number): void {
    // An event is a moment, then whether it ends an extent, then an index into `values`.
    const count = values.length;
    const events = scratch.floats(2 * count);
    for (let index = 0; index < count; index++) {
      events[2 * index] = 2 * extents[2 * values[index]] * count + index;
      events[2 * index + 1] = (2 * extents[2 * values[index] + 1] + 1) * count + index;
    }
    events.sort();

    const freeBySize: number[][] = [];
    for (let next = 0; next < events.length; next++) {
      const value = values[events[next] % count];
      const size = sizeOf(value);
      const free = value < this.firstPrivateValue ? (freeBySize[size] ??= []) : [];
      if (Math.floor(events[next] / count) % 2 === 1) free.push(this.slotOf[value]);
      else this.slotOf[value] = free.pop() ?? this.sizes.push(size);
    }
  }

  /** Gives slots to the values of one bank, sharing as an allocator's own colouring says. */
  assignByColour(
    values: readonly number[],
    colours: Int32Array,
    sizeOf: (value: number) => number,
  ): void {
    const slotFor = new Map<string, number>();
    for (const value of values) {
      const key = colours[value] === NONE ? `own ${value}` : `${colours[value]} ${sizeOf(value)}`;
      this.slotOf[value] = slotFor.get(key) ?? this.sizes.push(sizeOf(value));
      slotFor.set(key, this.slotOf[value]);
    }
  }

  /** A slot for use within one parallel move. Each `purpose`, 0 or 1, has its own. */
  spare(size: number, purpose: number): number {
    return (this.spares[2 * size + purpose] ??= this.sizes.push(size) - 1);
  }
}

/** Places the most strictly aligned slots first, which leaves no gaps. */
export function layOutFrame(sizes: readonly number[]): Frame {
  const slots = new Array<Slot>(sizes.length);
  let size = 0;
  let frameAlignment = 1;
  for (let alignment = MAX_ALIGNMENT; alignment >= 1; alignment /= 2) {
    for (let slot = 0; slot < sizes.length; slot++) {
      if (alignmentFor(sizes[slot]) !== alignment) continue;
      slots[slot] = { offset: size, size: sizes[slot], alignment };
      size += sizes[slot];
      frameAlignment = Math.max(frameAlignment, alignment);
    }
  }
  return {
    size: Math.ceil(size / frameAlignment) * frameAlignment,
    alignment: frameAlignment,
    slots,
  };
}
