// Values that are recomputed, and so need no slot: their only definition is cheap, and reads
// nothing but registers that never change.

import {
  fillRange,
  Ints,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  ReadonlyInts,
  writable,
} from "kernel-platform";
import {
  ANYWHERE,
  CONSTRAINT_SHIFT,
  EARLY,
  FOLDS,
  LATE,
  NONE,
  ON_STACK,
  PHYSICAL,
  READS,
  WRITES,
} from "../encoding";
import {
  argumentStart,
  blockOf,
  calleeSaved,
  confineToRegisters,
  copies,
  edgeArguments,
  edgeTarget,
  fitsInRegisters,
  flagsPresent,
  hasCalls,
  instructionFacts,
  isDropped,
  isPlain,
  isPlainCopy,
  listedClobbers,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
  operandForm,
  operandStart,
  OUTSIDE_CLASS,
  parameters,
  parameterStart,
  physicalNamed,
  physicalWrites,
  physicalWritten,
  recomputeAtCopy,
  registerNamedBy,
  registersFor,
  reserved,
  sizeOf,
  valueCount,
} from "../model";
import { IntList } from "../support";

/** By value: the instruction that stands in for its slot, or NONE. */
export let recomputeWith: ReadonlyInts = NO_INTS;

export let constantDefinitions: ReadonlyInts = NO_INTS;
/** By value: how many results and parameters define it. */
export let definitionCount: ReadonlyInts = NO_INTS;

function countDefinitions(): Ints {
  const counts = newInts(valueCount);
  for (let mention = 0; mention < mentionCount; mention++)
    counts[mentionValue[mention]] += mentionFlags[mention] & WRITES ? 1 : 0;
  for (let index = 0; index < parameters.length; index++) counts[parameters[index]]++;
  return counts;
}

/** Whether an operand is a reserved register that has the same contents all through the function. */
function isSteady(form: i32): bool {
  if (!(form & PHYSICAL)) return false;
  const changing = physicalWritten | listedClobbers | (hasCalls ? ~calleeSaved : 0);
  return (registerNamedBy(form) & reserved & ~changing) != 0;
}

/** The result of a cheap instruction, if it can be repeated anywhere and into any register of its value. */
function resultIfConstant(instruction: i32): i32 {
  const result = mentionStart[instruction];
  if (mentionStart[instruction + 1] != result + 1) return NONE;
  for (
    let operand = operandStart[instruction];
    operand < operandStart[instruction + 1];
    operand++
  ) {
    if (operandForm[operand] & READS && !isSteady(operandForm[operand])) return NONE;
  }
  if (operandForm[mentionOperand[result]] >> CONSTRAINT_SHIFT != 0) return NONE;
  return mentionRegisters[result] == registersFor(mentionValue[result]) ? result : NONE;
}

/** An argument is recomputed in its parameter's place, so that must be one that it can have. */
function excludeMisfitArguments(): void {
  for (let edge = 0; edge < edgeTarget.length && edgeArguments.length > 0; edge++) {
    const shift = parameterStart[edgeTarget[edge]] - argumentStart[edge];
    for (let index = argumentStart[edge]; index < argumentStart[edge + 1]; index++) {
      const argument = edgeArguments[index];
      const parameter = parameters[index + shift];
      if (sizeOf(parameter) < sizeOf(argument) || registersFor(parameter) & ~registersFor(argument))
        setRecomputation(argument, NONE);
    }
  }
}

/** Keeps the instructions that define constants, as the view is now. */
export function selectConstants(instructions: ReadonlyInts): void {
  definitionCount = countDefinitions();
  const selected = new IntList(instructions.length);
  for (let index = 0; index < instructions.length; index++) {
    const result = resultIfConstant(instructions[index]);
    if (result != NONE && definitionCount[mentionValue[result]] == 1)
      selected.push(instructions[index]);
  }
  constantDefinitions = selected.finish();
}

export function findConstants(): void {
  recomputeWith = newNones(valueCount);
  for (let index = 0; index < constantDefinitions.length; index++)
    setRecomputation(
      mentionValue[mentionStart[constantDefinitions[index]]],
      constantDefinitions[index],
    );
  const hasAny = constantDefinitions.length > 0;
  if (hasAny) excludeMisfitArguments();
  if (!hasAny || !(flagsPresent & (ON_STACK | ANYWHERE | OUTSIDE_CLASS))) return;
  // Either the recomputation or its operands' place on the stack must go.
  for (let mention = 0; mention < mentionCount; mention++) {
    const value = mentionValue[mention];
    if (mentionFlags[mention] & OUTSIDE_CLASS) writable(recomputeWith)[value] = NONE;
    if (recomputeWith[value] == NONE || !(mentionFlags[mention] & (ON_STACK | ANYWHERE))) continue;
    const instruction = mentionInstruction[mention];
    if (instructionFacts[instruction] & FOLDS || fitsInRegisters(instruction))
      confineToRegisters(mention);
    else writable(recomputeWith)[value] = NONE;
  }
}

/** Lets a cheap instruction stand in for a value's slot, or with NONE gives the value a slot again. */
export function setRecomputation(value: i32, instruction: i32): void {
  writable(recomputeWith)[value] = instruction;
}

export function forgetConstants(): void {
  fillRange(writable(recomputeWith), 0, valueCount, NONE);
}

/** Whether a constant is made for this read, so that the copy can take over its register. */
function isMadeFor(read: i32, lastRead: Ints): bool {
  const value = mentionValue[read];
  return (
    lastRead[value] == read && blockOf[recomputeWith[value]] == blockOf[mentionInstruction[read]]
  );
}

/** The registers that the result of a copy may get. It is zero unless one is sure to be had. */
function registersOfResult(copy: i32): i32 {
  if (isPlainCopy(copy)) {
    const registers = mentionRegisters[mentionStart[copy]];
    return registers & ~physicalNamed ? registers : 0;
  }
  return operandForm[operandStart[copy]] & (EARLY | LATE) ? 0 : physicalWrites(copy);
}

/** A copy of a constant costs as much as recomputing it, and would keep it alive. */
export function recomputeCopiedConstants(): void {
  const lastRead = newUnsetInts(valueCount);
  let hasLastReads = false;
  for (let index = 0; index < copies.length; index++) {
    const copy = copies[index];
    const source = mentionStart[copy + 1] - 1;
    if (source < mentionStart[copy] || !(mentionFlags[source] & READS)) continue;
    if (recomputeWith[mentionValue[source]] == NONE || isDropped(mentionStart[copy])) continue;
    const registers = registersOfResult(copy);
    if (registers == 0 || registers & ~mentionRegisters[source] || !isPlain(source)) continue;
    for (let mention = 0; !hasLastReads && mention < mentionCount; mention++) {
      if (!isDropped(mention)) lastRead[mentionValue[mention]] = mention;
    }
    hasLastReads = true;
    if (!isMadeFor(source, lastRead)) recomputeAtCopy(copy);
  }
}
