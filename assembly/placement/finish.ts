// Completes a placement, whichever allocator made it: slots, the places of stores, final locations.

import {
  Ints,
  lowestBit,
  newInts,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  writable,
} from "kernel-platform";
import { frequency, parameterIsLive } from "../analysis";
import {
  ANYWHERE,
  FIRST_SLOT,
  INSERTED,
  NONE,
  NOWHERE,
  ON_STACK,
  PHYSICAL,
  READS,
  SUMMARY_COPIES,
  SUMMARY_OFFERED,
  SUMMARY_PHYSICAL_WRITES,
  SUMMARY_STACK_OPERANDS,
  SUMMARY_TRANSFERS,
  SUMMARY_VALUE_REGISTERS,
  SUMMARY_WORDS,
  VANISHED,
  WRITES,
} from "../encoding";
import {
  blockOf,
  copies,
  ECHO,
  flagsPresent,
  instructionFacts,
  listedClobbers,
  listFollowers,
  listRecomputedCopies,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionStart,
  mentionValue,
  offered,
  operandForm,
  operandValue,
  parameters,
  physicalReads,
  physicalWrites,
  physicalWritten,
  registerNamedBy,
} from "../model";
import { IntList } from "../support";
import {
  addTransfer,
  endTransfers,
  everUsed,
  MEMORY,
  mentionLocation,
  parameterLocation,
  REQUEST_DESTINATION,
  REQUEST_NEW_VALUE,
  REQUEST_SOURCE,
  REQUEST_VALUE,
  REQUEST_WORDS,
  requests,
  sharesSlot,
} from "./placement";
import { findSecondSlots } from "./second-slots";
import { assignSlots, beginSlots, requireSlot, slotOf, slotSizes } from "./slots";
import { orderTransfers, transfers } from "./transfers";

const OTHER_BANK: i32 = -2;

/** By operand, for all banks: the bank's first register plus its own, or the complement of a slot. */
export let operandLocation: ReadonlyInts = NO_INTS;
/** Registers that hold an operand. */
let operandRegisters: i32 = 0;
let remainingCopies: i32 = 0;
/** The inserted copies from slot to slot. Their transfers are counted, and not their operands. */
let copiesByTransfer: i32 = 0;
/** The mentions that find their values in slots. */
let stackMentions: IntList = new IntList(0);
/** The expected executions of the remaining copies, and twice those of accesses by stack operands. */
export let operandCost: f64 = 0;

export function beginLocations(): void {
  operandLocation = newInts(operandValue.length);
}

/** The location of the result of a copy, for WRITES, or of its input, for READS. */
function copyLocation(copy: i32, side: i32): i32 {
  const physical = side == WRITES ? physicalWrites(copy) : physicalReads(copy);
  if (physical != 0) return lowestBit(physical);
  const mention = side == WRITES ? mentionStart[copy] : mentionStart[copy + 1] - 1;
  const isPresent =
    mentionStart[copy + 1] > mentionStart[copy] && (mentionFlags[mention] & side) != 0;
  return isPresent ? mentionLocation[mention] : OTHER_BANK;
}

function countCopy(copy: i32): void {
  const destination = copyLocation(copy, WRITES);
  if (destination == OTHER_BANK) return;
  if (destination == copyLocation(copy, READS)) {
    if (destination != MEMORY) return;
    if (instructionFacts[copy] & INSERTED) {
      copiesByTransfer++;
      operandCost -= 4 * frequency[blockOf[copy]];
      return;
    }
    const result = mentionStart[copy];
    if (sharesSlot(mentionValue[result], mentionValue[result + 1])) return;
  }
  remainingCopies++;
  operandCost += frequency[blockOf[copy]];
}

/** Those that a recomputation stands in for are counted with the transfers. */
function countCopies(): void {
  const recomputed = listRecomputedCopies();
  for (let index = 0, at = 0; index < copies.length; index++) {
    if (at < recomputed.length && recomputed[at] == copies[index]) at += 2;
    else countCopy(copies[index]);
  }
}

function requestRecomputations(): void {
  const recomputed = listRecomputedCopies();
  for (let at = 0; at < recomputed.length; at += 2) {
    addTransfer(recomputed[at + 1], MEMORY, copyLocation(recomputed[at], WRITES));
    endTransfers(recomputed[at], -1);
  }
}

