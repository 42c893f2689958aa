// The one rewriter behind every allocator. It takes a placement for each bank, and makes the result.

import type { ControlFlow } from "../analysis/control-flow";
import type { Allocation, BackendName } from "../ir/allocation";
import type { Binding, BoundBank } from "../ir/bind";
import type { IrFunction } from "../ir/function";
import { scratch } from "../support/arena";
import { countBits, lowestBit } from "../support/bits";
import { packSections } from "../support/sections";
import { type BankedMachine, maskOf } from "../targets/banks";
import { BankRewriter, type RewriteContext } from "./bank-rewriter";
import { EditLog, LOAD, MOVE, RECOMPUTE, STORE, SWAP } from "./edit-log";
import { FlatAllocation } from "./flat-allocation";
import type { Placement } from "./placement";
import { SlotTable } from "./slots";

export class Rewriter {
  private readonly context: RewriteContext;
  private readonly firstEditAt: Int32Array;
  private readonly calleeSaved: string[] = [];
  private copies = 0;
  private stackOperands = 0;
  private registers = 0;
  private operandCost = 0;

  /** Values from `firstPrivateValue` on share their slots with nothing. */
  constructor(
    fn: IrFunction,
    private readonly target: BankedMachine,
    { classes }: Binding,
    flow: ControlFlow,
    firstPrivateValue: number,
  ) {
    this.firstEditAt = scratch.ints(fn.instructionCount + fn.edgeCount);
    const slots = new SlotTable(scratch.ints(fn.valueCount), firstPrivateValue);
    const log = new EditLog(this.firstEditAt);
    this.context = { fn, flow, classes, slots, log, parameterLocations: [] };
  }

  addBank(bound: BoundBank, placement: Placement): void {
    const { bank, clobberRegisters } = bound;
    let written = new BankRewriter(this.context, bound, placement).rewrite();
    written |= placement.registersWritten | placement.registersHoldingValues;
    for (let index = 0; index < clobberRegisters.length; index++)
      written |= clobberRegisters[index];
    written &= bank.calleeSaved & ~maskOf(bank.registers, this.target.machine.reserved);
    for (; written !== 0; written &= written - 1) {
      this.calleeSaved.push(bank.registers[lowestBit(written)]);
    }
    this.copies += placement.copies;
    this.stackOperands += placement.stackValues.length;
    this.registers += countBits(placement.registersHoldingValues);
    this.operandCost += placement.expectedCopies + 2 * placement.expectedStackAccesses;
  }

  finish(operandLocation: Int32Array, backend: BackendName): Allocation {
    const { fn, slots, log, parameterLocations } = this.context;
    const kept = packSections({
      operandLocation,
      slotOf: slots.slotOf,
      firstEditAt: this.firstEditAt,
      edits: log.edits.words.subarray(0, log.edits.length),
    });
    const statistics = {
      loads: log.counts[LOAD],
      stores: log.counts[STORE],
      moves: log.counts[MOVE] + log.counts[SWAP],
      recomputations: log.counts[RECOMPUTE],
      copies: this.copies,
      stackOperands: this.stackOperands,
      weightedCost: log.weightedCost + this.operandCost,
      registers: this.registers,
    };
    const arrays = { ...kept, slotSizes: slots.sizes, parameterLocations };
    return new FlatAllocation(fn, this.target.banks, arrays, this.calleeSaved, statistics, backend);
  }
}
