// Reads the operands' side of a finished placement, whichever allocator made it.

import { Ints, lowestBit, newInts, NO_INTS } from "kernel-platform";
import {
  blockOf,
  LEAVES_BLOCK,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionStart,
  mentionValue,
  physicalReads,
  physicalWrites,
  sourceInstruction,
} from "./code";
import { MEMORY, READS, WRITES } from "./encoding";
import { frequency } from "./flow/frequencies";
import { operandValue } from "./function";
import { IntList } from "./int-list";
import { copies, copyCount } from "./lower";
import { isStored, mentionLocation, sharesSlot, stackValues } from "./placement";

const OTHER_BANK: i32 = -2;

/** By operand, for all banks: `firstRegister` plus a register of the bank, or MEMORY. */
export let operandLocation: Ints = NO_INTS;
/** The value, instruction, block and register of each live-out definition of a stored value. */
export let leavingDefinitions: IntList = new IntList(0);
/** Registers that hold an operand. */
export let operandRegisters: i32 = 0;
export let remainingCopies: i32 = 0;
/** The expected executions of those copies, and twice those of accesses by stack operands. */
export let operandCost: f64 = 0;

export function beginReport(): void {
  operandLocation = newInts(operandValue.length);
}

/** The location of the result of a copy, for WRITES, or of its input, for READS. */
function copyLocation(copy: i32, side: i32): i32 {
  const physical = side == WRITES ? physicalWrites[copy] : physicalReads[copy];
  if (physical != 0) return lowestBit(physical);
  const mention = side == WRITES ? mentionStart[copy] : mentionStart[copy + 1] - 1;
  const isPresent =
    mentionStart[copy + 1] > mentionStart[copy] && (mentionFlags[mention] & side) != 0;
  return isPresent ? mentionLocation[mention] : OTHER_BANK;
}

function reportCopy(copy: i32): void {
  const destination = copyLocation(copy, WRITES);
  if (destination == OTHER_BANK) return;
  if (destination == copyLocation(copy, READS)) {
    const result = mentionStart[copy];
    if (destination != MEMORY || sharesSlot(mentionValue[result], mentionValue[result + 1])) return;
  }
  remainingCopies++;
  operandCost += frequency[blockOf[copy]];
}

function reportStackOperand(mention: i32): void {
  const accesses = (mentionFlags[mention] & (READS | WRITES)) == (READS | WRITES) ? 2 : 1;
  operandLocation[mentionOperand[mention]] = MEMORY;
  stackValues.push(mentionValue[mention]);
  operandCost += frequency[blockOf[mentionInstruction[mention]]] * 2 * accesses;
}

export function reportOperands(firstRegister: i32): void {
  leavingDefinitions = new IntList(0);
  remainingCopies = 0;
  operandCost = 0;
  for (let index = 0; index < copyCount; index++) reportCopy(copies[index]);
  let registers = 0;
  for (let mention = 0; mention < mentionCount; mention++) {
    const location = mentionLocation[mention];
    if (location == MEMORY) {
      reportStackOperand(mention);
      continue;
    }
    operandLocation[mentionOperand[mention]] = firstRegister + location;
    registers |= 1 << location;
    if (isStored[mentionValue[mention]] & mentionFlags[mention] & LEAVES_BLOCK) {
      leavingDefinitions.push(mentionValue[mention]);
      leavingDefinitions.push(sourceInstruction[mentionInstruction[mention]]);
      leavingDefinitions.push(blockOf[mentionInstruction[mention]]);
      leavingDefinitions.push(location);
    }
  }
  operandRegisters = registers;
}
