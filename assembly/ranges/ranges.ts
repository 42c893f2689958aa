// Ranges: the sets of pieces that are to share a register. They are the nodes of the graph.
// At first each is a web, the connected pieces of one value. Spilling and splitting cut them up.

import { fillRange, Ints, newInts, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { ANYWHERE, EXCEPTION_EDGE, NONE, NORMAL_EDGE, ON_STACK, READS, WRITES } from "../encoding";
import { colour } from "../graph";
import {
  anyBlockThrows,
  CONSTRAINED,
  edgeKind,
  edgeTarget,
  mentionCount,
  mentionFlags,
  mentionRegisters,
  mentionValue,
  registersFor,
  TIED,
  tiedMention,
  valueCount,
} from "../model";
import { MEMORY } from "../placement";
import { findSet, IntList, uniteSets } from "../support";
import {
  entryStart,
  gapAfter,
  isMention,
  linkSource,
  linkStart,
  pieceBefore,
  pieceCount,
  pieceValue,
} from "./pieces";

/** The label of a piece whose register is settled outside the graph. */
export const PRESET: i32 = -2;

/** Ranges of this generation are spilled everywhere, whatever the method. */
export const LAST_GENERATION: i32 = 2;

/** By piece: a range, MEMORY or PRESET; and for the last, the register. */
export let label: Ints = NO_INTS;
export let presetRegister: Ints = NO_INTS;

// By range, as of the last `renumberRanges`.
export let rangeCount: i32 = 0;
export let firstPiece: Ints = NO_INTS;
/** Its number in the round before if it is unchanged since, and else NONE. */
export let formerRange: Ints = NO_INTS;
/** How many times its forebears were spilled or split. */
export let generation: Ints = NO_INTS;
/** By piece. */
export let nextPiece: Ints = NO_INTS;
/** By value: whether it is live on an indirect edge, whose two ends must always agree. */
export let isRigid: Ints = NO_INTS;

let labelCount: i32 = 0;
/** By label: whether it lost pieces, and may have fallen apart. */
let isChanged: IntList = new IntList(0);
let labelGeneration: IntList = new IntList(0);
let connected: Ints = NO_INTS;

export function newLabel(itsGeneration: i32): i32 {
  isChanged.push(1);
  labelGeneration.push(itsGeneration);
  return labelCount++;
}

/** Gives a piece another label, or MEMORY. */
export function relabel(piece: i32, newOne: i32): void {
  if (label[piece] >= 0) isChanged.items[label[piece]] = 1;
  label[piece] = newOne;
}

/** An operand stays in a register of its own for a moment, unless it can be on the stack. */
export function evictPiece(piece: i32): void {
  if (!isMention(piece) || mentionFlags[piece] & ANYWHERE) relabel(piece, MEMORY);
}

export function preset(piece: i32, register: i32): void {
  relabel(piece, PRESET);
  presetRegister[piece] = register;
}

export function ageRange(range: i32): void {
  labelGeneration.items[range] = generation[range] + 1;
}

function isOrdinary(mention: i32): bool {
  if (mentionFlags[mention] & CONSTRAINED) return false;
  return mentionRegisters[mention] == registersFor(mentionValue[mention]);
}

/**
 * A constrained operand is a range of its own, which coalescing may join to its web again. That is
 * how ties and other matching constraints are repaired before colouring.
 */
function labelMention(mention: i32): void {
  const flags = mentionFlags[mention];
  if (flags & ON_STACK) label[mention] = MEMORY;
  else if (isOrdinary(mention)) label[mention] = mentionValue[mention];
  else if (!(flags & TIED)) label[mention] = newLabel(0);
  else if (flags & WRITES) {
    label[mention] = newLabel(0);
    label[tiedMention[mention]] = label[mention];
  }
}

/** With `splitsWebs` a variable has a range for each web, and without it one range in all. */
export function beginRanges(splitsWebs: bool): void {
  label = newNones(pieceCount);
  presetRegister = newUnsetInts(pieceCount);
  nextPiece = newUnsetInts(pieceCount);
  connected = newUnsetInts(pieceCount);
  isRigid = newInts(valueCount);
  isChanged = new IntList(valueCount);
  labelGeneration = new IntList(valueCount);
  labelCount = rangeCount = 0;
  for (let value = 0; value < valueCount; value++) {
    newLabel(0);
    isChanged.items[value] = splitsWebs ? 1 : 0;
  }

  const isThrown = newInts(valueCount);
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    if (edgeKind[edge] == NORMAL_EDGE) continue;
    const marks = edgeKind[edge] == EXCEPTION_EDGE ? isThrown : isRigid;
    const target = edgeTarget[edge];
    for (let entry = entryStart[target]; entry < entryStart[target + 1]; entry++)
      marks[pieceValue[entry]] = 1;
  }
  for (let mention = 0; mention < mentionCount; mention++) labelMention(mention);
  for (let piece = mentionCount; piece < pieceCount; piece++) {
    if (pieceValue[piece] != NONE) label[piece] = pieceValue[piece];
  }
  for (let piece = 0; piece < pieceCount && anyBlockThrows; piece++) {
    if (label[piece] < 0 || !isThrown[pieceValue[piece]]) continue;
    if (!isMention(piece) || mentionFlags[piece] & ANYWHERE) relabel(piece, MEMORY);
  }
}

