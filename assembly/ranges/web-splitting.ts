// Web splitting (Matz, section 2.2): a range waits in memory for the lifetime of another, during
// which it is not mentioned.

import { Ints, newNones, NO_INTS } from "kernel-platform";
import { DEAD, frequency, nextRead } from "../analysis";
import { NONE, READS } from "../encoding";
import {
  adjacency,
  adjacencyStart,
  colour,
  nextInTuple,
  spillCost,
  UNSPILLABLE,
  usable,
} from "../graph";
import { blockCount, instructionCount, mentionFlags } from "../model";
import { blockOfPiece, firstPhase, isEntry, isMention, lastPhase, pieceValue } from "./pieces";
import {
  ageRange,
  evictPiece,
  firstPiece,
  generation,
  isRigid,
  label,
  LAST_GENERATION,
  nextPiece,
} from "./ranges";
import { applyBestRegion, findFreeRegisters, freeDuring } from "./regions";

/** Web splitting looks through the pieces of other ranges, and gives up after this many. */
const SPLIT_WORK_LIMIT: i32 = 4096;

/** By phase and by block: the last range to be marked as live there. */
let liveAtPhase: Ints = NO_INTS;
let liveInBlock: Ints = NO_INTS;

export function beginWebSplitting(): void {
  liveAtPhase = newNones(2 * instructionCount);
  liveInBlock = newNones(blockCount);
}

function markLifetime(range: i32): void {
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    liveInBlock[blockOfPiece(piece)] = range;
    for (let phase = firstPhase(piece), last = lastPhase(piece); phase <= last; phase++)
      liveAtPhase[phase] = range;
  }
}

function meetsLifetime(piece: i32, range: i32): bool {
  if (liveInBlock[blockOfPiece(piece)] != range) return false;
  const first = firstPhase(piece);
  for (let phase = lastPhase(piece); phase >= first; phase--)
    if (liveAtPhase[phase] == range) return true;
  return isEntry(piece) && liveAtPhase[first] == range;
}

/** Whether a coloured range has no mention during the marked one, and so can be split around it. */
function canStepAside(other: i32, range: i32): bool {
  if (generation[other] >= LAST_GENERATION || nextInTuple[other] != NONE) return false;
  if (spillCost[other] >= UNSPILLABLE || isRigid[pieceValue[firstPiece[other]]]) return false;
  let work = 0;
  for (let piece = firstPiece[other]; piece != NONE; piece = nextPiece[piece]) {
    work++;
    if (work > SPLIT_WORK_LIMIT || (isMention(piece) && meetsLifetime(piece, range))) return false;
  }
  return true;
}

/** A range that is split around this one is stored at each definition and loaded at each death. */
function costOfSplittingAround(range: i32): f64 {
  let cost: f64 = 0;
  for (let piece = firstPiece[range]; piece != NONE && isMention(piece); piece = nextPiece[piece]) {
    const isBoundary = !(mentionFlags[piece] & READS) || nextRead[piece] == DEAD;
    if (isBoundary) cost += frequency[blockOfPiece(piece)];
  }
  return cost;
}

/** Looks for a neighbour that alone has some register, and can give it up while the range lives. */
function splitOneAside(range: i32): bool {
  let seen = 0;
  let shared = 0;
  for (let at = adjacencyStart[range]; at < adjacencyStart[range + 1]; at++) {
    const bit = colour[adjacency[at]] == NONE ? 0 : 1 << colour[adjacency[at]];
    shared |= seen & bit;
    seen |= bit;
  }
  markLifetime(range);
  for (let at = adjacencyStart[range]; at < adjacencyStart[range + 1]; at++) {
    const other = adjacency[at];
    if (colour[other] == NONE || !(usable[range] & ~shared & (1 << colour[other]))) continue;
    if (!canStepAside(other, range)) continue;
    let spilled = false;
    for (let piece = firstPiece[other]; piece != NONE; piece = nextPiece[piece]) {
      if (label[piece] != other || !meetsLifetime(piece, range)) continue;
      evictPiece(piece);
      spilled = true;
    }
    if (!spilled) continue;
    ageRange(other);
    return true;
  }
  return false;
}

/** Splits another range around this one, or this one around others, if it pays. */
export function splitAroundOrAside(range: i32): bool {
  const aroundCost = costOfSplittingAround(range);
  if (aroundCost > 0 && aroundCost < spillCost[range] && splitOneAside(range)) return true;
  let freeAtAll = findFreeRegisters(range);
  for (let piece = firstPiece[range]; piece != NONE && isMention(piece); piece = nextPiece[piece]) {
    freeAtAll &= freeDuring[piece];
  }
  return freeAtAll != 0 && applyBestRegion(range, freeAtAll, spillCost[range]);
}
