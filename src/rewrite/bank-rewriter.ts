// Turns one bank's placement into edits: gathers the transfers, gives out slots, decides where
// stores go, and puts each point's transfers in order.

import * as encoding from "../../assembly/encoding";
import {
  BANK_SIZE,
  MEMORY,
  MEMORY_UNLESS_SAVED,
  NONE,
  TRANSFER_DESTINATION,
  TRANSFER_IN_USE,
  TRANSFER_NEW_VALUE,
  TRANSFER_POINT,
  TRANSFER_SOURCE,
  TRANSFER_VALUE,
  TRANSFER_WORDS,
} from "../../assembly/encoding";
import { readOutput } from "../backend/backend";
import type { Job } from "../backend/job";
import { TreeallocError } from "../errors";
import type { Location } from "../ir/allocation";
import type { BoundBank } from "../ir/bind";
import { describeValue } from "../ir/describe";
import { type EditLog, STORE } from "./edit-log";
import { FIRST_SLOT, ParallelMover, RECOMPUTED, type ValueFacts } from "./parallel-move";
import type { SlotTable } from "./slots";
import { gainOfEarlyStores } from "./stores";
import { BlockStates, gatherTransfers, PointFrequencies } from "./transfers";

/** Marks a value in `slotOf` between finding that it needs a slot and giving it one. */
const AWAITS_SLOT = -1;

export class BankRewriter implements ValueFacts {
  private readonly spilled: number[] = [];
  private readonly extents: Int32Array;
  private readonly cheapDefinitions: Int32Array;

  constructor(
    private readonly job: Job,
    private readonly bound: BoundBank,
    private readonly slots: SlotTable,
    private readonly log: EditLog,
  ) {
    // This one is computed on demand and may grow the memory, so it comes before the other views.
    this.extents = readOutput(job.backend, encoding.OUTPUT_EXTENTS);
    this.cheapDefinitions = readOutput(job.backend, encoding.OUTPUT_RECOMPUTE_WITH);
  }

  /** Returns the registers that the edits write. `valueRegisters` are those that hold values. */
  rewrite(valueRegisters: number, parameterLocations: (Location | undefined)[]): number {
    const { fn, backend, flow } = this.job;
    const transfers = gatherTransfers(fn.flat, backend);
    const parametersOnStack = this.locateParameters(parameterLocations);
    this.assignSlots(transfers);
    for (const index of parametersOnStack) {
      parameterLocations[index] = {
        kind: "slot",
        slot: this.slots.slotOf[fn.flat.parameters[index]] - 1,
      };
    }
    const frequencies = new PointFrequencies(flow, fn.instructionCount);
    const definitions = readOutput(backend, encoding.OUTPUT_LEAVING_DEFINITIONS);
    const earlyGain = gainOfEarlyStores(fn.flat, frequencies, transfers, definitions);
    this.storeAfterDefinitions(definitions, earlyGain, frequencies);
    const { bank } = this.bound;
    const mover = new ParallelMover(
      bank,
      ~bank.calleeSaved | valueRegisters,
      this,
      this.slots,
      this.log,
    );
    this.emitTransfers(transfers, earlyGain, frequencies, mover);
    return mover.written;
  }

  sizeOf(value: number): number {
    return this.job.binding.classes[this.job.fn.flat.valueClass[value]].size;
  }

  registersFor(value: number): number {
    return this.job.binding.classes[this.job.fn.flat.valueClass[value]].mask & this.bound.offered;
  }

  recomputeWith(value: number): number {
    return this.cheapDefinitions[value];
  }

  noRegisterFor(value: number): never {
    const { fn } = this.job;
    const cause = `no register is on offer through which to move ${describeValue(fn, value)}`;
    throw new TreeallocError("unsatisfiable", `function ${fn.name}: ${cause}`, {
      function: fn.name,
    });
  }

  private requireSlot(value: number): void {
    const { slotOf } = this.slots;
    if (slotOf[value] !== 0 || this.cheapDefinitions[value] !== NONE) return;
    slotOf[value] = AWAITS_SLOT;
    this.spilled.push(value);
  }