function connect(first: i32, second: i32): void {
  const shared = label[first];
  if (shared >= 0 && shared == label[second] && isChanged.items[shared])
    uniteSets(connected, first, second);
}

function connectPieces(): void {
  fillRange(connected, 0, pieceCount, NONE);
  for (let mention = 0; mention < mentionCount; mention++) {
    const gap = gapAfter(mention);
    if (mentionFlags[mention] & READS) {
      connect(pieceBefore[mention], mention);
      if (gap != NONE && !(mentionFlags[mention] & WRITES)) connect(pieceBefore[mention], gap);
    }
    if (gap != NONE) connect(mention, gap);
    if (mentionFlags[mention] & TIED) connect(mention, tiedMention[mention]);
  }
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    let entry = entryStart[edgeTarget[edge]];
    for (let link = linkStart[edge]; link < linkStart[edge + 1]; link++)
      connect(linkSource[link], entry++);
  }
}

/** Makes each connected part of a changed label a range, and numbers all ranges in code order. */
export function renumberRanges(): void {
  connectPieces();
  const former = new IntList(labelCount);
  const generations = new IntList(labelCount);
  const rangeOfLabel = newNones(labelCount);
  // Once the first piece of a set has its range, `nextPiece` holds that for the others.
  fillRange(nextPiece, 0, pieceCount, NONE);
  for (let step = 0; step < pieceCount; step++) {
    // Mentions alternate with their gaps, so that neighbouring ranges have neighbouring numbers.
    const piece = step < 2 * mentionCount ? (step >> 1) + (step & 1) * mentionCount : step;
    const old = label[piece];
    if (old < 0) continue;
    const changed = isChanged.items[old] != 0;
    const table = changed ? nextPiece : rangeOfLabel;
    const key = changed ? findSet(connected, piece) : old;
    if (table[key] == NONE) {
      table[key] = former.length;
      former.push(changed || old >= rangeCount ? NONE : old);
      generations.push(labelGeneration.items[old]);
    }
    label[piece] = table[key];
  }

  rangeCount = former.length;
  formerRange = former.finish();
  generation = generations.finish();
  firstPiece = newNones(rangeCount);
  for (let piece = pieceCount - 1; piece >= 0; piece--) {
    if (label[piece] < 0) continue;
    nextPiece[piece] = firstPiece[label[piece]];
    firstPiece[label[piece]] = piece;
  }
  isChanged.length = labelGeneration.length = labelCount = 0;
  for (let range = 0; range < rangeCount; range++) {
    newLabel(generation[range]);
    isChanged.items[range] = 0;
  }
}

/** Where a piece is, once the ranges are coloured: a register, or MEMORY. */
export function locationOfPiece(piece: i32): i32 {
  if (label[piece] == PRESET) return presetRegister[piece];
  return label[piece] == MEMORY ? MEMORY : colour[label[piece]];
}
