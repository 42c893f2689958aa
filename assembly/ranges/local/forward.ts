// The forward pass algorithms (Thompson, Figures 4-2, 5-2 and 5-7): a definition takes a register,
// and the last use frees it. A local that does not fit is spilled by furthest next use.
//
// Down a supertrace, the state-saving algorithm starts each block from the registers at the end of
// its predecessor. The modified one saves nothing: it treats the supertrace as one congealed block,
// in which a renamed variable, a web, keeps its register until its last use in any branch.

import { Ints, lowestBit, newInts, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { DEAD, nextRead, order } from "../../analysis";
import { ANYWHERE, BANK_SIZE, EARLY, LATE, NONE, READS, WRITES } from "../../encoding";
import {
  blockCount,
  edgeEnd,
  edgeTarget,
  firstEdge,
  firstInstruction,
  incomingEdges,
  incomingStart,
  mentionCount,
  mentionFlags,
  mentionStart,
  terminator,
} from "../../model";
import { MEMORY } from "../../placement";
import { findSet, IntList, uniteSets } from "../../support";
import {
  entryStart,
  gapAfter,
  lastPhase,
  linkSource,
  linkStart,
  pieceBefore,
  pieceCount,
} from "../pieces";
import { label, PRESET, relabel } from "../ranges";
import {
  abandonMention,
  beginLocalPass,
  continuesSupertrace,
  isMine,
  optionsOfPiece,
  registerOfPiece,
} from "./locals";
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

// For the modified algorithm.
let isCongealed: bool = false;
/** A union-find of pieces into webs, and by web its entries that are still to come. */
let webs: Ints = NO_INTS;
let entriesToCome: Ints = NO_INTS;
/** Registers that are kept for a later branch, and by register the web that it is kept for. */
let keptForLater: i32 = 0;
let keptFor: Ints = NO_INTS;

function free(register: i32): void {
  vacateRegister(register);
  if (isCongealed && entriesToCome[findSet(webs, pieceIn[register])] > 0) {
    keptForLater |= 1 << register;
    keptFor[register] = findSet(webs, pieceIn[register]);
  } else {
    pushFree(register);
  }
}

function take(piece: i32, register: i32): void {
  takeRegister(piece, register);
  keptForLater &= ~(1 << register);
}

function evictFurthest(registers: i32): i32 {
  // A value that waits for a later branch is further away than any in this one.
  if (registers & keptForLater) {
    const kept = lowestBit(registers & keptForLater);
    keptForLater &= ~(1 << kept);
    return kept;
  }
  let victim = lowestBit(registers);
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    if (lastPhase(pieceIn[lowestBit(rest)]) > lastPhase(pieceIn[victim])) victim = lowestBit(rest);
  }
  relabel(pieceIn[victim], MEMORY);
  vacateRegister(victim);
  return victim;
}

function placeMention(mention: i32, wanted: i32): void {
  let options = optionsOfPiece(mention);
  let register = wanted;
  if (!canHave(mention, wanted, options)) {
    options &= ~pinned;
    const available = options & ~inUse & ~keptForLater;
    if (options == 0 || (mentionFlags[mention] & ANYWHERE && available == 0)) {
      abandonMention(mention);
      return;
    }
    const lasting = gapAfter(mention) == NONE ? 0 : available & optionsOfPiece(gapAfter(mention));
    register =
      lasting != 0
        ? topmost(lasting)
        : available != 0
          ? topmost(available)
          : evictFurthest(options);
  }
  take(mention, register);
  setPinned(pinned | (1 << register));
}

/** Keeps a value in `wanted` through a gap or an entry, or else in any free register. */
function placeGap(gap: i32, wanted: i32): void {
  const options = optionsOfPiece(gap);
  const available = options & ~inUse & ~keptForLater;
  if (canHave(gap, wanted, options)) take(gap, wanted);
  else if (available != 0) take(gap, topmost(available));
}

/** Frees the register of a piece that has ended, unless a later piece has taken it over. */
function finishPiece(piece: i32): void {
  const register = registerOfPiece(piece);
  if (register != NONE && inUse & (1 << register) && pieceIn[register] == piece) free(register);
}

