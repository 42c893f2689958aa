// One forward pass that makes the bank's code, and tells liveness what each block reads and writes.

import { Ints, newUnsetInts, NO_INTS } from "kernel-platform";
import {
  clobbersFor,
  constraintKind,
  constraintRegisters,
  fail,
  inBank,
  registersFor,
} from "./bank";
import {
  allocateCode,
  blockedIn,
  blockedOut,
  blockOf,
  clobbered,
  contestedAt,
  definitionCount,
  firstInstruction,
  FIXED,
  FOLLOWS,
  instructionFacts,
  mentionFlags,
  mentionInstruction,
  mentionOperand,
  mentionRegisters,
  mentionStart,
  mentionValue,
  physicalReads,
  physicalWrites,
  readWeight,
  recomputeWith,
  setCodeSize,
  sourceInstruction,
  terminator,
  TIED,
} from "./code";
import {
  ANYWHERE,
  CHEAP,
  CONSTRAINT_SHIFT,
  COPY,
  EARLY,
  FOLDS,
  FOLLOWS_PREVIOUS,
  LATE,
  LITERAL,
  NAMES_ONE,
  NONE,
  ON_STACK,
  OPERAND_FLAGS,
  PHYSICAL,
  READS,
  RETURNS_TWICE,
  TIE_MASK,
  TIE_SHIFT,
  WRITES,
  WRONG_BANK,
} from "./encoding";
import { edgeFrequency, frequency } from "./flow/frequencies";
import { order } from "./flow/order";
import {
  argumentStart,
  blockCount,
  edgeArguments,
  edgeEnd,
  firstEdge,
  operandForm,
  operandStart,
  operandValue,
  parameters,
  parameterStart,
  sourceFacts,
  sourceFirst,
  sourceTerminator,
  throws,
} from "./function";
import { beginBlockFacts, beginFacts, noteDefinition, noteUse } from "./liveness/facts";
import { beginPhysicalFacts, notePhysical } from "./liveness/physical";
import { foldInOneBank, joinTies, keepOverlapsInRegisters } from "./operand-rules";

/** The instructions that are copies. */
export let copies: Ints = NO_INTS;
export let copyCount: i32 = 0;
/** The flags of all mentions together. */
export let flagsPresent: i32 = 0;

let instruction: i32 = 0;
let mention: i32 = 0;
let mostMentions: i32 = 0;

function hasInputs(source: i32): bool {
  for (let operand = operandStart[source]; operand < operandStart[source + 1]; operand++) {
    if (operandForm[operand] & READS) return true;
  }
  return false;
}

function addMention(source: i32, operand: i32, weight: f64, mayThrow: bool): i32 {
  const value = operandValue[operand];
  const form = operandForm[operand];
  const constraint = form >> CONSTRAINT_SHIFT;
  let flags = form & OPERAND_FLAGS;
  let registers = registersFor(value);
  if (constraint != 0) {
    if (constraintRegisters[constraint] == 0) fail(WRONG_BANK, source);
    if (constraintKind[constraint] == NAMES_ONE) flags |= FIXED;
    if (constraintKind[constraint] == FOLLOWS_PREVIOUS) flags |= FOLLOWS;
    registers = constraintRegisters[constraint] & (flags & FIXED ? -1 : registers);
  }
  if (form & (TIE_MASK << TIE_SHIFT)) flags |= TIED;
  if (flags & READS) {
    noteUse(value, instruction);
    readWeight[value] += weight;
  }
  if (flags & WRITES) {
    noteDefinition(value, instruction, mayThrow);
    definitionCount[value]++;
    // Any fact besides CHEAP is a clobber, which a recomputation must not have.
    const isCheap = sourceFacts[source] == CHEAP && constraint == 0 && !hasInputs(source);
    recomputeWith[value] = isCheap && definitionCount[value] == 1 ? source : NONE;
  }
  mentionValue[mention] = value;
  mentionFlags[mention] = flags;
  mentionRegisters[mention] = registers;
  mentionOperand[mention] = operand;
  mentionInstruction[mention] = instruction;
  mention++;
  return flags;
}

