// Ranges as nodes: their usable registers, their costs, and the copies between them.

import { lowestBit, newNones } from "kernel-platform";
import { edgeFrequency, frequency, recomputeWith } from "../analysis";
import { ANYWHERE, NONE, READS, WRITES } from "../encoding";
import {
  addAffinity,
  addHint,
  beginAffinities,
  beginGraph,
  canCoalesce,
  coalesce,
  describeNode,
  groupUsable,
  leader,
  linkTuple,
  UNSPILLABLE,
} from "../graph";
import {
  blockOf,
  copies,
  edgeTarget,
  flagsPresent,
  FOLLOWS,
  instructionCount,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionRegisters,
  mentionStart,
  mentionValue,
  physicalReads,
  physicalWrites,
  registersFor,
} from "../model";
import { MEMORY } from "../placement";
import {
  entryStart,
  firstPhase,
  gapAfter,
  isMention,
  lastPhase,
  linkSource,
  linkStart,
  pieceBefore,
  pieceValue,
} from "./pieces";
import { firstPiece, label, nextPiece, PRESET, presetRegister, rangeCount } from "./ranges";

/** A recomputation costs less than a load, and its definition needs no store. */
const RECOMPUTE_COST: f64 = 0.5;
/** An operand that may be on the stack needs no load of its own. */
const STACK_OPERAND_COST: f64 = 0.6;
/** Even code that never runs is better short. */
const LEAST_COST: f64 = 1e-9;

export function costOfSpilling(mention: i32): f64 {
  const flags = mentionFlags[mention];
  const runs = frequency[blockOf[mentionInstruction[mention]]] + LEAST_COST;
  if (recomputeWith[mentionValue[mention]] != NONE)
    return flags & READS ? RECOMPUTE_COST * runs : 0;
  const accesses: f64 = flags & READS && flags & WRITES ? 2 : 1;
  return accesses * runs * (flags & ANYWHERE ? STACK_OPERAND_COST : 1);
}

function describeRange(range: i32): void {
  let registers = -1;
  let cost: f64 = 0;
  let phases = 0;
  let isSpillable = false;
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    phases += lastPhase(piece) - firstPhase(piece) + 1;
    if (isMention(piece)) {
      registers &= mentionRegisters[piece];
      cost += costOfSpilling(piece);
      if (mentionFlags[piece] & ANYWHERE) isSpillable = true;
    } else {
      registers &= registersFor(pieceValue[piece]);
      isSpillable = true;
    }
  }
  describeNode(range, registers, isSpillable ? cost : UNSPILLABLE, phases >> 1);
}

function attractPieces(first: i32, second: i32, weight: f64): void {
  const left = label[first];
  const right = label[second];
  if (left == right || left == MEMORY || right == MEMORY) return;
  if (left == PRESET) addHint(right, presetRegister[first], weight);
  else if (right == PRESET) addHint(left, presetRegister[second], weight);
  else addAffinity(left, right, weight);
}

function attractCopy(copy: i32): void {
  const first = mentionStart[copy];
  const physical = physicalReads(copy) | physicalWrites(copy);
  const weight = frequency[blockOf[copy]];
  if (mentionStart[copy + 1] == first + 2) attractPieces(first, first + 1, weight);
  else if (mentionStart[copy + 1] > first && physical != 0 && label[first] >= 0) {
    addHint(label[first], lowestBit(physical), weight);
  }
}

function findAffinities(): void {
  beginAffinities();
  for (let index = 0; index < copies.length; index++) attractCopy(copies[index]);
  const tuples = newNones(flagsPresent & FOLLOWS ? rangeCount : 0);
  for (let mention = 0; mention < mentionCount; mention++) {
    const flags = mentionFlags[mention];
    const weight = frequency[blockOf[mentionInstruction[mention]]];
    const gap = gapAfter(mention);
    if (flags & READS) attractPieces(pieceBefore[mention], mention, weight);
    if (gap != NONE) attractPieces(flags & WRITES ? mention : pieceBefore[mention], gap, weight);
    if (flags & FOLLOWS && label[mention] >= 0)
      linkTuple(tuples, label[mention - 1], label[mention]);
  }
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    let entry = entryStart[edgeTarget[edge]];
    for (let link = linkStart[edge]; link < linkStart[edge + 1]; link++) {
      attractPieces(linkSource[link], entry++, edgeFrequency[edge]);
    }
  }
}

export function describeNodes(): void {
  beginGraph(rangeCount, true);
  for (let range = 0; range < rangeCount; range++) describeRange(range);
  findAffinities();
}

/** Extended coalescing (Matz): a result and an input of one instruction share most neighbours. */
export function coalesceResultsWithInputs(): void {
  for (let instruction = 0; instruction < instructionCount; instruction++) {
    const end = mentionStart[instruction + 1];
    for (let result = mentionStart[instruction]; result < end; result++) {
      if (!(mentionFlags[result] & WRITES) || label[result] < 0) continue;
      for (let input = mentionStart[instruction]; input < end; input++) {
        if (mentionFlags[input] & WRITES || label[input] < 0) continue;
        const first = leader[label[result]];
        const second = leader[label[input]];
        const areAlike = groupUsable[first] == groupUsable[second];
        if (areAlike && canCoalesce(first, second)) coalesce(first, second);
      }
    }
  }
}