function passInputs(instruction: i32, previous: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  setPinned(0);
  // Whatever can stay where it is comes first, so that nothing else takes its register.
  for (let mention = previous; mention < first; mention++) {
    const gap = mentionFlags[mention] & WRITES ? gapAfter(mention) : NONE;
    if (gap != NONE && isMine[gap]) placeGap(gap, registerOfPiece(mention));
    if (gap != NONE) finishPiece(mention);
  }
  for (let mention = first; mention < end; mention++) {
    if (!isMine[mention] || !(mentionFlags[mention] & READS)) continue;
    const current = registerOfPiece(pieceBefore[mention]);
    if (canHave(mention, current, optionsOfPiece(mention))) placeMention(mention, current);
  }
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & READS) finishPiece(pieceBefore[mention]);
  }
  for (let mention = first; mention < end; mention++) {
    if (isMine[mention] && mentionFlags[mention] & READS && label[mention] != PRESET)
      placeMention(mention, NONE);
  }
  for (let mention = first; mention < end; mention++) {
    const gap = mentionFlags[mention] & WRITES ? NONE : gapAfter(mention);
    if (gap == NONE || !isMine[gap]) continue;
    placeGap(gap, registerOfPiece(isMine[mention] ? mention : pieceBefore[mention]));
  }
  leaveRoom(instruction, 2 * instruction, READS | EARLY, evictFurthest);
}

function passResults(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  setPinned(0);
  for (let mention = first; mention < end; mention++) {
    if (!(mentionFlags[mention] & WRITES)) finishPiece(mention);
  }
  for (let mention = first; mention < end; mention++) {
    const register = registerOfPiece(mention);
    if (register == NONE || !(mentionFlags[mention] & WRITES)) continue;
    take(mention, register);
    setPinned(pinned | (1 << register));
  }
  for (let mention = first; mention < end; mention++) {
    if (isMine[mention] && !(mentionFlags[mention] & READS)) placeMention(mention, NONE);
  }
  leaveRoom(instruction, 2 * instruction + 1, WRITES | LATE, evictFurthest);
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & WRITES && nextRead[mention] == DEAD) finishPiece(mention);
  }
}

function enterBlock(block: i32): void {
  while (inUse != 0) free(lowestBit(inUse));
  if (!continuesSupertrace(block)) return;
  const firstLink = linkStart[incomingEdges[incomingStart[block]]];
  for (let entry = entryStart[block]; entry < entryStart[block + 1]; entry++) {
    if (!isMine[entry]) continue;
    let register = registerOfPiece(linkSource[firstLink + entry - entryStart[block]]);
    if (isCongealed) {
      const web = findSet(webs, entry);
      entriesToCome[web]--;
      register = NONE;
      for (let rest = keptForLater; rest != 0; rest &= rest - 1) {
        if (keptFor[lowestBit(rest)] != web) continue;
        register = lowestBit(rest);
        keptForLater &= ~(1 << register);
      }
    }
    if (canHave(entry, register, optionsOfPiece(entry))) take(entry, register);
  }
}

/** Renaming gives each definition, with the uses that it reaches, a name of its own. */
function rename(): void {
  webs = newNones(pieceCount);
  entriesToCome = newInts(pieceCount);
  for (let mention = 0; mention < mentionCount; mention++) {
    const flags = mentionFlags[mention];
    if (!(flags & WRITES)) uniteSets(webs, pieceBefore[mention], mention);
    if (gapAfter(mention) != NONE) uniteSets(webs, mention, gapAfter(mention));
  }
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    let entry = entryStart[edgeTarget[edge]];
    for (let link = linkStart[edge]; link < linkStart[edge + 1]; link++) {
      if (isMine[entry]) uniteSets(webs, linkSource[link], entry);
      entry++;
    }
  }
  for (let entry = entryStart[0]; entry < pieceCount; entry++) {
    if (isMine[entry]) entriesToCome[findSet(webs, entry)]++;
  }
}

export function allocateForward(congeals: bool): void {
  beginLocalPass();
  isCongealed = congeals;
  if (congeals) rename();
  keptFor = newUnsetInts(BANK_SIZE);
  keptForLater = 0;
  const waiting = new IntList(0);
  for (let position = 0; position < blockCount; position++) {
    if (!continuesSupertrace(order[position])) waiting.push(order[position]);
    while (waiting.length > 0) {
      const block = waiting.pop();
      enterBlock(block);
      for (
        let instruction = firstInstruction[block];
        instruction <= terminator[block];
        instruction++
      ) {
        passInputs(
          instruction,
          mentionStart[instruction == firstInstruction[block] ? instruction : instruction - 1],
        );
        passResults(instruction);
      }
      // The last successor comes off the stack first, which is the order of Figure 5-7B.
      for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
        if (continuesSupertrace(edgeTarget[edge])) waiting.push(edgeTarget[edge]);
      }
    }
  }
}
