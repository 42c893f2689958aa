// Puts parallel transfers in an order, with no register reserved for the purpose.
//
// A move is ready when nothing still needs its destination. What is left then is cycles, which are
// turned by swaps, or broken through a free register or a spare slot. A move from memory to memory
// goes through a free register, or through one that is saved and restored around it.

import { BANK_SIZE, NONE } from "../../assembly/encoding";
import { lowestBit } from "../support/bits";
import type { Bank } from "../targets/banks";
import { type EditLog, LOAD, MOVE, RECOMPUTE, STORE, SWAP } from "./edit-log";
import type { SlotTable } from "./slots";

/** A location is a register of the bank, FIRST_SLOT plus a slot, or as a source RECOMPUTED. */
export const FIRST_SLOT = BANK_SIZE;
export const RECOMPUTED = -1;

const BREAKING_A_CYCLE = 0;
const BORROWING = 1;

/** What the mover has to know about values. */
export interface ValueFacts {
  sizeOf(value: number): number;
  registersFor(value: number): number;
  recomputeWith(value: number): number;
  /** Reports that a value has to pass through a register and none is on offer. */
  noRegisterFor(value: number): never;
}

function isRegister(location: number): boolean {
  return location >= 0 && location < FIRST_SLOT;
}

export class ParallelMover {
  /** Every register that an emitted edit writes. */
  written = 0;
  private count = 0;
  private readonly source: number[] = [];
  private readonly destination: number[] = [];
  private readonly value: number[] = [];
  /** By location: how many waiting moves read it, and which one writes it. */
  private readonly readers = new Map<number, number>();
  private readonly writer = new Map<number, number>();
  private readonly ready: number[] = [];
  /** Registers whose contents are needed after the moves, or by a waiting one. */
  private needed = 0;
  private borrowed = NONE;

  /** `costFree` has the registers that need no saving in the prologue, or already have it. */
  constructor(
    private readonly bank: Bank,
    private readonly costFree: number,
    private readonly facts: ValueFacts,
    private readonly slots: SlotTable,
    private readonly log: EditLog,
  ) {}

  add(source: number, destination: number, value: number): void {
    if (source === destination) return;
    this.source[this.count] = source;
    this.destination[this.count] = destination;
    this.value[this.count++] = value;
  }

  /** Emits the moves added since the last call. Registers outside `inUse` may serve as scratch. */
  flush(inUse: number): void {
    const { source, destination, readers, writer, ready } = this;
    this.needed = inUse;
    for (let move = 0; move < this.count; move++) {
      readers.set(source[move], (readers.get(source[move]) ?? 0) + 1);
      writer.set(destination[move], move);
      if (isRegister(source[move])) this.needed |= 1 << source[move];
    }
    // Moves into registers wait longest, since until then their destinations serve as scratch.
    for (const intoRegisters of [true, false]) {
      for (let move = this.count - 1; move >= 0; move--) {
        if (readers.has(destination[move]) || isRegister(destination[move]) !== intoRegisters)
          continue;
        ready.push(move);
        if (intoRegisters) this.needed &= ~(1 << destination[move]);
      }
    }
    this.drain();
    for (let move = 0; move < this.count; move++) {
      if (!writer.has(destination[move])) continue;
      if (!this.turnBySwaps(move)) this.breakCycle(move);
    }
    this.giveBack();
    readers.clear();
    this.count = 0;
  }

  private drain(): void {
    const { source, destination, ready } = this;
    while (ready.length > 0) {
      const move = ready.pop() as number;
      this.transfer(source[move], destination[move], this.value[move]);
      this.writer.delete(destination[move]);
      this.finishReading(source[move]);
    }
  }

  private finishReading(location: number): void {
    const left = (this.readers.get(location) as number) - 1;
    this.readers.set(location, left);
    const waiting = left === 0 ? this.writer.get(location) : undefined;
    if (waiting !== undefined) this.ready.push(waiting);
  }

  private turnBySwaps(first: number): boolean {
    const { source, destination, writer } = this;
    const cycle = [];
    let size = 0;
    let move = first;
    do {
      if (!isRegister(source[move]) || !((this.bank.swappable >>> source[move]) & 1)) return false;
      cycle.push(move);
      size = Math.max(size, this.facts.sizeOf(this.value[move]));
      move = writer.get(source[move]) as number;
    } while (move !== first);

    this.giveBack();
    const base = this.bank.index * BANK_SIZE;
    for (const each of cycle) {
      writer.delete(destination[each]);
      this.written |= 1 << destination[each];
      // The last move's value has been carried round to its place by the swaps before.
      if (source[each] === destination[first]) break;
      this.log.add(SWAP, base + source[each], base + destination[each], this.value[each], size);
    }
    return true;
  }

  private breakCycle(move: number): void {
    const value = this.value[move];
    const origin = this.source[move];
    const free = this.freeRegister(value);
    const waypoint =
      free === NONE
        ? FIRST_SLOT + this.slots.spare(this.facts.sizeOf(value), BREAKING_A_CYCLE)
        : free;
    this.transfer(origin, waypoint, value);
    this.source[move] = waypoint;
    this.readers.set(waypoint, 1);
    this.finishReading(origin);
    this.drain();
    if (free !== NONE) this.needed &= ~(1 << free);
  }

  private freeRegister(value: number): number {
    const free = this.facts.registersFor(value) & this.costFree & ~this.needed;
    return free === 0 ? NONE : lowestBit(free);
  }

  private transfer(source: number, destination: number, value: number): void {
    if (isRegister(source) || isRegister(destination)) {
      if (this.borrowed !== NONE && (source === this.borrowed || destination === this.borrowed)) {
        this.giveBack();
      }
      this.emit(source, destination, value);
      if (isRegister(destination)) this.needed |= 1 << destination;
      return;
    }
    const free = this.freeRegister(value);
    const via = free === NONE ? this.borrow(value) : free;
    this.emit(source, via, value);
    this.emit(via, destination, value);
  }

  private borrow(value: number): number {
    const options = this.facts.registersFor(value);
    if (options === 0) this.facts.noRegisterFor(value);
    if (this.borrowed !== NONE && (options >>> this.borrowed) & 1) return this.borrowed;
    this.giveBack();
    this.borrowed = lowestBit(options);
    this.logBorrowed(STORE);
    return this.borrowed;
  }

  private giveBack(): void {
    if (this.borrowed !== NONE) this.logBorrowed(LOAD);
    this.borrowed = NONE;
  }

  private logBorrowed(kind: number): void {
    const size = this.bank.fullSize[this.borrowed];
    const slot = this.slots.spare(size, BORROWING);
    const register = this.bank.index * BANK_SIZE + this.borrowed;
    if (kind === STORE) this.log.add(STORE, register, slot, NONE, size);
    else this.log.add(LOAD, slot, register, NONE, size);
  }

  /** One edit, of which at least one end is a register. */
  private emit(source: number, destination: number, value: number): void {
    const base = this.bank.index * BANK_SIZE;
    const size = this.facts.sizeOf(value);
    if (destination >= FIRST_SLOT) {
      this.log.add(STORE, base + source, destination - FIRST_SLOT, value, size);
      return;
    }
    this.written |= 1 << destination;
    const kind = source === RECOMPUTED ? RECOMPUTE : source >= FIRST_SLOT ? LOAD : MOVE;
    const from =
      kind === MOVE
        ? base + source
        : kind === LOAD
          ? source - FIRST_SLOT
          : this.facts.recomputeWith(value);
    this.log.add(kind, from, base + destination, value, size);
  }
}
