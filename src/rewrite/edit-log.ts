// The inserted instructions of one bank, flat and in the order of their points.
// An edit is laid out as a transfer, so those that are already in a good order are copied as they are.

import {
  EXPRESSIONS,
  FIRST_SLOT,
  INPUT_BITS,
  NONE,
  STAGE_BITS,
  TRANSFER_DESTINATION,
  TRANSFER_IN_USE,
  TRANSFER_MOMENT,
  TRANSFER_SOURCE,
  TRANSFER_VALUE,
  TRANSFER_WORDS,
} from "../../assembly/encoding";
import type { Edit } from "../ir/allocation";
import { countLeading } from "../support/bisect";
import { resultInts } from "../support/slab";
import type { Bank } from "../targets/banks";

/** A stage beside those of the kernels. It marks a swap, whose size takes the place of the registers in use. */
const SWAP_STAGE = 3;
const STAGE_MASK = (1 << STAGE_BITS) - 1;

/** The static counts of a function's edits, and what they add to its weighted cost. */
export class Tally {
  loads = 0;
  stores = 0;
  moves = 0;
  recomputations = 0;
  cost = 0;

  /** `cost` is their expected executions, with accesses to memory counted twice. */
  add(loads: number, stores: number, moves: number, recomputations: number, cost: number): void {
    this.loads += loads;
    this.stores += stores;
    this.moves += moves;
    this.recomputations += recomputations;
    this.cost += cost;
  }
}

export class EditLog {
  private words: Int32Array;
  private length = 0;

  constructor(
    private readonly bank: Bank,
    capacity: number,
  ) {
    this.words = resultInts(capacity);
  }

  addTransfers(transfers: Int32Array, start: number, end: number): void {
    const at = this.append(end - start);
    this.words.set(
      end - start === transfers.length ? transfers : transfers.subarray(start, end),
      at,
    );
  }

  /** At least one end is a register. The value is NONE where a whole register is saved or restored. */
  add(moment: number, source: number, destination: number, value: number): void {
    const at = this.append(TRANSFER_WORDS);
    this.words[at + TRANSFER_MOMENT] = moment;
    this.words[at + TRANSFER_SOURCE] = source;
    this.words[at + TRANSFER_DESTINATION] = destination;
    this.words[at + TRANSFER_VALUE] = value;
  }

  addSwap(moment: number, first: number, second: number, value: number, size: number): void {
    this.add(moment | SWAP_STAGE, first, second, value);
    this.words[this.length - TRANSFER_WORDS + TRANSFER_IN_USE] = size;
  }

  /** Appends the edits of a point to a list. */
  decodeAt(point: number, sizeOf: (value: number) => number, edits: Edit[]): void {
    const { words, length } = this;
    const pointAt = (at: number): number => words[at + TRANSFER_MOMENT] >> STAGE_BITS;
    const first = countLeading(
      length / TRANSFER_WORDS,
      (edit) => pointAt(edit * TRANSFER_WORDS) < point,
    );
    for (
      let at = first * TRANSFER_WORDS;
      at < length && pointAt(at) === point;
      at += TRANSFER_WORDS
    ) {
      edits.push(this.decode(at, sizeOf));
    }
  }

  private decode(at: number, sizeOf: (value: number) => number): Edit {
    const { words } = this;
    const { registers, fullSize } = this.bank;
    const stage = words[at + TRANSFER_MOMENT] & STAGE_MASK;
    const source = words[at + TRANSFER_SOURCE];
    const destination = words[at + TRANSFER_DESTINATION];
    const detail = words[at + TRANSFER_IN_USE];
    const value = words[at + TRANSFER_VALUE] === NONE ? undefined : words[at + TRANSFER_VALUE];
    const size = value === undefined ? fullSize[Math.min(source, destination)] : sizeOf(value);
    if (destination >= FIRST_SLOT) {
      return {
        kind: "store",
        from: registers[source],
        slot: destination - FIRST_SLOT,
        size,
        value,
      };
    }
    const to = registers[destination];
    if (stage === SWAP_STAGE)
      return { kind: "swap", first: registers[source], second: to, size: detail, value };
    if (source >= FIRST_SLOT) return { kind: "load", slot: source - FIRST_SLOT, to, size, value };
    if (source >= 0) return { kind: "move", from: registers[source], to, size, value };
    if (stage !== EXPRESSIONS) return { kind: "recompute", instruction: ~source, to, size, value };
    const inputs = [];
    for (let packed = detail; packed !== 0; packed >>= INPUT_BITS) {
      inputs.push(registers[(packed % (1 << INPUT_BITS)) - 1]);
    }
    return { kind: "recompute", instruction: ~source, to, size, value, inputs };
  }

  /** Makes room for some words, and returns the offset of the first. */
  private append(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.words.length) {
      const longer = resultInts(this.length + (this.length >> 2));
      longer.set(this.words);
      this.words = longer;
    }
    return at;
  }
}
