// Spills a range only where the coloured ranges leave it no register.

import { Ints, lowestBit, newInts, newUnsetInts, NO_INTS } from "kernel-platform";
import { BEYOND, edgeFrequency, frequency, rank } from "../analysis";
import { NONE, READS, WRITES } from "../encoding";
import { colour, spillCost } from "../graph";
import { incomingEdges, incomingStart, mentionFlags, registersFor } from "../model";
import { MEMORY } from "../placement";
import { Heap, IntList } from "../support";
import { costOfSpilling } from "./nodes";
import {
  blockOfPiece,
  entryStart,
  gapAfter,
  isEntry,
  isMention,
  linkSource,
  linkStart,
  pieceBefore,
  pieceCount,
  pieceEnd,
  pieceValue,
} from "./pieces";
import { markTaken, takenDuring } from "./precolour";
import { evictPiece, firstPiece, label, nextPiece } from "./ranges";

/** In `isPlannedOut`: no read is known to be reached from the piece yet. */
const UNREACHED: i32 = 2;

/** By piece of the range at hand: the registers that it could have. */
export let freeDuring: Ints = NO_INTS;
/** By piece: whether the plan at hand puts it in memory. */
let isPlannedOut: Ints = NO_INTS;
/** The entries of the range at hand, in reverse postorder. */
let rangeEntries: IntList = new IntList(0);
let byRank: Heap = new Heap(0);

export function beginRegions(): void {
  freeDuring = newUnsetInts(pieceCount);
  isPlannedOut = newInts(pieceCount);
  rangeEntries = new IntList(0);
  byRank = new Heap(pieceCount);
  for (let piece = 0; piece < pieceCount; piece++) {
    if (label[piece] >= 0 && colour[label[piece]] != NONE) markTaken(piece, colour[label[piece]]);
  }
}

/** Returns the registers that are free during at least one mention. */
export function findFreeRegisters(range: i32): i32 {
  let useful = 0;
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    freeDuring[piece] = registersFor(pieceValue[piece]) & ~takenDuring(piece);
    if (isMention(piece)) useful |= freeDuring[piece];
  }
  return useful;
}

function isOut(piece: i32, range: i32): bool {
  return label[piece] != range || isPlannedOut[piece] != 0;
}

/** The piece that an incoming edge of an entry's block feeds it from, by index in `incomingEdges`. */
function feederOf(entry: i32, index: i32): i32 {
  return linkSource[linkStart[incomingEdges[index]] + entry - entryStart[blockOfPiece(entry)]];
}

function expectedLoads(entry: i32, range: i32): f64 {
  const block = blockOfPiece(entry);
  let loads: f64 = 0;
  for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
    if (isOut(feederOf(entry, index), range)) loads += edgeFrequency[incomingEdges[index]];
  }
  return loads;
}

/** Plans to keep a range in `register` wherever that is free. Returns the expected reloads. */
function planRegion(range: i32, register: i32): f64 {
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    isPlannedOut[piece] = freeDuring[piece] & (1 << register) ? 0 : 1;
  }
  // What arrives mostly in memory stays there until it is read.
  let cost: f64 = 0;
  for (let position = 0; position < rangeEntries.length; position++) {
    const entry = rangeEntries.items[position];
    if (isPlannedOut[entry]) continue;
    const loads = expectedLoads(entry, range);
    if (2 * loads > frequency[blockOfPiece(entry)]) isPlannedOut[entry] = 1;
    else cost += loads;
  }
  for (let piece = firstPiece[range]; piece != NONE && isMention(piece); piece = nextPiece[piece]) {
    const gap = gapAfter(piece);
    const isLoaded = (mentionFlags[piece] & READS) != 0 && isOut(pieceBefore[piece], range);
    const isStoredHere = (mentionFlags[piece] & WRITES) != 0 && gap != NONE && isOut(gap, range);
    if (isPlannedOut[piece] || isLoaded || isStoredHere) cost += costOfSpilling(piece);
  }
  return cost;
}

function listRangeEntries(range: i32): void {
  rangeEntries.length = 0;
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    if (isEntry(piece)) byRank.offer(piece, rank[blockOfPiece(piece)]);
  }
  while (byRank.length > 0) rangeEntries.push(byRank.take());
}

/** Leaves in memory the pieces from which no read in a register can be reached. */
function dropUselessPieces(range: i32): void {
  const reached = new IntList(0);
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    if (isMention(piece) || isPlannedOut[piece]) continue;
    if (pieceEnd[piece] != BEYOND) reached.push(piece);
    else isPlannedOut[piece] = UNREACHED;
  }
  while (reached.length > 0) {
    const entry = reached.pop();
    if (!isEntry(entry)) continue;
    const block = blockOfPiece(entry);
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const feeder = feederOf(entry, index);
      if (label[feeder] != range || isPlannedOut[feeder] != UNREACHED) continue;
      isPlannedOut[feeder] = 0;
      reached.push(feeder);
    }
  }
}

/** Carries out the cheapest plan among `registers`, if it beats `limit` and changes anything. */
export function applyBestRegion(range: i32, registers: i32, limit: f64): bool {
  listRangeEntries(range);
  let best = NONE;
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    const cost = planRegion(range, lowestBit(rest));
    if (cost >= limit) continue;
    best = lowestBit(rest);
    limit = cost;
  }
  if (best == NONE) return false;
  planRegion(range, best);
  dropUselessPieces(range);
  let spilled = false;
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    if (!isPlannedOut[piece]) markTaken(piece, best);
    else evictPiece(piece);
    if (label[piece] == MEMORY) spilled = true;
  }
  return spilled;
}

/** Interference region spilling (Bergner): the range takes a colour, and yields where it is in use. */
export function spillInterferenceRegion(range: i32): bool {
  return applyBestRegion(range, findFreeRegisters(range), spillCost[range]);
}
