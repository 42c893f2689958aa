// What becomes of the ranges that got no colour.
//
// The rounds end. Each one moves a gap to memory for good, or splits a range a bounded number of
// times, or precolours all operands of an instruction, which can then never fail again.

import { Ints, newInts, NO_INTS } from "kernel-platform";
import { BEYOND, DEAD, nextRead } from "../analysis";
import { NONE, SPILL_AT_DEATHS, SPILL_REGIONS, SPILL_SPLIT_BLOCKS } from "../encoding";
import { colour, nextInTuple, nextMember, spillCost, UNSPILLABLE } from "../graph";
import {
  contestedAt,
  instructionCount,
  mentionCount,
  mentionInstruction,
  mentionStart,
} from "../model";
import { MEMORY } from "../placement";
import { Heap, IntList } from "../support";
import { beginBlockSplitting, splitByBlocks } from "./block-splitting";
import { firstPhase, isEntry, isMention, pieceEnd, pieceValue } from "./pieces";
import { precolourOperands } from "./precolour";
import {
  ageRange,
  evictPiece,
  firstPiece,
  generation,
  isRigid,
  label,
  LAST_GENERATION,
  nextPiece,
  rangeCount,
  relabel,
} from "./ranges";
import { beginRegions, spillInterferenceRegion } from "./regions";
import { beginWebSplitting, splitAroundOrAside } from "./web-splitting";

/** By instruction: how many before it free a register. */
let deathsBefore: Ints = NO_INTS;

function spillEverywhere(range: i32): void {
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    if (label[piece] == range) evictPiece(piece);
  }
}

function countDeaths(): void {
  deathsBefore = newInts(instructionCount + 1);
  for (let instruction = 0; instruction < instructionCount; instruction++) {
    let frees = contestedAt(instruction) != 0;
    for (
      let mention = mentionStart[instruction];
      mention < mentionStart[instruction + 1];
      mention++
    ) {
      if (nextRead[mention] == DEAD && label[mention] != MEMORY) frees = true;
    }
    deathsBefore[instruction + 1] = deathsBefore[instruction] + (frees ? 1 : 0);
  }
}

/**
 * Spilling at deaths: where nothing dies between two mentions, the pressure is highest at the
 * second, so a reload before it would not help. Returns whether anything went to memory.
 */
function spillAtDeaths(range: i32): bool {
  let spilled = false;
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    if (isMention(piece)) continue;
    if (!isEntry(piece) && pieceEnd[piece] != BEYOND) {
      const from = mentionInstruction[piece - mentionCount];
      const isQuiet = deathsBefore[mentionInstruction[pieceEnd[piece]]] == deathsBefore[from + 1];
      if (isQuiet && (firstPhase(piece) > 2 * from || contestedAt(from) == 0)) continue;
    }
    relabel(piece, MEMORY);
    spilled = true;
  }
  return spilled;
}

/** Returns whether it did something. */
function spillInPart(range: i32, method: i32, splitsWebs: bool): bool {
  if (generation[range] >= LAST_GENERATION || isRigid[pieceValue[firstPiece[range]]]) return false;
  if (nextInTuple[range] != NONE) return false;
  if (splitsWebs && splitAroundOrAside(range)) return true;
  if (method == SPILL_AT_DEATHS) return spillAtDeaths(range);
  if (method == SPILL_REGIONS) return spillInterferenceRegion(range);
  return method == SPILL_SPLIT_BLOCKS && splitByBlocks(range);
}

function precolourRange(range: i32): void {
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    if (label[piece] == range) precolourOperands(mentionInstruction[piece], 0);
  }
}

function isAlone(range: i32, isGraph: bool): bool {
  return (!isGraph || nextMember[range] == range) && nextInTuple[range] == NONE;
}

/** Returns how many ranges had no colour. `isGraph` tells whether there are groups and edges. */
export function spillUncoloured(method: i32, splitsWebs: bool, isGraph: bool): i32 {
  const spillable = new Heap(rangeCount);
  const unspillable = new IntList(0);
  for (let range = 0; range < rangeCount; range++) {
    if (colour[range] != NONE) continue;
    if (spillCost[range] < UNSPILLABLE) spillable.offer(range, -spillCost[range]);
    else unspillable.push(range);
  }
  const spills = spillable.length;
  if (spills > 0 && method == SPILL_AT_DEATHS) countDeaths();
  if (spills > 0 && (splitsWebs || method == SPILL_REGIONS || method == SPILL_SPLIT_BLOCKS))
    beginRegions();
  if (spills > 0 && splitsWebs) beginWebSplitting();
  if (spills > 0 && method == SPILL_SPLIT_BLOCKS) beginBlockSplitting();
  while (spillable.length > 0) {
    const range = spillable.take();
    ageRange(range);
    if (!spillInPart(range, method, splitsWebs)) spillEverywhere(range);
  }
  // One that failed along with others may do better without them.
  for (let index = 0; index < unspillable.length; index++) {
    if (spills == 0 || isAlone(unspillable.items[index], isGraph))
      precolourRange(unspillable.items[index]);
  }
  return spills + unspillable.length;
}
