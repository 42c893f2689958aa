// The one rewriter behind every allocator. It takes a placement for each bank, and makes the result.

import * as encoding from "../../assembly/encoding";
import { readOutput } from "../backend/backend";
import type { Job } from "../backend/job";
import type { Allocation, GraphStatistics, Location } from "../ir/allocation";
import type { BoundBank } from "../ir/bind";
import { scratch } from "../support/arena";
import { countBits, lowestBit } from "../support/bits";
import type { BankedMachine } from "../targets/banks";
import { BankRewriter } from "./bank-rewriter";
import { EditLog, LOAD, MOVE, RECOMPUTE, STORE, SWAP } from "./edit-log";
import { FlatAllocation } from "./flat-allocation";
import { SlotTable } from "./slots";

export class Rewriter {
  private readonly slots: SlotTable;
  private readonly log: EditLog;
  private readonly parameterLocations: (Location | undefined)[] = [];
  private readonly calleeSaved: string[] = [];
  private copies = 0;
  private stackOperands = 0;
  private registers = 0;
  private operandCost = 0;

  /** Values from `firstPrivateValue` on share their slots with nothing. */
  constructor(
    private readonly job: Job,
    private readonly target: BankedMachine,
    firstPrivateValue: number,
  ) {
    const { fn } = job;
    this.slots = new SlotTable(scratch.ints(fn.valueCount), firstPrivateValue);
    this.log = new EditLog(fn.instructionCount + fn.edgeCount);
  }

  /** Takes the placement that an allocator has left in the backend. */
  addBank(bound: BoundBank): void {
    const { job } = this;
    const { bank } = bound;
    const summary = job.backend.read(
      job.backend.kernels.finishBank(bank.index * encoding.BANK_SIZE),
    );
    const valueRegisters = summary[encoding.SUMMARY_VALUE_REGISTERS];
    const stackOperands = summary[encoding.SUMMARY_STACK_OPERANDS];
    let written = valueRegisters | summary[encoding.SUMMARY_PHYSICAL_WRITES] | bound.clobbered;
    this.copies += summary[encoding.SUMMARY_COPIES];
    this.stackOperands += stackOperands;
    this.registers += countBits(valueRegisters);
    this.operandCost += job.backend.kernels.costOfOperands();
    if (summary[encoding.SUMMARY_TRANSFERS] + stackOperands + job.fn.flat.parameterStart[1] > 0) {
      const rewriter = new BankRewriter(job, bound, this.slots, this.log);
      written |= rewriter.rewrite(valueRegisters, this.parameterLocations);
    }
    for (written &= bank.calleeSaved & ~bank.reserved; written !== 0; written &= written - 1) {
      this.calleeSaved.push(bank.registers[lowestBit(written)]);
    }
  }

  finish(graph: GraphStatistics | undefined): Allocation {
    const { slots, log, parameterLocations } = this;
    const { fn, backend } = this.job;
    const statistics = {
      loads: log.counts[LOAD],
      stores: log.counts[STORE],
      moves: log.counts[MOVE] + log.counts[SWAP],
      recomputations: log.counts[RECOMPUTE],
      copies: this.copies,
      stackOperands: this.stackOperands,
      weightedCost: log.weightedCost + this.operandCost,
      registers: this.registers,
      ...(graph && { graph }),
    };
    const parts = {
      operandLocation: readOutput(backend, encoding.OUTPUT_LOCATIONS),
      slotOf: slots.slotOf,
      firstEditAt: log.firstAt,
      edits: log.edits.words.subarray(0, log.edits.length),
      slotSizes: slots.sizes,
      parameterLocations,
    };
    return new FlatAllocation(
      fn,
      this.target.banks,
      parts,
      this.calleeSaved,
      statistics,
      backend.name,
    );
  }
}
