// The stack slots of a function, and their places in its frame.

import type { Frame, Slot } from "../ir/allocation";

const MAX_ALIGNMENT = 16;

function alignmentFor(size: number): number {
  return Math.min(size & -size, MAX_ALIGNMENT);
}

export class SlotTable {
  readonly sizes: number[] = [];
  private readonly spares: number[] = [];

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
