// Turns one bank's transfers into spill code. Those of one moment happen in parallel. Most such sets
// can run as they are listed; the parallel mover finds an order, and scratch space, for the rest.

import * as encoding from "../../assembly/encoding";
import { readOutput } from "../backend/backend";
import type { Job } from "../backend/job";

import { scratch } from "../support/arena";
import { EditLog, type Tally } from "./edit-log";
import type { SlotTable } from "./frame";
import { type BankRegisters, ParallelMover } from "./parallel-move";

const {
  FIRST_SLOT,
  TRANSFER_DESTINATION,
  TRANSFER_MOMENT,
  TRANSFER_SITE,
  TRANSFER_SOURCE,
  TRANSFER_WORDS,
} = encoding;

/**
 * Counts the sets from `start` on that need no ordering, and returns the offset of the first that
 * does: one that reads what it has written, or that goes from memory to memory.
 * `writtenBy` has, by location, the end of the last transfer to write there.
 */
function passOrderlySets(
  transfers: Int32Array,
  start: number,
  frequency: Float64Array,
  writtenBy: Int32Array,
  tally: Tally,
): number {
  const { length } = transfers;
  for (let at = start; start < length; start = at) {
    const moment = transfers[at + TRANSFER_MOMENT];
    let loads = 0;
    let stores = 0;
    let moves = 0;
    let recomputations = 0;
    do {
      const source = transfers[at + TRANSFER_SOURCE];
      const destination = transfers[at + TRANSFER_DESTINATION];
      if (source >= 0 && writtenBy[source] > start) return start;
      if (destination < FIRST_SLOT) {
        if (source >= FIRST_SLOT) loads++;
        else if (source >= 0) moves++;
        else recomputations++;
      } else if (source >= 0 && source < FIRST_SLOT) stores++;
      else return start;
      writtenBy[destination] = at += TRANSFER_WORDS;
    } while (at < length && transfers[at + TRANSFER_MOMENT] === moment);
    const cost = 2 * (loads + stores) + moves + recomputations;
    tally.add(
      loads,
      stores,
      moves,
      recomputations,
      cost * frequency[transfers[start + TRANSFER_SITE]],
    );
  }
  return start;
}

export interface SpillCode {
  readonly log: EditLog;
  /** The scratch registers that it writes. */
  readonly written: number;
}

export function rewriteBank(
  job: Job,
  registers: BankRegisters,
  slots: SlotTable,
  tally: Tally,
): SpillCode {
  const transfers = readOutput(job.backend, encoding.OUTPUT_TRANSFERS);
  const frequency = job.flow.siteFrequency;
  const writtenBy = scratch.ints(FIRST_SLOT + slots.sizes.length);
  const log = new EditLog(registers.bank, transfers.length);
  let mover: ParallelMover | undefined;
  for (let start = 0; start < transfers.length;) {
    const end = passOrderlySets(transfers, start, frequency, writtenBy, tally);
    log.addTransfers(transfers, start, end);
    if (end === transfers.length) break;
    mover ??= new ParallelMover(job, registers, slots, log, tally);
    start = mover.untangle(transfers, end, frequency[transfers[end + TRANSFER_SITE]]);
  }
  return { log, written: mover?.written ?? 0 };
}