/** A leader may have been dropped later on, so the last come first. */
function locateFollowers(firstRegister: i32): void {
  const followers = listFollowers();
  for (let at = followers.length - 2; at >= 0; at -= 2) {
    const leader = followers[at + 1];
    let location = leader == NONE ? VANISHED : operandLocation[leader];
    if (leader != NONE && operandForm[leader] & PHYSICAL)
      location = firstRegister + lowestBit(registerNamedBy(operandForm[leader]));
    writable(operandLocation)[followers[at]] = location;
  }
}

function locateRegisterOperands(firstRegister: i32): void {
  let registers = 0;
  for (let mention = 0; mention < mentionCount; mention++) {
    const location = mentionLocation[mention];
    if (location == MEMORY) {
      stackMentions.push(mention);
    } else {
      writable(operandLocation)[mentionOperand[mention]] = firstRegister + location;
      registers |= 1 << location;
    }
  }
  operandRegisters = registers;
}

function requireSlots(): void {
  const items = requests.items;
  for (let at = 0, end = requests.length; at < end; at += REQUEST_WORDS) {
    if (items[at + REQUEST_SOURCE] == MEMORY) requireSlot(items[at + REQUEST_VALUE]);
    if (items[at + REQUEST_DESTINATION] < 0) requireSlot(items[at + REQUEST_NEW_VALUE]);
  }
  for (let index = 0; index < stackMentions.length; index++) {
    requireSlot(mentionValue[stackMentions.items[index]]);
  }
  for (let index = 0; index < parameterLocation.length; index++) {
    if (parameterIsLive[index] && parameterLocation[index] == MEMORY)
      requireSlot(parameters[index]);
  }
}

function locateInSlots(): void {
  for (let index = 0; index < stackMentions.length; index++) {
    const mention = stackMentions.items[index];
    const accesses = (mentionFlags[mention] & (READS | WRITES)) == (READS | WRITES) ? 2 : 1;
    writable(operandLocation)[mentionOperand[mention]] = ~slotOf[mentionValue[mention]];
    if (mentionFlags[mention] & ECHO) continue;
    operandCost += frequency[blockOf[mentionInstruction[mention]]] * 2 * accesses;
  }
  const moved = findSecondSlots(stackMentions);
  for (let at = 0; at < moved.length; at += 2)
    writable(operandLocation)[mentionOperand[moved.items[at]]] = ~moved.items[at + 1];
  for (let index = 0; index < parameterLocation.length; index++) {
    if (!parameterIsLive[index]) writable(parameterLocation)[index] = NOWHERE;
    else if (parameterLocation[index] == MEMORY)
      writable(parameterLocation)[index] = FIRST_SLOT + slotOf[parameters[index]];
  }
}

function summarize(): Ints {
  const summary = newUnsetInts(SUMMARY_WORDS + slotSizes.length);
  summary[SUMMARY_VALUE_REGISTERS] = everUsed | operandRegisters;
  summary[SUMMARY_PHYSICAL_WRITES] = physicalWritten | listedClobbers;
  summary[SUMMARY_OFFERED] = offered;
  summary[SUMMARY_COPIES] = remainingCopies;
  summary[SUMMARY_STACK_OPERANDS] = stackMentions.length - 2 * copiesByTransfer;
  summary[SUMMARY_TRANSFERS] = transfers.length;
  for (let slot = 0; slot < slotSizes.length; slot++)
    summary[SUMMARY_WORDS + slot] = slotSizes.items[slot];
  return summary;
}

/** Returns the placement's summary. Registers and slots are numbered on from those given. */
export function finishBank(firstRegister: i32, firstSlot: i32, firstPrivateValue: i32): Ints {
  remainingCopies = copiesByTransfer = 0;
  operandCost = 0;
  stackMentions = new IntList(flagsPresent & (ON_STACK | ANYWHERE) ? mentionCount >> 2 : 0);
  requestRecomputations();
  countCopies();
  locateRegisterOperands(firstRegister);
  beginSlots(firstSlot);
  requireSlots();
  assignSlots(firstPrivateValue);
  locateInSlots();
  locateFollowers(firstRegister);
  orderTransfers();
  return summarize();
}