function finishMentions(flags: i32): void {
  const first = mentionStart[instruction];
  flagsPresent |= flags;
  if (mention - first > mostMentions) mostMentions = mention - first;
  if (flags & TIED) joinTies(instruction);
  if (flags & ANYWHERE && instructionFacts[instruction] & FOLDS) foldInOneBank(instruction);
  if (flags & ANYWHERE && flags & (EARLY | LATE)) keepOverlapsInRegisters(instruction);
  if (!(flags & FIXED)) return;
  for (let each = first; each < mention; each++) {
    if (mentionFlags[each] & FIXED) contestedAt[instruction] |= mentionRegisters[each];
  }
}

function lowerInstruction(source: i32, block: i32, isLast: bool): void {
  const mayThrow = isLast && throws(block);
  let flags = 0;
  let reads = 0;
  let writes = 0;
  let early = 0;
  let late = 0;
  for (
    let operand = operandStart[source], end = operandStart[source + 1];
    operand < end;
    operand++
  ) {
    const form = operandForm[operand];
    if (form & PHYSICAL) {
      const register = constraintRegisters[form >> CONSTRAINT_SHIFT];
      reads |= form & READS ? register : 0;
      writes |= form & WRITES ? register : 0;
      early |= form & EARLY ? register : 0;
      late |= form & LATE ? register : 0;
    } else if (!(form & LITERAL) && inBank(operandValue[operand])) {
      flags |= addMention(source, operand, frequency[block], mayThrow);
    }
  }
  const facts = sourceFacts[source];
  const clobbers = clobbersFor(facts);
  if ((flags | reads | writes | clobbers | (facts & RETURNS_TWICE)) == 0 && !isLast) return;

  sourceInstruction[instruction] = source;
  blockOf[instruction] = block;
  instructionFacts[instruction] = facts;
  mentionStart[instruction + 1] = mention;
  clobbered[instruction] = clobbers;
  physicalReads[instruction] = reads;
  physicalWrites[instruction] = writes;
  blockedIn[instruction] = reads | early;
  blockedOut[instruction] = writes | late;
  contestedAt[instruction] = writes | clobbers;
  notePhysical(block, reads, mayThrow ? clobbers : writes | clobbers);
  finishMentions(flags);
  if (facts & COPY) {
    copies[copyCount] = instruction;
    copyCount++;
  }
  instruction++;
}

function lowerBlock(position: i32): void {
  const block = order[position];
  firstInstruction[block] = instruction;
  beginBlockFacts(position);
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    noteDefinition(parameters[index], instruction - 1, false);
    definitionCount[parameters[index]]++;
    recomputeWith[parameters[index]] = NONE;
  }
  const last = sourceTerminator[block];
  for (let source = sourceFirst[block]; source <= last; source++) {
    lowerInstruction(source, block, source == last);
  }
  terminator[block] = instruction - 1;
  if (edgeArguments.length == 0) return;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    for (let index = argumentStart[edge]; index < argumentStart[edge + 1]; index++) {
      if (!inBank(edgeArguments[index])) continue;
      noteUse(edgeArguments[index], instruction);
      readWeight[edgeArguments[index]] += edgeFrequency[edge];
    }
  }
}

export function lowerBank(): void {
  allocateCode();
  beginFacts();
  beginPhysicalFacts();
  copies = newUnsetInts(sourceFacts.length);
  instruction = mention = mostMentions = copyCount = flagsPresent = 0;
  mentionStart[0] = 0;
  for (let position = 0; position < blockCount; position++) lowerBlock(position);
  setCodeSize(instruction, mention, mostMentions);
  if (!(flagsPresent & (ON_STACK | ANYWHERE))) return;
  // A recomputed value has no slot, so either it or its operands' place on the stack must go.
  for (let each = 0; each < mention; each++) {
    if (!(mentionFlags[each] & (ON_STACK | ANYWHERE)) || recomputeWith[mentionValue[each]] == NONE)
      continue;
    if (instructionFacts[mentionInstruction[each]] & FOLDS) mentionFlags[each] &= ~ANYWHERE;
    else recomputeWith[mentionValue[each]] = NONE;
  }
}