  /** Sets the locations of those that arrive in registers, and returns the indices of the rest. */
  private locateParameters(locations: (Location | undefined)[]): number[] {
    const { fn, backend } = this.job;
    // The entry block's parameters come first in `parameters`.
    const count = fn.flat.parameterStart[1];
    if (count === 0) return [];
    const states = new BlockStates(backend);
    const isLive = readOutput(backend, encoding.OUTPUT_LIVE_PARAMETERS);
    const onStack = [];
    for (let index = 0; index < count; index++) {
      if (!isLive[index]) continue;
      const location = states.locationOf(states.entry[0], fn.flat.parameters[index]);
      if (location === MEMORY) {
        this.requireSlot(fn.flat.parameters[index]);
        onStack.push(index);
      } else {
        locations[index] = { kind: "register", register: this.bound.bank.registers[location] };
      }
    }
    return onStack;
  }

  private assignSlots(transfers: Int32Array): void {
    for (let at = 0; at < transfers.length; at += TRANSFER_WORDS) {
      if (transfers[at + TRANSFER_SOURCE] === MEMORY)
        this.requireSlot(transfers[at + TRANSFER_VALUE]);
      if (transfers[at + TRANSFER_DESTINATION] < 0)
        this.requireSlot(transfers[at + TRANSFER_NEW_VALUE]);
    }
    const stackValues = readOutput(this.job.backend, encoding.OUTPUT_STACK_VALUES);
    for (let index = 0; index < stackValues.length; index++) this.requireSlot(stackValues[index]);
    if (this.spilled.length === 0) return;
    const colours = readOutput(this.job.backend, encoding.OUTPUT_SLOT_COLOURS);
    const sizeOf = (value: number): number => this.sizeOf(value);
    if (colours.length > 0) this.slots.assignByColour(this.spilled, colours, sizeOf);
    else this.slots.assign(this.spilled, this.extents, sizeOf);
  }

  /** These come first at their points, before anything can move the value. */
  private storeAfterDefinitions(
    definitions: Int32Array,
    earlyGain: Float64Array,
    frequencies: PointFrequencies,
  ): void {
    const { slots, log } = this;
    const base = this.bound.bank.index * BANK_SIZE;
    for (let at = 0; at < definitions.length; at += 4) {
      const value = definitions[at];
      if (earlyGain[value] <= 0) continue;
      log.moveTo(definitions[at + 1] + 1, frequencies.ofBlock[definitions[at + 2]]);
      log.add(
        STORE,
        base + definitions[at + 3],
        slots.slotOf[value] - 1,
        value,
        this.sizeOf(value),
      );
    }
  }

  private locate(value: number, place: number): number {
    if (place >= 0) return place;
    const slot = this.slots.slotOf[value];
    return slot === 0 ? RECOMPUTED : FIRST_SLOT + slot - 1;
  }

  private emitTransfers(
    transfers: Int32Array,
    earlyGain: Float64Array,
    frequencies: PointFrequencies,
    mover: ParallelMover,
  ): void {
    for (let at = 0; at < transfers.length; at += TRANSFER_WORDS) {
      const value = transfers[at + TRANSFER_VALUE];
      const destination = transfers[at + TRANSFER_DESTINATION];
      this.log.moveTo(transfers[at + TRANSFER_POINT], frequencies.of(transfers, at));
      if (transfers[at + TRANSFER_SOURCE] === encoding.EXPRESSION) {
        mover.flush(transfers[at + TRANSFER_IN_USE]);
        mover.recompute(value, transfers[at + TRANSFER_NEW_VALUE], destination);
      } else if (destination !== MEMORY_UNLESS_SAVED || earlyGain[value] <= 0) {
        const to = this.locate(transfers[at + TRANSFER_NEW_VALUE], destination);
        mover.add(this.locate(value, transfers[at + TRANSFER_SOURCE]), to, value);
      }
      const point = transfers[at + TRANSFER_POINT];
      const next = at + TRANSFER_WORDS;
      if (next < transfers.length && transfers[next + TRANSFER_POINT] === point) continue;

      mover.flush(transfers[at + TRANSFER_IN_USE]);
    }
  }
}
