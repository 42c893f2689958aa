// What instructions do to particular registers of the bank. Many do nothing, and share one record.
// lower.ts enters the physical operands, and liveness/physical.ts the rest, where anything is live.

import { Ints, newInts, newUnsetInts, NO_INTS } from "kernel-platform";
import { instructionCount } from "./function";

const READS_FIELD: i32 = 0;
const WRITES_FIELD: i32 = 1;
const CLOBBERS_FIELD: i32 = 2;
const BLOCKED_IN_FIELD: i32 = 3;
const BLOCKED_OUT_FIELD: i32 = 4;
const CONTESTED_FIELD: i32 = 5;
const RECORD_WORDS: i32 = 6;

/** By instruction: the offset of its record. The one at zero is empty. */
let recordOf: Ints = NO_INTS;
let records: Ints = NO_INTS;
let recordEnd: i32 = 0;

function addRecord(): i32 {
  const record = recordEnd;
  recordEnd += RECORD_WORDS;
  records[record + READS_FIELD] = 0;
  records[record + WRITES_FIELD] = 0;
  records[record + CLOBBERS_FIELD] = 0;
  records[record + BLOCKED_IN_FIELD] = 0;
  records[record + BLOCKED_OUT_FIELD] = 0;
  records[record + CONTESTED_FIELD] = 0;
  return record;
}

export function resetEffects(): void {
  recordOf = newInts(instructionCount);
  records = newUnsetInts((instructionCount + 1) * RECORD_WORDS);
  recordEnd = 0;
  addRecord();
}

function ownRecord(instruction: i32): i32 {
  if (recordOf[instruction] == 0) recordOf[instruction] = addRecord();
  return recordOf[instruction];
}

export function addPhysicalOperand(instruction: i32, reads: i32, writes: i32): void {
  const record = ownRecord(instruction);
  records[record + READS_FIELD] |= reads;
  records[record + WRITES_FIELD] |= writes;
}

export function addEffects(
  instruction: i32,
  whileReading: i32,
  whileWriting: i32,
  contested: i32,
  clobbers: i32,
): void {
  const record = ownRecord(instruction);
  records[record + BLOCKED_IN_FIELD] |= whileReading;
  records[record + BLOCKED_OUT_FIELD] |= whileWriting;
  records[record + CONTESTED_FIELD] |= contested;
  records[record + CLOBBERS_FIELD] |= clobbers;
}

export function hasEffects(instruction: i32): bool {
  return recordOf[instruction] != 0;
}

export function physicalReads(instruction: i32): i32 {
  return records[recordOf[instruction] + READS_FIELD];
}

export function physicalWrites(instruction: i32): i32 {
  return records[recordOf[instruction] + WRITES_FIELD];
}

export function clobbered(instruction: i32): i32 {
  return records[recordOf[instruction] + CLOBBERS_FIELD];
}

/** The registers that physical operands hold while the inputs are read. */
export function blockedIn(instruction: i32): i32 {
  return records[recordOf[instruction] + BLOCKED_IN_FIELD];
}

/** Likewise, while the results are written. */
export function blockedOut(instruction: i32): i32 {
  return records[recordOf[instruction] + BLOCKED_OUT_FIELD];
}

/** The registers that the instruction destroys, or that its fixed operands want. */
export function contestedAt(instruction: i32): i32 {
  return records[recordOf[instruction] + CONTESTED_FIELD];
}
