// Live ranges in pieces, the form in which every allocator but the trees makes its decisions.
//
// A value's lifetime is cut at each mention and each block boundary. A piece is in one place from
// end to end, and wherever neighbouring pieces are in different places there is a transfer. So
// spilling and splitting only relabel pieces: the code is never rewritten, and liveness stays true.
//
// Instruction i has the phases 2i, when inputs are read, and 2i + 1, when results are written.
//
//   piece                   from                     to
//   a mention               its first phase          its last
//   the gap after a read    that read                just before the next read, or the block's end
//   the gap after a write   the next instruction     likewise; it is absent if that is no time at all
//   an entry                the top of the block     likewise
//
// Pieces are numbered: mention m, then `mentionCount + m` for the gap after it, then the entries.

import { Ints, newInts, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import {
  activeBlocks,
  BEYOND,
  DEAD,
  entryPressure,
  entryReadEnd,
  entryReads,
  firstEntryRead,
  listLiveIns,
  nextRead,
  parameterIsLive,
  peakPressure,
} from "../analysis";
import { EARLY, EXCEPTION_EDGE, LATE, NONE, READS, WRITES } from "../encoding";
import { GROUP_SHIFT } from "../graph";
import {
  argumentFor,
  blockCount,
  blockOf,
  edgeEnd,
  edgeKind,
  edgeTarget,
  firstEdge,
  firstInstruction,
  firstMentionIn,
  incomingStart,
  mentionCount,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  mentionValue,
  parameters,
  parameterStart,
  terminator,
  TIED,
  valueCount,
} from "../model";

export let pieceCount: i32 = 0;
/** By block: its first entry piece. */
export let entryStart: Ints = NO_INTS;

// By piece. The value is NONE for a gap that does not exist.
export let pieceValue: Ints = NO_INTS;
/** For a gap or an entry: the read that ends it, or BEYOND. */
export let pieceEnd: Ints = NO_INTS;
/** By mention that reads: the piece that has the value before its instruction. */
export let pieceBefore: Ints = NO_INTS;

/** By edge, for each entry of its target in order: the piece that feeds it. None for exceptions. */
export let linkStart: Ints = NO_INTS;
export let linkSource: Ints = NO_INTS;

/** By entry, from the first: its block, and its index in `parameters` or NONE. */
let entryBlock: Ints = NO_INTS;
let entryParameter: Ints = NO_INTS;

export function isMention(piece: i32): bool {
  return piece < mentionCount;
}

export function isEntry(piece: i32): bool {
  return piece >= 2 * mentionCount;
}

/** The gap after a mention, or NONE. */
export function gapAfter(mention: i32): i32 {
  return pieceValue[mentionCount + mention] == NONE ? NONE : mentionCount + mention;
}

/** The index in `parameters` of an entry that is a parameter, or NONE. */
export function parameterIndexOf(entry: i32): i32 {
  return entryParameter[entry - 2 * mentionCount];
}

export function blockOfPiece(piece: i32): i32 {
  if (isEntry(piece)) return entryBlock[piece - 2 * mentionCount];
  return blockOf[mentionInstruction[isMention(piece) ? piece : piece - mentionCount]];
}

export function firstPhase(piece: i32): i32 {
  if (isEntry(piece)) return 2 * firstInstruction[blockOfPiece(piece)];
  if (isMention(piece))
    return 2 * mentionInstruction[piece] + (mentionFlags[piece] & (READS | EARLY) ? 0 : 1);
  const mention = piece - mentionCount;
  return 2 * mentionInstruction[mention] + (mentionFlags[mention] & WRITES ? 2 : 0);
}

/** It is below the first for an entry that the block's first instruction reads. */
export function lastPhase(piece: i32): i32 {
  if (isMention(piece))
    return 2 * mentionInstruction[piece] + (mentionFlags[piece] & (WRITES | LATE | TIED) ? 1 : 0);
  if (pieceEnd[piece] == BEYOND) return 2 * terminator[blockOfPiece(piece)] + 1;
  return 2 * mentionInstruction[pieceEnd[piece]] - 1;
}

function listEntries(): void {
  const nextFree = newUnsetInts(blockCount);
  for (let block = 0; block < blockCount; block++) {
    let entry = entryStart[block];
    for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
      if (!parameterIsLive[index]) continue;
      entryParameter[entry - 2 * mentionCount] = index;
      pieceValue[entry++] = parameters[index];
    }
    nextFree[block] = entry;
  }
  listLiveIns(pieceValue, nextFree);
}

