// The plan's ledger: which registers are spoken for, and where. A point is the moment just before an
// instruction. A booking is a promise to the plan only; the scan may still use the register otherwise.

import {
  countBits,
  greatest,
  Ints,
  least,
  newInts,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
} from "kernel-platform";
import { DEAD, nextCall, nextRead } from "../../analysis";
import { BANK_SIZE, READS, WRITES } from "../../encoding";
import {
  blockCount,
  blockedIn,
  clobbered,
  firstInstruction,
  FIXED,
  instructionCount,
  mentionFlags,
  mentionRegisters,
  mentionStart,
  mentionValue,
  physicalWrites,
  terminator,
} from "../../model";

/** The registers that the plan may hand out. */
export let plannable: i32 = 0;

/** By point: what operands and lifetimes that begin or end in the block have booked. */
let bookedAtPoint: Ints = NO_INTS;
/** By point: how many short lifetimes the scan will have to fit in beside those. */
let shortLifetimes: Ints = NO_INTS;

// By block.
/** The registers of the values that only pass through. */
let bookedThroughout: Ints = NO_INTS;
let bookedAnywhere: Ints = NO_INTS;
/** Those of values that would like to pass through a loop that does not need them. */
let bookedLoosely: Ints = NO_INTS;
/** How many registers are left at its tightest point. */
let spare: Ints = NO_INTS;

export function beginBookings(registers: i32): void {
  plannable = registers;
  bookedAtPoint = newInts(instructionCount + 1);
  shortLifetimes = newUnsetInts(instructionCount);
  bookedThroughout = newInts(blockCount);
  bookedAnywhere = newInts(blockCount);
  bookedLoosely = newInts(blockCount);
  spare = newUnsetInts(blockCount);
}

function spareAt(point: i32, throughout: i32): i32 {
  return countBits(plannable & ~(bookedAtPoint[point] | throughout)) - shortLifetimes[point];
}

/** Books what a block's instructions need whatever the plan is. `isLong` is by value. */
export function bookFixedNeeds(block: i32, isLong: ReadonlyInts): void {
  let short = 0;
  let destroyed = 0;
  let anywhere = 0;
  let fewest = BANK_SIZE;
  for (let point = firstInstruction[block], last = terminator[block]; point <= last; point++) {
    let booked = destroyed | blockedIn(point);
    destroyed = physicalWrites(point) | (nextCall[point] == point ? 0 : clobbered(point));
    shortLifetimes[point] = short;
    for (
      let mention = mentionStart[point], end = mentionStart[point + 1];
      mention < end;
      mention++
    ) {
      const flags = mentionFlags[mention];
      if (!isLong[mentionValue[mention]])
        short += (nextRead[mention] == DEAD ? 0 : 1) - (flags & READS ? 1 : 0);
      if (flags & FIXED && flags & READS) booked |= mentionRegisters[mention];
      if (flags & FIXED && flags & WRITES) destroyed |= mentionRegisters[mention];
    }
    short = greatest(short, 0);
    bookedAtPoint[point] = booked;
    anywhere |= booked;
    fewest = least(fewest, spareAt(point, 0));
  }
  bookedAnywhere[block] = anywhere;
  spare[block] = fewest;
}

/** The registers that a value cannot have all through a block. It is all of them if the block is full. */
export function refusedThroughout(block: i32): i32 {
  return spare[block] > 0 ? bookedAnywhere[block] : -1;
}

/** Likewise, from one point of a block up to and with another. */
export function refusedBetween(block: i32, first: i32, last: i32): i32 {
  const throughout = bookedThroughout[block];
  const mayBeFull = spare[block] <= 0;
  let booked = throughout;
  for (let point = first; point <= last; point++) {
    if (mayBeFull && spareAt(point, throughout) <= 0) return -1;
    booked |= bookedAtPoint[point];
  }
  return booked;
}

export function looselyBooked(block: i32): i32 {
  return bookedLoosely[block];
}

/** What the plan has for others between two points, whether or not the block is full. */
export function bookedBetween(block: i32, first: i32, last: i32): i32 {
  const anywhere = bookedAnywhere[block];
  let booked = bookedThroughout[block];
  for (let point = first; point <= last && booked != anywhere; point++)
    booked |= bookedAtPoint[point];
  return booked;
}

export function bookThroughout(block: i32, bit: i32): void {
  if (!(bookedAnywhere[block] & bit)) spare[block]--;
  bookedThroughout[block] |= bit;
  bookedAnywhere[block] |= bit;
}

export function bookLoosely(block: i32, bit: i32): void {
  bookedLoosely[block] |= bit;
}

export function bookBetween(block: i32, first: i32, last: i32, bit: i32): void {
  const throughout = bookedThroughout[block];
  let fewest = spare[block];
  for (let point = first; point <= last; point++) {
    bookedAtPoint[point] |= bit;
    fewest = least(fewest, spareAt(point, throughout));
  }
  spare[block] = fewest;
  bookedAnywhere[block] |= bit;
}
