// Chow and Hennessy's live-range splitting. A range that has no colour is divided by blocks: a new
// range grows breadth first from a block that mentions the value, for as long as some register is
// free in all of its blocks. A part that saves less than its borders cost stays in memory.

import {
  Floats,
  Ints,
  lowestBit,
  newFloats,
  newNones,
  newUnsetInts,
  NO_FLOATS,
  NO_INTS,
} from "kernel-platform";
import { edgeFrequency } from "../analysis";
import { NONE } from "../encoding";
import {
  blockCount,
  edgeEnd,
  edgeSource,
  edgeTarget,
  firstEdge,
  incomingEdges,
  incomingStart,
} from "../model";
import { IntList } from "../support";
import { costOfSpilling } from "./nodes";
import { blockOfPiece, isEntry, isMention } from "./pieces";
import { markTaken } from "./precolour";
import { evictPiece, firstPiece, generation, newLabel, nextPiece, relabel } from "./ranges";
import { findFreeRegisters, freeDuring } from "./regions";

// By block, for the range at hand.
let ownedBy: Ints = NO_INTS;
let freeInBlock: Ints = NO_INTS;
let savings: Floats = NO_FLOATS;
let entryInBlock: Ints = NO_INTS;
/** The label of the part that the block has joined; NONE while it has joined none. */
let partOf: Ints = NO_INTS;
let members: IntList = new IntList(0);

export function beginBlockSplitting(): void {
  ownedBy = newNones(blockCount);
  freeInBlock = newUnsetInts(blockCount);
  savings = newFloats(blockCount);
  entryInBlock = newUnsetInts(blockCount);
  partOf = newUnsetInts(blockCount);
  members = new IntList(0);
}

function summarizeBlocks(range: i32): void {
  findFreeRegisters(range);
  for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
    const block = blockOfPiece(piece);
    if (ownedBy[block] != range) {
      ownedBy[block] = range;
      freeInBlock[block] = -1;
      savings[block] = 0;
      entryInBlock[block] = NONE;
      partOf[block] = NONE;
    }
    freeInBlock[block] &= freeDuring[piece];
    if (isMention(piece)) savings[block] += costOfSpilling(piece);
    if (isEntry(piece)) entryInBlock[block] = piece;
  }
}

/** Returns the registers that are free in the whole part. */
function growPart(seed: i32, range: i32, part: i32): i32 {
  let free = freeInBlock[seed];
  members.length = 0;
  members.push(seed);
  partOf[seed] = part;
  for (let next = 0; next < members.length; next++) {
    const block = members.items[next];
    for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
      const target = edgeTarget[edge];
      if (ownedBy[target] != range || partOf[target] != NONE || entryInBlock[target] == NONE)
        continue;
      if (!(free & freeInBlock[target])) continue;
      free &= freeInBlock[target];
      partOf[target] = part;
      members.push(target);
    }
  }
  return free;
}

/** The savings of the part's mentions, less the loads on the edges into it. */
function netSavings(part: i32, range: i32): f64 {
  let net: f64 = 0;
  for (let next = 0; next < members.length; next++) {
    const block = members.items[next];
    net += savings[block];
    if (entryInBlock[block] == NONE) continue;
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const source = edgeSource[incomingEdges[index]];
      if (ownedBy[source] != range || partOf[source] != part)
        net -= edgeFrequency[incomingEdges[index]];
    }
  }
  return net;
}

/** Returns whether any part is worth a register. If none is, the range is left as it was. */
export function splitByBlocks(range: i32): bool {
  summarizeBlocks(range);
  let anyKept = false;
  for (let piece = firstPiece[range]; piece != NONE && isMention(piece); piece = nextPiece[piece]) {
    const seed = blockOfPiece(piece);
    if (partOf[seed] != NONE || freeInBlock[seed] == 0) continue;
    const part = newLabel(generation[range] + 1);
    const free = growPart(seed, range, part);
    const pays = netSavings(part, range) > 0;
    if (pays) anyKept = true;
    for (let next = 0; next < members.length; next++)
      freeInBlock[members.items[next]] = pays ? free : 0;
  }
  for (let piece = firstPiece[range]; piece != NONE && anyKept; piece = nextPiece[piece]) {
    const block = blockOfPiece(piece);
    if (partOf[block] == NONE || freeInBlock[block] == 0) {
      evictPiece(piece);
    } else {
      relabel(piece, partOf[block]);
      markTaken(piece, lowestBit(freeInBlock[block]));
    }
  }
  return anyKept;
}
