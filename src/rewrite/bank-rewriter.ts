// Turns one bank's placement into edits: gathers the transfers, decides where stores go, gives out
// slots, and puts each point's transfers in order.

import {
  BANK_SIZE,
  MEMORY,
  MEMORY_UNLESS_SAVED,
  NONE,
  STATE_REGISTERS,
  STATE_VALUES,
} from "../../assembly/encoding";
import type { ControlFlow } from "../analysis/control-flow";
import { TreeallocError } from "../errors";
import type { Location } from "../ir/allocation";
import type { BoundBank } from "../ir/bind";
import { describeValue } from "../ir/describe";
import type { IrFunction } from "../ir/function";
import { lowestBit } from "../support/bits";
import type { BankedClass } from "../targets/banks";
import { type EditLog, STORE } from "./edit-log";
import { FIRST_SLOT, ParallelMover, RECOMPUTED, type ValueFacts } from "./parallel-move";
import type { Placement } from "./placement";
import type { SlotTable } from "./slots";
import { gainOfEarlyStores, transferFrequency } from "./stores";
import * as field from "./transfers";

/** What the banks of one function share. */
export interface RewriteContext {
  readonly fn: IrFunction;
  readonly flow: ControlFlow;
  readonly classes: readonly BankedClass[];
  readonly slots: SlotTable;
  readonly log: EditLog;
  readonly parameterLocations: (Location | undefined)[];
}

/** Marks a value in `slotOf` between finding that it needs a slot and giving it one. */
const AWAITS_SLOT = -1;

export class BankRewriter implements ValueFacts {
  private readonly spilled: number[] = [];

  constructor(
    private readonly context: RewriteContext,
    private readonly bound: BoundBank,
    private readonly placement: Placement,
  ) {}

  /** Returns the registers that the edits write. */
  rewrite(): number {
    const { fn, flow } = this.context;
    const { groups, openEdges, leavingDefinitions } = this.placement;
    if (groups.length + openEdges.length === 0) {
      this.assignSlots(groups);
      return 0;
    }
    const transfers = field.gatherTransfers(fn.flat, this.placement);
    const earlyGain = gainOfEarlyStores(fn.flat, flow, transfers, leavingDefinitions);
    this.assignSlots(transfers);
    if (this.spilled.length > 0) this.storeAfterDefinitions(earlyGain);
    return this.emitTransfers(transfers, earlyGain);
  }

  sizeOf(value: number): number {
    return this.context.classes[this.context.fn.flat.valueClass[value]].size;
  }

  registersFor(value: number): number {
    return this.bound.classRegisters[this.context.fn.flat.valueClass[value]] & this.bound.offered;
  }

  recomputeWith(value: number): number {
    return this.placement.recomputeWith[value];
  }

  noRegisterFor(value: number): never {
    const { fn } = this.context;
    const cause = `no register is on offer through which to move ${describeValue(fn, value)}`;
    throw new TreeallocError("unsatisfiable", `function ${fn.name}: ${cause}`, {
      function: fn.name,
    });
  }

  private requireSlot(value: number): void {
    const { slotOf } = this.context.slots;
    if (slotOf[value] !== 0 || this.recomputeWith(value) !== NONE) return;
    slotOf[value] = AWAITS_SLOT;
    this.spilled.push(value);
  }

  private assignSlots(transfers: Int32Array): void {
    const { fn, slots, parameterLocations } = this.context;
    const { stackValues, extents, parameterIsLive } = this.placement;
    for (let at = 0; at < transfers.length; at += field.TRANSFER_WORDS) {
      if (transfers[at + field.SOURCE] === MEMORY)
        this.requireSlot(transfers[at + field.SOURCE_VALUE]);
      if (transfers[at + field.DESTINATION] < 0)
        this.requireSlot(transfers[at + field.DESTINATION_VALUE]);
    }
    for (let index = 0; index < stackValues.length; index++) this.requireSlot(stackValues[index]);

    // The entry block's parameters come first in `parameters`.
    const onStack = [];
    for (let index = 0; index < fn.flat.parameterStart[1]; index++) {
      if (!parameterIsLive[index]) continue;
      parameterLocations[index] = this.entryRegister(fn.flat.parameters[index]);
      if (parameterLocations[index]) continue;
      this.requireSlot(fn.flat.parameters[index]);
      onStack.push(index);
    }
    if (this.spilled.length > 0) slots.assign(this.spilled, extents, (value) => this.sizeOf(value));
    for (const index of onStack) {
      parameterLocations[index] = {
        kind: "slot",
        slot: slots.slotOf[fn.flat.parameters[index]] - 1,
      };
    }
  }

  private entryRegister(value: number): Location | undefined {
    const { states, entryState } = this.placement;
    let at = entryState[0] + STATE_VALUES;
    for (let rest = states[entryState[0] + STATE_REGISTERS]; rest !== 0; rest &= rest - 1) {
      if (states[at++] !== value) continue;
      return { kind: "register", register: this.bound.bank.registers[lowestBit(rest)] };
    }
    return undefined;
  }

  /** These come first at their points, before anything can move the value. */
  private storeAfterDefinitions(earlyGain: Float64Array): void {
    const { flow, slots, log } = this.context;
    const definitions = this.placement.leavingDefinitions;
    const base = this.bound.bank.index * BANK_SIZE;
    for (let at = 0; at < definitions.length; at += 4) {
      const value = definitions[at];
      if (earlyGain[value] <= 0) continue;
      log.moveTo(definitions[at + 1] + 1, flow.frequency[definitions[at + 2]]);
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
    const slot = this.context.slots.slotOf[value];
    return slot === 0 ? RECOMPUTED : FIRST_SLOT + slot - 1;
  }

  private emitTransfers(transfers: Int32Array, earlyGain: Float64Array): number {
    const { fn, flow, slots, log } = this.context;
    const { bank } = this.bound;
    const costFree = ~bank.calleeSaved | this.placement.registersHoldingValues;
    const mover = new ParallelMover(bank, costFree, this, slots, log);
    for (let at = 0; at < transfers.length; at += field.TRANSFER_WORDS) {
      const value = transfers[at + field.SOURCE_VALUE];
      const destination = transfers[at + field.DESTINATION];
      if (destination !== MEMORY_UNLESS_SAVED || earlyGain[value] <= 0) {
        const to = this.locate(transfers[at + field.DESTINATION_VALUE], destination);
        mover.add(this.locate(value, transfers[at + field.SOURCE]), to, value);
      }
      const next = at + field.TRANSFER_WORDS;
      if (
        next < transfers.length &&
        transfers[next + field.POINT] === transfers[at + field.POINT]
      ) {
        continue;
      }
      log.moveTo(transfers[at + field.POINT], transferFrequency(fn.flat, flow, transfers, at));
      mover.flush(transfers[at + field.IN_USE]);
    }
    return mover.written;
  }
}
