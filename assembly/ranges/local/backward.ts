// The backward pass algorithm (Thompson, Figure 4-1): a use takes a register, and its definition
// frees it. Walking backward, the use that is furthest away is the previous one.

import { lowestBit } from "kernel-platform";
import { nextRead } from "../../analysis";
import { ANYWHERE, EARLY, LATE, NONE, READS, WRITES } from "../../encoding";
import {
  instructionCount,
  mentionCount,
  mentionFlags,
  mentionStart,
  mentionValue,
} from "../../model";
import { MEMORY } from "../../placement";
import { firstPhase, gapAfter, isMention, pieceBefore, pieceEnd, pieceValue } from "../pieces";
import { relabel } from "../ranges";
import { abandonMention, beginLocalPass, isMine, optionsOfPiece, registerOfPiece } from "./locals";
import {
  canHave,
  inUse,
  leaveRoom,
  pieceIn,
  pinned,
  pushFree,
  setPinned,
  takeRegister,
  topmost,
  vacateRegister,
} from "./registers";

function free(register: i32): void {
  vacateRegister(register);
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

/** Places an operand, in `wanted` if it can. */
function placeMention(mention: i32, wanted: i32): void {
  let options = optionsOfPiece(mention);
  let register = wanted;
  if (!canHave(mention, wanted, options)) {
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
  takeRegister(mention, register);
  setPinned(pinned | (1 << register));
}

/** The register of the read that follows a write directly, with no gap between. */
function registerAfter(write: i32): i32 {
  const gap = gapAfter(write);
  return registerOfPiece(gap != NONE ? gap : nextRead[write] < 0 ? NONE : nextRead[write]);
}

function passResults(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  setPinned(0);
  for (let mention = first; mention < end; mention++) {
    const register = mentionFlags[mention] & WRITES ? registerOfPiece(gapAfter(mention)) : NONE;
    if (register != NONE) free(register);
  }
  for (let mention = first; mention < end; mention++) {
    if (isMine[mention] && mentionFlags[mention] & WRITES)
      placeMention(mention, registerAfter(mention));
  }
  leaveRoom(instruction, 2 * instruction + 1, WRITES | LATE, evictFurthest);
  for (let mention = first; mention < end; mention++) {
    const register = registerOfPiece(mention);
    if (register == NONE || (mentionFlags[mention] & (READS | WRITES)) != WRITES) continue;
    free(register);
    setPinned(pinned & ~(1 << register));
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
  leaveRoom(instruction, 2 * instruction, READS | EARLY, evictFurthest);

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
      takeRegister(gap, wanted != NONE && options & (1 << wanted) ? wanted : topmost(options));
  }
}

export function allocateBackward(): void {
  beginLocalPass();
  for (let instruction = instructionCount - 1; instruction >= 0; instruction--) {
    passResults(instruction);
    passInputs(instruction);
  }
}
