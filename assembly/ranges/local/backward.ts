// The backward pass algorithm (Thompson, Figure 4-1): a use takes a register, and its definition
// frees it. Walking backward, the use that is furthest away is the previous one.

import { countBits, Ints, lowestBit, newUnsetInts, NO_INTS } from "kernel-platform";
import { offered } from "../../model/bank";
import { mentionCount, mentionFlags, mentionStart, mentionValue } from "../../model/code";
import { ANYWHERE, BANK_SIZE, EARLY, LATE, NONE, READS, WRITES } from "../../encoding";
import { instructionCount } from "../../model/function";
import { nextRead } from "../../analysis/liveness/chains";
import { MEMORY } from "../../placement/placement";
import { firstPhase, gapAfter, isMention, pieceBefore, pieceEnd, pieceValue } from "../pieces";
import { takenIn } from "../precolour";
import { preset, relabel } from "../ranges";
import {
  abandonMention,
  beginLocalPass,
  isMine,
  neededByOthers,
  optionsOfPiece,
  pushFree,
  registerOfPiece,
  topmost,
} from "./locals";

/** By register: the earliest piece so far of the value in it. */
let pieceIn: Ints = NO_INTS;
let inUse: i32 = 0;
/** The registers of the current phase's operands. */
let pinned: i32 = 0;

function free(register: i32): void {
  inUse &= ~(1 << register);
  pushFree(register);
}

function evictFurthest(registers: i32): i32 {
  let victim = lowestBit(registers);
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    if (firstPhase(pieceIn[lowestBit(rest)]) < firstPhase(pieceIn[victim]))
      victim = lowestBit(rest);
  }
  relabel(pieceIn[victim], MEMORY);
  free(victim);
  return victim;
}

function take(piece: i32, register: i32): void {
  preset(piece, register);
  pieceIn[register] = piece;
  inUse |= 1 << register;
}

/** Places an operand, in `wanted` if it can. */
function placeMention(mention: i32, wanted: i32): void {
  let options = optionsOfPiece(mention);
  let register = wanted;
  if (
    wanted == NONE ||
    !(options & (1 << wanted)) ||
    (inUse & (1 << wanted) && pieceValue[pieceIn[wanted]] != mentionValue[mention])
  ) {
    options &= ~pinned;
    if (options == 0 || (mentionFlags[mention] & ANYWHERE && !(options & ~inUse))) {
      abandonMention(mention);
      return;
    }
    const before = mentionFlags[mention] & READS ? pieceBefore[mention] : NONE;
    const lasting = before == NONE ? 0 : options & ~inUse & optionsOfPiece(before);
    register =
      lasting != 0
        ? topmost(lasting)
        : options & ~inUse
          ? topmost(options & ~inUse)
          : evictFurthest(options);
  }
  take(mention, register);
  pinned |= 1 << register;
}

function leaveRoom(instruction: i32, phase: i32, phaseFlags: i32): void {
  const needed = neededByOthers(instruction, phaseFlags);
  while (countBits(offered & ~inUse & ~takenIn[phase]) < needed && inUse & ~pinned)
    evictFurthest(inUse & ~pinned);
}

/** The register of the read that follows a write directly, with no gap between. */
function registerAfter(write: i32): i32 {
  const gap = gapAfter(write);
  return registerOfPiece(gap != NONE ? gap : nextRead[write] < 0 ? NONE : nextRead[write]);
}

function passResults(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  pinned = 0;
  for (let mention = first; mention < end; mention++) {
    const register = mentionFlags[mention] & WRITES ? registerOfPiece(gapAfter(mention)) : NONE;
    if (register != NONE) free(register);
  }
  for (let mention = first; mention < end; mention++) {
    if (isMine[mention] && mentionFlags[mention] & WRITES)
      placeMention(mention, registerAfter(mention));
  }
  leaveRoom(instruction, 2 * instruction + 1, WRITES | LATE);
  for (let mention = first; mention < end; mention++) {
    const register = registerOfPiece(mention);
    if (register == NONE || (mentionFlags[mention] & (READS | WRITES)) != WRITES) continue;
    free(register);
    pinned &= ~(1 << register);
  }
}

function passInputs(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  for (let mention = end - 1; mention >= first; mention--) {
    if (!isMine[mention] || (mentionFlags[mention] & (READS | WRITES)) != READS) continue;
    let shared = NONE;
    for (let rest = inUse; rest != 0; rest &= rest - 1) {
      if (pieceValue[pieceIn[lowestBit(rest)]] == mentionValue[mention]) shared = lowestBit(rest);
    }
    placeMention(mention, shared);
  }
  leaveRoom(instruction, 2 * instruction, READS | EARLY);

  // All that begins at this instruction ends here, and the gaps that lead to it take over.
  for (let rest = inUse; rest != 0; rest &= rest - 1) {
    const piece = pieceIn[lowestBit(rest)];
    const beginner = isMention(piece) ? piece : piece - mentionCount;
    if (beginner >= first && beginner < end) free(lowestBit(rest));
  }
  for (let mention = first; mention < end; mention++) {
    const gap = mentionFlags[mention] & READS ? pieceBefore[mention] : NONE;
    if (gap == NONE || isMention(gap) || !isMine[gap] || pieceEnd[gap] != mention) continue;
    const options = optionsOfPiece(gap) & ~inUse;
    const wanted = registerOfPiece(mention);
    if (options != 0)
      take(gap, wanted != NONE && options & (1 << wanted) ? wanted : topmost(options));
  }
}

export function allocateBackward(): void {
  beginLocalPass();
  pieceIn = newUnsetInts(BANK_SIZE);
  inUse = 0;
  for (let instruction = instructionCount - 1; instruction >= 0; instruction--) {
    passResults(instruction);
    passInputs(instruction);
  }
}
