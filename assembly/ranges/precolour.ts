// Precoloured pieces: fixed operands, the operands of instructions that colouring failed on, and
// whatever a local allocator has placed. The graph sees them as registers that are taken.

import { Ints, lowestBit, newInts, newUnsetInts, NO_INTS } from "kernel-platform";
import { physicalLiveIn } from "../analysis";
import { LATE, NONE, READS, UNSATISFIABLE } from "../encoding";
import { colour } from "../graph";
import {
  blockCount,
  blockedIn,
  blockedOut,
  clobbered,
  fail,
  FIXED,
  flagsPresent,
  instructionCount,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  offered,
} from "../model";
import {
  beginClaims,
  claimedIn,
  claimRequired,
  MEMORY,
  mentionLocation,
  resetClaims,
} from "../placement";
import { blockOfPiece, firstPhase, isEntry, isMention, lastPhase, pieceCount } from "./pieces";
import { label, preset, PRESET, presetRegister, rangeCount, relabel } from "./ranges";

/** By phase: the registers that physical operands and precoloured pieces have. */
export let takenIn: Ints = NO_INTS;
/** By block: the same, at its entry. */
export let takenAtEntry: Ints = NO_INTS;

/** By instruction: whether all its operands are precoloured. */
export let isSettled: Ints = NO_INTS;
export let settledCount: i32 = 0;

/** Shares a register where it can, and else keeps the one it had when colouring failed. */
function formerChoice(mention: i32, options: i32): i32 {
  const shared = mentionFlags[mention] & READS ? options & claimedIn : 0;
  if (shared != 0) return lowestBit(shared);
  const former = label[mention] >= 0 && label[mention] < rangeCount ? colour[label[mention]] : NONE;
  return former != NONE && options & (1 << former) ? former : lowestBit(options);
}

/** Precolours the operands of an instruction that have one of `flags`, or with none all, by an exact search. */
export function precolourOperands(instruction: i32, flags: i32): void {
  beginClaims(instruction);
  if (!claimRequired(flags, formerChoice)) {
    fail(UNSATISFIABLE, instruction);
    return;
  }
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    if (mentionLocation[mention] != MEMORY) preset(mention, mentionLocation[mention]);
    else if (flags == 0) relabel(mention, MEMORY);
  }
  if (flags != 0) return;
  isSettled[instruction] = 1;
  settledCount++;
}

export function precolourFixedOperands(): void {
  resetClaims();
  isSettled = newInts(instructionCount);
  settledCount = 0;
  takenIn = newUnsetInts(2 * instructionCount);
  takenAtEntry = newUnsetInts(blockCount);
  for (let mention = 0; mention < mentionCount && flagsPresent & FIXED; mention++) {
    const isWaiting = (mentionFlags[mention] & FIXED) != 0 && label[mention] != PRESET;
    if (isWaiting) precolourOperands(mentionInstruction[mention], FIXED);
  }
}

export function markTaken(piece: i32, register: i32): void {
  if (isEntry(piece)) takenAtEntry[blockOfPiece(piece)] |= 1 << register;
  for (let phase = firstPhase(piece), last = lastPhase(piece); phase <= last; phase++) {
    takenIn[phase] |= 1 << register;
  }
}

export function findTakenRegisters(): void {
  for (let instruction = 0; instruction < instructionCount; instruction++) {
    takenIn[2 * instruction] = blockedIn(instruction);
    takenIn[2 * instruction + 1] = blockedOut(instruction);
  }
  for (let block = 0; block < blockCount; block++) takenAtEntry[block] = physicalLiveIn[block];
  for (let piece = 0; piece < pieceCount; piece++) {
    if (label[piece] == PRESET) markTaken(piece, presetRegister[piece]);
  }
}

/** The registers that a piece cannot have, given those taken so far. */
export function takenDuring(piece: i32): i32 {
  let taken = isEntry(piece) ? takenAtEntry[blockOfPiece(piece)] : 0;
  // A result may be in a clobbered register; whatever else is there at the time may not.
  const fearsClobbers = !isMention(piece) || (mentionFlags[piece] & LATE) != 0;
  for (let phase = firstPhase(piece), last = lastPhase(piece); phase <= last; phase++) {
    taken |= takenIn[phase];
    if (phase & 1 && fearsClobbers) taken |= clobbered(phase >> 1);
    if ((offered & ~taken) == 0) break;
  }
  return taken;
}
