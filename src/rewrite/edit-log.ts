// The inserted instructions of a function, flat, and linked into one list for each point.

import { BANK_SIZE, INPUT_BITS, NONE } from "../../assembly/encoding";
import type { Edit } from "../ir/allocation";
import { scratch } from "../support/arena";
import { IntBuffer } from "../support/int-buffer";
import type { Bank } from "../targets/banks";

export const MOVE = 0;
export const LOAD = 1;
export const STORE = 2;
export const RECOMPUTE = 3;
export const SWAP = 4;

/** What each kind adds to the weighted cost. */
const COST = [1, 2, 2, 1, 1];

const KIND = 0;
/** A register numbered across banks, a slot, or the instruction to recompute. */
const FROM = 1;
const TO = 2;
const VALUE = 3;
const SIZE = 4;
/** As in `firstAt`. */
const NEXT = 5;
const INPUTS = 6;
const EDIT_WORDS = 7;

export class EditLog {
  readonly edits = new IntBuffer(16 * EDIT_WORDS);
  /** By kind. */
  readonly counts = [0, 0, 0, 0, 0];
  weightedCost = 0;
  /** By point: one more than the offset of its first edit, or zero. */
  readonly firstAt: Int32Array;
  private readonly lastAt: Int32Array;
  private point = 0;
  private frequency = 0;

  constructor(points: number) {
    this.firstAt = scratch.ints(points);
    this.lastAt = scratch.ints(points);
  }

  /** Later edits go to the end of this point's list. */
  moveTo(point: number, frequency: number): void {
    this.point = point;
    this.frequency = frequency;
  }

  /** Makes room at once, which spares a large function many copies. */
  expect(edits: number): void {
    this.edits.reserve(edits * EDIT_WORDS);
  }

  /** For a parameter that arrives in a slot, which costs the caller a store. */
  chargeForStore(): void {
    this.weightedCost += COST[STORE];
  }

  setInputsOfLast(inputs: number): void {
    this.edits.words[this.edits.length - EDIT_WORDS + INPUTS] = inputs;
  }

  add(kind: number, from: number, to: number, value: number, size: number): void {
    const at = this.edits.append(EDIT_WORDS);
    const { words } = this.edits;
    words[at + KIND] = kind;
    words[at + FROM] = from;
    words[at + TO] = to;
    words[at + VALUE] = value;
    words[at + SIZE] = size;
    if (this.firstAt[this.point] === 0) this.firstAt[this.point] = at + 1;
    else words[this.lastAt[this.point] + NEXT] = at + 1;
    this.lastAt[this.point] = at;
    this.counts[kind]++;
    this.weightedCost += COST[kind] * this.frequency;
  }
}

export function registerName(banks: readonly Bank[], register: number): string {
  return banks[Math.floor(register / BANK_SIZE)].registers[register % BANK_SIZE];
}

function decodeEdit(words: Int32Array, at: number, banks: readonly Bank[]): Edit {
  const from = words[at + FROM];
  const to = words[at + TO];
  const size = words[at + SIZE];
  const value = words[at + VALUE] === NONE ? undefined : words[at + VALUE];
  const name = (register: number): string => registerName(banks, register);
  switch (words[at + KIND]) {
    case MOVE:
      return { kind: "move", from: name(from), to: name(to), size, value };
    case LOAD:
      return { kind: "load", slot: from, to: name(to), size, value };
    case STORE:
      return { kind: "store", from: name(from), slot: to, size, value };
    case RECOMPUTE: {
      const inputs = [];
      for (let packed = words[at + INPUTS]; packed !== 0; packed >>= INPUT_BITS) {
        inputs.push(name(to - (to % BANK_SIZE) + (packed % (1 << INPUT_BITS)) - 1));
      }
      return {
        kind: "recompute",
        instruction: from,
        to: name(to),
        size,
        value,
        ...(inputs.length > 0 && { inputs }),
      };
    }
    default:
      return { kind: "swap", first: name(from), second: name(to), size, value };
  }
}

/** The list that starts at `first`, an entry of `firstAt`. */
export function decodeEdits(words: Int32Array, first: number, banks: readonly Bank[]): Edit[] {
  const edits = [];
  for (let next = first; next !== 0; next = words[next - 1 + NEXT]) {
    edits.push(decodeEdit(words, next - 1, banks));
  }
  return edits;
}
