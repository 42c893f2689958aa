// What the local allocators share (Thompson, chapters 4 and 5): which variables are local.
// They precolour the pieces of local variables, or leave them in memory.
// Constrained operands stay with the global allocator, whose graph then holds no other local piece.

import { Ints, newInts, NO_INTS } from "kernel-platform";
import { rank } from "../../analysis";
import { ANYWHERE, NONE, NORMAL_EDGE } from "../../encoding";
import {
  blockCount,
  edgeArguments,
  edgeKind,
  hasParameters,
  incomingEdges,
  incomingStart,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionValue,
  registersFor,
  solePredecessor,
  valueCount,
} from "../../model";
import { MEMORY } from "../../placement";
import { entryStart, isMention, pieceCount, pieceValue } from "../pieces";
import { findTakenRegisters, isSettled, takenDuring } from "../precolour";
import { label, newLabel, PRESET, presetRegister, relabel } from "../ranges";
import { resetLocalRegisters } from "./registers";

/** By value. */
let isLocal: Ints = NO_INTS;
export let localCount: i32 = 0;
/** By piece: whether it is the local allocator's to place. */
export let isMine: Ints = NO_INTS;

/** Whether a block continues the supertrace of its one predecessor. */
export function continuesSupertrace(block: i32): bool {
  const predecessor = solePredecessor(block);
  if (predecessor == NONE || rank[predecessor] >= rank[block]) return false;
  return edgeKind[incomingEdges[incomingStart[block]]] == NORMAL_EDGE && !hasParameters(block);
}

/** A variable is local if it is live into no block, or into no head of a supertrace. */
export function findLocals(spansSupertraces: bool): void {
  isLocal = newInts(valueCount);
  for (let mention = 0; mention < mentionCount; mention++) isLocal[mentionValue[mention]] = 1;
  for (let index = 0; index < edgeArguments.length; index++) isLocal[edgeArguments[index]] = 0;
  for (let block = 0; block < blockCount; block++) {
    if (spansSupertraces && continuesSupertrace(block)) continue;
    for (let entry = entryStart[block]; entry < entryStart[block + 1]; entry++)
      isLocal[pieceValue[entry]] = 0;
  }
  localCount = 0;
  for (let value = 0; value < valueCount; value++) localCount += isLocal[value];
  isMine = newInts(pieceCount);
  for (let piece = 0; piece < pieceCount; piece++) {
    if (label[piece] >= 0 && label[piece] < valueCount) isMine[piece] = isLocal[label[piece]];
  }
}

/** Takes back all earlier decisions, and finds what is taken without them. */
export function beginLocalPass(): void {
  for (let piece = 0; piece < pieceCount; piece++) {
    if (isMention(piece) && isSettled[mentionInstruction[piece]]) isMine[piece] = 0;
    if (isMine[piece]) relabel(piece, MEMORY);
  }
  findTakenRegisters();
  resetLocalRegisters();
}

/** The registers that a piece could have if no local were in the way. */
export function optionsOfPiece(piece: i32): i32 {
  return registersFor(pieceValue[piece]) & ~takenDuring(piece);
}

/** For a local operand that found no register: it may use the stack, or the graph must try. */
export function abandonMention(mention: i32): void {
  if (mentionFlags[mention] & ANYWHERE) return;
  isMine[mention] = 0;
  relabel(mention, newLabel(0));
}

/** The register that the local pass gave to a piece, or NONE. The piece may be NONE too. */
export function registerOfPiece(piece: i32): i32 {
  return piece != NONE && isMine[piece] && label[piece] == PRESET ? presetRegister[piece] : NONE;
}
