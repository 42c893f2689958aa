// Reads the operands' side of a finished placement, whichever allocator made it.

import { Ints, lowestBit, newInts, NO_INTS } from "kernel-platform";
import { COPY, MEMORY, PHYSICAL, READS, WRITES } from "./encoding";
import {
  blockCount,
  firstInstruction,
  frequency,
  instructionFacts,
  operandForm,
  operandStart,
  operandValue,
  terminator,
} from "./function";
import { IntList } from "./int-list";
import {
  LEAVES_BLOCK,
  mentionFlags,
  mentionOperand,
  mentionStart,
  mentionValue,
  physicalReads,
  physicalWrites,
} from "./mentions";
import { mentionLocation, stackValues } from "./placement";

const OTHER_BANK: i32 = -2;

/** By operand, for all banks: `firstRegister` plus a register of the bank, or MEMORY. */
export let operandLocation: Ints = NO_INTS;
/** The value, instruction, block and register of each definition that is live out of its block. */
export let leavingDefinitions: IntList = new IntList(0);
/** Registers that the function's own instructions write. */
export let writtenRegisters: i32 = 0;
export let remainingCopies: i32 = 0;
/** The expected executions of those copies, and of accesses by stack operands. */
export let copyFrequency: f64 = 0;
export let stackFrequency: f64 = 0;

export function beginReport(): void {
  operandLocation = newInts(operandValue.length);
}

/** The location of one side of a copy. */
function copyLocation(instruction: i32, side: i32): i32 {
  const operand = operandStart[instruction] + side;
  if (operandForm[operand] & PHYSICAL) {
    const registers = side == 0 ? physicalWrites[instruction] : physicalReads[instruction];
    return registers == 0 ? OTHER_BANK : lowestBit(registers);
  }
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    if (mentionOperand[mention] == operand) return mentionLocation[mention];
  }
  return OTHER_BANK;
}

function reportCopy(instruction: i32, block: i32): void {
  const destination = copyLocation(instruction, 0);
  if (destination == OTHER_BANK) return;
  if (destination != MEMORY && destination == copyLocation(instruction, 1)) return;
  remainingCopies++;
  copyFrequency += frequency[block];
}

function reportInstruction(instruction: i32, block: i32, firstRegister: i32): void {
  writtenRegisters |= physicalWrites[instruction];
  if (instructionFacts[instruction] & COPY) reportCopy(instruction, block);
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    const location = mentionLocation[mention];
    const flags = mentionFlags[mention];
    if (location == MEMORY) {
      operandLocation[mentionOperand[mention]] = MEMORY;
      stackValues.push(mentionValue[mention]);
      stackFrequency += frequency[block] * (flags & READS && flags & WRITES ? 2 : 1);
      continue;
    }
    operandLocation[mentionOperand[mention]] = firstRegister + location;
    if (flags & WRITES) writtenRegisters |= 1 << location;
    if (flags & LEAVES_BLOCK) {
      leavingDefinitions.push(mentionValue[mention]);
      leavingDefinitions.push(instruction);
      leavingDefinitions.push(block);
      leavingDefinitions.push(location);
    }
  }
}

export function reportOperands(firstRegister: i32): void {
  leavingDefinitions = new IntList(blockCount * 4);
  writtenRegisters = 0;
  remainingCopies = 0;
  copyFrequency = 0;
  stackFrequency = 0;
  for (let block = 0; block < blockCount; block++) {
    for (
      let instruction = firstInstruction[block];
      instruction <= terminator[block];
      instruction++
    ) {
      reportInstruction(instruction, block, firstRegister);
    }
  }
}