function cutInstruction(instruction: i32, isLast: bool, holding: Ints): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  for (let mention = first; mention < end; mention++) {
    pieceValue[mention] = mentionValue[mention];
    if (mentionFlags[mention] & READS) pieceBefore[mention] = holding[mentionValue[mention]];
  }
  for (let mention = first; mention < end; mention++) {
    const value = mentionValue[mention];
    const next = nextRead[mention];
    if (next == DEAD) continue;
    if (!(mentionFlags[mention] & WRITES)) {
      // Of several reads of one value, the first has the gap.
      if (holding[value] != pieceBefore[mention]) continue;
    } else if (isLast || (next != BEYOND && mentionInstruction[next] == instruction + 1)) {
      holding[value] = mention;
      continue;
    }
    holding[value] = mentionCount + mention;
    pieceValue[mentionCount + mention] = value;
    pieceEnd[mentionCount + mention] = next;
  }
}

function cutBlock(block: i32, holding: Ints): void {
  for (let entry = entryStart[block]; entry < entryStart[block + 1]; entry++) {
    holding[pieceValue[entry]] = entry;
    pieceEnd[entry] = BEYOND;
    entryBlock[entry - 2 * mentionCount] = block;
  }
  for (let index = firstEntryRead[block]; index < entryReadEnd[block]; index++) {
    pieceEnd[holding[mentionValue[entryReads[index]]]] = entryReads[index];
  }
  for (let instruction = firstInstruction[block]; instruction <= terminator[block]; instruction++) {
    cutInstruction(instruction, instruction == terminator[block], holding);
  }
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    let entry = entryStart[edgeTarget[edge]];
    for (let link = linkStart[edge]; link < linkStart[edge + 1]; link++) {
      const index = parameterIndexOf(entry);
      linkSource[link] = holding[index == NONE ? pieceValue[entry] : argumentFor(edge, index)];
      entry++;
    }
  }
}

export function cutPieces(): void {
  entryStart = newUnsetInts(blockCount + 1);
  entryStart[0] = 2 * mentionCount;
  for (let block = 0; block < blockCount; block++)
    entryStart[block + 1] = entryStart[block] + entryPressure[block];
  pieceCount = entryStart[blockCount];
  linkStart = newInts(edgeTarget.length + 1);
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    const links = edgeKind[edge] == EXCEPTION_EDGE ? 0 : entryPressure[edgeTarget[edge]];
    linkStart[edge + 1] = linkStart[edge] + links;
  }
  linkSource = newUnsetInts(linkStart[edgeTarget.length]);
  pieceValue = newNones(pieceCount);
  pieceEnd = newUnsetInts(pieceCount);
  pieceBefore = newNones(mentionCount);
  entryBlock = newUnsetInts(pieceCount - 2 * mentionCount);
  entryParameter = newNones(pieceCount - 2 * mentionCount);
  listEntries();
  const holding = newUnsetInts(valueCount);
  for (let index = 0; index < activeBlocks.length; index++) cutBlock(activeBlocks[index], holding);
}

/** An upper estimate of the bytes that the pieces take, and with `withGraph` their graph too. */
export function estimateBytes(withGraph: bool): f64 {
  let pieces: f64 = 2 * mentionCount;
  let links: f64 = 0;
  let edges: f64 = 0;
  for (let block = 0; block < blockCount; block++) {
    const mentions: f64 = mentionEndIn(block) - firstMentionIn(block);
    const incoming: f64 = incomingStart[block + 1] - incomingStart[block];
    pieces += entryPressure[block];
    links += incoming * entryPressure[block];
    edges += (mentions * peakPressure[block]) / 3;
  }
  const groups: f64 = mentionCount >> (GROUP_SHIFT + 1);
  return 40 * pieces + 4 * links + (withGraph ? 24 * edges + 4 * groups * groups : 0);
}
