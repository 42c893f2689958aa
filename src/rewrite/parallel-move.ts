// Puts parallel transfers in an order, with no register reserved for the purpose.
//
// A move is ready when nothing still needs its destination. What is left then is cycles, which are
// turned by swaps, or broken through a free register or a spare slot. A move from memory to memory
// goes through a free register, or through one that is saved and restored around it.

import {
  FIRST_SLOT,
  NONE,
  TRANSFER_DESTINATION,
  TRANSFER_IN_USE,
  TRANSFER_MOMENT,
  TRANSFER_SOURCE,
  TRANSFER_VALUE,
  TRANSFER_WORDS,
} from "../../assembly/encoding";
import type { Job } from "../backend/job";
import { TreeallocError } from "../errors";

import { describeValue } from "../ir/describe";
import { lowestBit } from "../support/bits";
import type { Bank, BankedClass } from "../targets/banks";
import type { EditLog, Tally } from "./edit-log";
import type { SlotTable } from "./frame";

const BREAKING_A_CYCLE = 0;
const BORROWING = 1;

export interface BankRegisters {
  readonly bank: Bank;
  readonly offered: number;
  /** Those that need no saving in the prologue, or already have it. */
  readonly costFree: number;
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
  private moment = 0;
  private frequency = 0;

  constructor(
    private readonly job: Job,
    private readonly registers: BankRegisters,
    private readonly slots: SlotTable,
    private readonly log: EditLog,
    private readonly tally: Tally,
  ) {}

  /** Emits the set of transfers that begins at `start`, and returns the offset after it. */
  untangle(transfers: Int32Array, start: number, frequency: number): number {
    this.moment = transfers[start + TRANSFER_MOMENT];
    this.frequency = frequency;
    let at = start;
    for (
      ;
      at < transfers.length && transfers[at + TRANSFER_MOMENT] === this.moment;
      at += TRANSFER_WORDS
    ) {
      this.source[this.count] = transfers[at + TRANSFER_SOURCE];
      this.destination[this.count] = transfers[at + TRANSFER_DESTINATION];
      this.value[this.count++] = transfers[at + TRANSFER_VALUE];
    }
    this.flush(transfers[start + TRANSFER_IN_USE]);
    return at;
  }

  private classOf(value: number): BankedClass {
    return this.job.binding.classes[this.job.fn.flat.valueClass[value]];
  }

  /** Registers outside `inUse` may serve as scratch. */
  private flush(inUse: number): void {
    const { source, destination, readers, writer, ready } = this;
    this.needed = inUse;
    for (let move = 0; move < this.count; move++) {
      readers.set(source[move], (readers.get(source[move]) ?? 0) + 1);
      writer.set(destination[move], move);
      if (isRegister(source[move])) this.needed |= 1 << source[move];
    }
    // Moves into registers wait longest, since until then their destinations serve as scratch.
    for (let move = this.count - 1; move >= 0; move--) {
      if (!isRegister(destination[move]) || readers.has(destination[move])) continue;
      ready.push(move);
      this.needed &= ~(1 << destination[move]);
    }
    for (let move = this.count - 1; move >= 0; move--) {
      if (!isRegister(destination[move]) && !readers.has(destination[move])) ready.push(move);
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
    let members = 0;
    let move = first;
    do {
      if (!isRegister(source[move])) return false;
      cycle.push(move);
      members |= 1 << source[move];
      size = Math.max(size, this.classOf(this.value[move]).size);
      move = writer.get(source[move]) as number;
    } while (move !== first);
    const { swappable } = this.registers.bank;
    if (!swappable.some((each) => (members & ~each.mask) === 0 && each.size >= size)) return false;

    this.giveBack();

    for (const each of cycle) {
      writer.delete(destination[each]);
      this.written |= 1 << destination[each];
      // The last move's value has been carried round to its place by the swaps before.
      if (source[each] === destination[first]) break;
      this.log.addSwap(this.moment, source[each], destination[each], this.value[each], size);
      this.tally.add(0, 0, 1, 0, this.frequency);
    }
    return true;
  }

  private breakCycle(move: number): void {
    const value = this.value[move];
    const origin = this.source[move];
    const free = this.freeRegister(value);
    const waypoint =
      free === NONE
        ? FIRST_SLOT + this.slots.spare(this.classOf(value).size, BREAKING_A_CYCLE)
        : free;
    this.transfer(origin, waypoint, value);
    this.source[move] = waypoint;
    this.readers.set(waypoint, 1);
    this.finishReading(origin);
    this.drain();
    if (free !== NONE) this.needed &= ~(1 << free);
  }

  private freeRegister(value: number): number {
    const free = this.carriers(value) & this.registers.costFree & ~this.needed;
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

  /** A value passes through a register of its class, or if none is on offer, through any that is wide enough. */
  private carriers(value: number): number {
    const { bank, offered } = this.registers;
    const { mask, size } = this.classOf(value);
    if (mask & offered) return mask & offered;
    return (
      offered & bank.fullSize.reduce((wide, each, at) => wide | (each >= size ? 1 << at : 0), 0)
    );
  }

  private borrow(value: number): number {
    const options = this.carriers(value);
    if (options === 0) {
      const { fn } = this.job;
      const cause = `no register is on offer through which to move ${describeValue(fn, value)}`;
      throw new TreeallocError("unsatisfiable", `function ${fn.name}: ${cause}`, {
        function: fn.name,
      });
    }
    if (this.borrowed !== NONE && (options >>> this.borrowed) & 1) return this.borrowed;
    this.giveBack();
    this.borrowed = lowestBit(options);
    this.emit(this.borrowed, this.placeOfBorrowed(), NONE);
    return this.borrowed;
  }

  private giveBack(): void {
    if (this.borrowed !== NONE) this.emit(this.placeOfBorrowed(), this.borrowed, NONE);
    this.borrowed = NONE;
  }

  private placeOfBorrowed(): number {
    return FIRST_SLOT + this.slots.spare(this.registers.bank.fullSize[this.borrowed], BORROWING);
  }

  /** One edit, of which at least one end is a register. */
  private emit(source: number, destination: number, value: number): void {
    const stores = destination >= FIRST_SLOT ? 1 : 0;
    const loads = source >= FIRST_SLOT ? 1 : 0;
    const recomputations = source < 0 ? 1 : 0;
    if (!stores) this.written |= 1 << destination;
    this.log.add(this.moment, source, destination, value);
    this.tally.add(
      loads,
      stores,
      1 - loads - stores - recomputations,
      recomputations,
      (1 + loads + stores) * this.frequency,
    );
  }
}
