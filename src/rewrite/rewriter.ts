// The one rewriter behind every allocator. It takes a placement for each bank, and makes the result.

import * as encoding from "../../assembly/encoding";
import { readOutput } from "../backend/backend";
import type { Job } from "../backend/job";
import type { Allocation, GraphStatistics, ValueLocation, Statistics } from "../ir/allocation";

import { countBits, lowestBit } from "../support/bits";
import { resultInts } from "../support/slab";
import type { Bank, BankedMachine } from "../targets/banks";
import { rewriteBank } from "./bank-rewriter";
import { type EditLog, Tally } from "./edit-log";
import { FlatAllocation } from "./flat-allocation";
import { SlotTable } from "./frame";

/** A parameter that arrives in a slot costs the caller a store. */
const STORE_COST = 2;

export class Rewriter {
  private readonly slots = new SlotTable();
  private readonly tally = new Tally();
  private readonly logs: EditLog[] = [];
  private readonly parameterLocations: (ValueLocation | undefined)[] = [];
  private readonly calleeSaved: string[] = [];
  private copies = 0;
  private stackOperands = 0;
  private registers = 0;

  /** Values from `firstPrivateValue` on share their slots with nothing. */
  constructor(
    private readonly job: Job,
    private readonly target: BankedMachine,
    private readonly firstPrivateValue: number,
  ) {}

  /** Takes the placement that an allocator has left in the backend. */
  addBank(bank: Bank): void {
    const { job, slots } = this;
    const { kernels } = job.backend;

    const summary = job.backend.read(
      kernels.finishBank(
        bank.index * encoding.BANK_SIZE,
        slots.sizes.length,
        this.firstPrivateValue,
      ),
    );
    const valueRegisters = summary[encoding.SUMMARY_VALUE_REGISTERS];
    let written = valueRegisters | summary[encoding.SUMMARY_PHYSICAL_WRITES];
    this.copies += summary[encoding.SUMMARY_COPIES];
    this.stackOperands += summary[encoding.SUMMARY_STACK_OPERANDS];
    this.registers += countBits(valueRegisters);
    this.tally.cost += kernels.costOfOperands();
    for (let at = encoding.SUMMARY_WORDS; at < summary.length; at++) slots.sizes.push(summary[at]);
    if (job.fn.flat.parameterStart[1] > 0) this.locateParameters(bank);
    if (summary[encoding.SUMMARY_TRANSFERS] > 0) {
      const offered = summary[encoding.SUMMARY_OFFERED];

      const registers = { bank, offered, costFree: ~bank.calleeSaved | valueRegisters };
      const code = rewriteBank(job, registers, slots, this.tally);
      this.logs.push(code.log);
      written |= code.written;
    }
    for (written &= bank.calleeSaved & ~bank.reserved; written !== 0; written &= written - 1) {
      this.calleeSaved.push(bank.registers[lowestBit(written)]);
    }
  }

  finish(graph: GraphStatistics | undefined): Allocation {
    const { tally, logs, parameterLocations } = this;
    const { fn, backend, binding } = this.job;
    const statistics: Statistics = {
      loads: tally.loads,
      stores: tally.stores,
      moves: tally.moves,
      recomputations: tally.recomputations,
      copies: this.copies,
      stackOperands: this.stackOperands,
      weightedCost: tally.cost,
      registers: this.registers,
    };
    const locations = readOutput(backend, encoding.OUTPUT_LOCATIONS);
    const operandLocation = resultInts(locations.length);
    operandLocation.set(locations);
    const parts = {
      fn,
      banks: this.target.banks,
      classes: binding.classes,
      operandLocation,
      slotSizes: this.slots.sizes,
      logs,
      parameterLocations,
    };
    return new FlatAllocation(
      parts,
      this.calleeSaved,
      graph ? { ...statistics, graph } : statistics,
      backend.name,
    );
  }

  private locateParameters(bank: Bank): void {
    const locations = readOutput(this.job.backend, encoding.OUTPUT_PARAMETER_LOCATIONS);
    for (let index = 0; index < locations.length; index++) {
      const slot = locations[index] - encoding.FIRST_SLOT;
      if (slot >= 0) {
        this.parameterLocations[index] = { kind: "slot", slot };
        this.tally.cost += STORE_COST;
      } else if (locations[index] !== encoding.NOWHERE) {
        this.parameterLocations[index] = {
          kind: "register",
          register: bank.registers[locations[index]],
        };
      }
    }
  }
}
