// Completes a placement, whichever allocator made it: slots, the places of stores, final locations.

import { Ints, lowestBit, newInts, NO_INTS } from "kernel-platform";
import {
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionStart,
  mentionValue,
} from "../model/code";
import { physicalReads, physicalWrites } from "../model/effects";
import { ANYWHERE, FIRST_SLOT, NOWHERE, ON_STACK, READS, WRITES } from "../encoding";
import { frequency } from "../analysis/flow/frequencies";
import { operandValue, parameters } from "../model/function";
import { IntList } from "../support/int-list";
import { parameterIsLive } from "../analysis/liveness/chains";
import { flagsPresent } from "../model/lower";
import { blockOf, copies } from "../model/owners";
import {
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
import { assignSlots, beginSlots, requireSlot, slotOf } from "./slots";
import { orderTransfers } from "./transfers";

const OTHER_BANK: i32 = -2;

/** By operand, for all banks: the bank's first register plus its own, or the complement of a slot. */
export let operandLocation: Ints = NO_INTS;
/** Registers that hold an operand. */
export let operandRegisters: i32 = 0;
export let remainingCopies: i32 = 0;
/** The mentions that find their values in slots. */
export let stackMentions: IntList = new IntList(0);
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
    const result = mentionStart[copy];
    if (destination != MEMORY || sharesSlot(mentionValue[result], mentionValue[result + 1])) return;
  }
  remainingCopies++;
  operandCost += frequency[blockOf[copy]];
}

function locateRegisterOperands(firstRegister: i32): void {
  let registers = 0;
  for (let mention = 0; mention < mentionCount; mention++) {
    const location = mentionLocation[mention];
    if (location == MEMORY) {
      stackMentions.push(mention);
    } else {
      operandLocation[mentionOperand[mention]] = firstRegister + location;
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
    operandLocation[mentionOperand[mention]] = ~slotOf[mentionValue[mention]];
    operandCost += frequency[blockOf[mentionInstruction[mention]]] * 2 * accesses;
  }
  for (let index = 0; index < parameterLocation.length; index++) {
    if (!parameterIsLive[index]) parameterLocation[index] = NOWHERE;
    else if (parameterLocation[index] == MEMORY)
      parameterLocation[index] = FIRST_SLOT + slotOf[parameters[index]];
  }
}

export function finishPlacement(firstRegister: i32, firstSlot: i32, firstPrivateValue: i32): void {
  remainingCopies = 0;
  operandCost = 0;
  stackMentions = new IntList(flagsPresent & (ON_STACK | ANYWHERE) ? mentionCount >> 2 : 0);
  for (let index = 0; index < copies.length; index++) countCopy(copies[index]);
  locateRegisterOperands(firstRegister);
  beginSlots(firstSlot);
  requireSlots();
  assignSlots(firstPrivateValue);
  locateInSlots();
  orderTransfers();
}
