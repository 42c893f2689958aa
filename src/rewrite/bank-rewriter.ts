// Turns one bank's placement into edits: gathers the transfers, gives out slots, decides where
// stores go, and puts each point's transfers in order.

import * as encoding from "../../assembly/encoding";
import {
  BANK_SIZE,
  EXPRESSION,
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
import { type EditLog, LOAD, MOVE, RECOMPUTE, STORE } from "./edit-log";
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
  /** By class. */
  private readonly sizes: readonly number[];

  constructor(
    private readonly job: Job,
    private readonly bound: BoundBank,
    private readonly slots: SlotTable,
    private readonly log: EditLog,
  ) {
    this.sizes = job.binding.classes.map(({ size }) => size);
    // This one is computed on demand and may grow the memory, so it comes before the other views.
    this.extents = readOutput(job.backend, encoding.OUTPUT_EXTENTS);
    this.cheapDefinitions = readOutput(job.backend, encoding.OUTPUT_RECOMPUTE_WITH);
  }

  /** Returns the scratch registers that the edits write. `valueRegisters` are those that hold values. */
  rewrite(valueRegisters: number, parameterLocations: (Location | undefined)[]): number {
    const { fn, backend, flow } = this.job;
    const transfers = gatherTransfers(fn.flat, backend);
    const parametersOnStack = this.locateParameters(parameterLocations);
    this.assignSlots(transfers);
    for (const index of parametersOnStack) {
      this.log.chargeForStore();
      parameterLocations[index] = {
        kind: "slot",
        slot: this.slots.slotOf[fn.flat.parameters[index]] - 1,
      };
    }
    const frequencies = new PointFrequencies(flow, fn.instructionCount);
    const definitions = readOutput(backend, encoding.OUTPUT_LEAVING_DEFINITIONS);
    const earlyGain = gainOfEarlyStores(fn.flat, frequencies, transfers, definitions);
    this.log.expect(transfers.length / TRANSFER_WORDS + definitions.length / 4);
    this.storeAfterDefinitions(definitions, earlyGain, frequencies);
    return this.emitTransfers(
      transfers,
      earlyGain,
      frequencies,
      ~this.bound.bank.calleeSaved | valueRegisters,
    );
  }

  sizeOf(value: number): number {
    return this.sizes[this.job.fn.flat.valueClass[value]];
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

  /** Returns the scratch registers that the edits write. */
  private emitTransfers(
    transfers: Int32Array,
    earlyGain: Float64Array,
    frequencies: PointFrequencies,
    costFree: number,
  ): number {
    let mover: ParallelMover | undefined;
    for (let start = 0, end = 0; start < transfers.length; start = end) {
      // A set needs no ordering if nothing changes its name, and no move reads what an earlier one wrote.
      const point = transfers[start + TRANSFER_POINT];
      let overwritten = 0;
      let isTangled = false;
      for (
        ;
        end < transfers.length && transfers[end + TRANSFER_POINT] === point;
        end += TRANSFER_WORDS
      ) {
        const source = transfers[end + TRANSFER_SOURCE];
        const destination = transfers[end + TRANSFER_DESTINATION];
        if (source === EXPRESSION) continue;
        if (transfers[end + TRANSFER_VALUE] !== transfers[end + TRANSFER_NEW_VALUE])
          isTangled = true;
        if (source < 0 || destination < 0) continue;
        if ((overwritten >>> source) & 1) isTangled = true;
        overwritten |= 1 << destination;
      }
      this.log.moveTo(point, frequencies.of(transfers, start));
      if (isTangled) {
        mover ??= new ParallelMover(this.bound.bank, costFree, this, this.slots, this.log);
        this.untangle(transfers, start, end, earlyGain, mover);
      }
      this.emitDirectly(transfers, start, end, earlyGain, isTangled);
    }
    return mover?.written ?? 0;
  }

  private untangle(
    transfers: Int32Array,
    start: number,
    end: number,
    earlyGain: Float64Array,
    mover: ParallelMover,
  ): void {
    for (let at = start; at < end; at += TRANSFER_WORDS) {
      const value = transfers[at + TRANSFER_VALUE];
      const source = transfers[at + TRANSFER_SOURCE];
      const destination = transfers[at + TRANSFER_DESTINATION];
      if (source === EXPRESSION || (destination === MEMORY_UNLESS_SAVED && earlyGain[value] > 0))
        continue;
      mover.add(
        this.locate(value, source),
        this.locate(transfers[at + TRANSFER_NEW_VALUE], destination),
        value,
      );
    }
    mover.flush(transfers[start + TRANSFER_IN_USE]);
  }

  /** Emits stores, then moves, then loads, and last the expressions, which read what those have placed. */
  private emitDirectly(
    transfers: Int32Array,
    start: number,
    end: number,
    earlyGain: Float64Array,
    onlyExpressions: boolean,
  ): void {
    const { log, cheapDefinitions, sizes } = this;
    const { slotOf } = this.slots;
    const { valueClass } = this.job.fn.flat;
    const base = this.bound.bank.index * BANK_SIZE;
    for (let phase = onlyExpressions ? 3 : 0, later = 4; phase < 4; phase = later, later = 4) {
      for (let at = start; at < end; at += TRANSFER_WORDS) {
        const source = transfers[at + TRANSFER_SOURCE];
        const destination = transfers[at + TRANSFER_DESTINATION];
        const own = destination < 0 ? 0 : source >= 0 ? 1 : source === MEMORY ? 2 : 3;
        if (own > phase && own < later) later = own;
        // A value may be passed to itself as a parameter, and stay where it is.
        if (own !== phase || source === destination) continue;
        const value = transfers[at + TRANSFER_VALUE];
        const size = sizes[valueClass[value]];
        if (own === 0) {
          if (destination === MEMORY || earlyGain[value] <= 0)
            log.add(STORE, base + source, slotOf[value] - 1, value, size);
        } else if (own === 1) {
          log.add(MOVE, base + source, base + destination, value, size);
        } else if (slotOf[value] !== 0) {
          log.add(LOAD, slotOf[value] - 1, base + destination, value, size);
        } else {
          log.add(RECOMPUTE, cheapDefinitions[value], base + destination, value, size);
          if (own === 3) log.setInputsOfLast(transfers[at + TRANSFER_NEW_VALUE]);
        }
      }
    }
  }
}
