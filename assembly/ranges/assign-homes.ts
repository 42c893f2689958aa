// From located pieces to a placement: a transfer wherever neighbouring pieces are in different places.

import { Ints, newInts, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { activeBlocks, DEAD, nextRead, physicalLiveIn, recomputeWith } from "../analysis";
import { BANK_SIZE, EXCEPTION_EDGE, NONE, READS, WRITES } from "../encoding";
import {
  copiesWholeValue,
  edgeEnd,
  edgeKind,
  edgeTarget,
  firstEdge,
  firstInstruction,
  LEAVES_BLOCK,
  mentionFlags,
  mentionStart,
  mentionValue,
  terminator,
  throws,
  valueCount,
} from "../model";
import {
  addPassingTransfer,
  addTransfer,
  discardTransfers,
  endEdgeTransfers,
  endTransfers,
  EXPRESSION,
  locateMention,
  locateParameter,
  markUsed,
  MEMORY,
  MEMORY_UNLESS_SAVED,
  SAVED,
  sharesSlot,
  UNSAVED,
  UNSAVED_LOCAL,
} from "../placement";
import { IntList } from "../support";
import { adoptExpressions, expressionOf, findExpressions, locateInputs } from "./expressions";
import {
  entryStart,
  gapAfter,
  linkSource,
  linkStart,
  parameterIndexOf,
  pieceCount,
  pieceValue,
} from "./pieces";
import { findTakenRegisters, markTaken, takenIn } from "./precolour";
import { locationOfPiece } from "./ranges";

/** By piece: a register, or MEMORY. */
let homes: Ints = NO_INTS;
/** By value, at the current point: the piece that has it, and whether it is saved. */
let holding: Ints = NO_INTS;
let standing: Ints = NO_INTS;
/** By value: whether it is stored after every definition, needed or not. */
let isAlwaysStored: Ints = NO_INTS;
/** Pairs of a value to recompute before the instruction at hand, and its register. */
let recomputed: IntList = new IntList(0);
/** By register: the last instruction before which it was filled. */
let filledAt: Ints = NO_INTS;

/** Reads the colours, before the graph is used for anything else. */
export function fixHomes(removesDeadStores: bool): void {
  homes = newUnsetInts(pieceCount);
  isAlwaysStored = newInts(valueCount);
  for (let piece = 0; piece < pieceCount; piece++) {
    homes[piece] = locationOfPiece(piece);
    if (homes[piece] != MEMORY) markUsed(1 << homes[piece]);
    else if (pieceValue[piece] != NONE && !removesDeadStores) isAlwaysStored[pieceValue[piece]] = 1;
  }
}

function store(value: i32): void {
  if (standing[value] == SAVED) return;
  addTransfer(
    value,
    homes[holding[value]],
    standing[value] == UNSAVED ? MEMORY_UNLESS_SAVED : MEMORY,
  );
  standing[value] = SAVED;
}

function bring(value: i32, home: i32, instruction: i32): void {
  if (home == MEMORY) {
    store(value);
    return;
  }
  const source = homes[holding[value]];
  if (home == source || filledAt[home] == instruction) return;
  filledAt[home] = instruction;
  if (source != MEMORY || expressionOf[value] == NONE) {
    addTransfer(value, source, home);
  } else {
    recomputed.push(value);
    recomputed.push(home);
  }
}

/** These follow the other transfers, which put their inputs in place. */
function recomputeExpressions(instruction: i32): void {
  while (recomputed.length > 0) {
    const home = recomputed.pop();
    const value = recomputed.pop();
    const inputs =
      expressionOf[value] == NONE ? 0 : locateInputs(value, instruction, homes, holding);
    if (inputs == 0) expressionOf[value] = NONE;
    else addPassingTransfer(value, EXPRESSION, inputs, home);
  }
}

function arrive(piece: i32, unsaved: i32): void {
  const value = pieceValue[piece];
  holding[value] = piece;
  standing[value] = homes[piece] == MEMORY || recomputeWith[value] != NONE ? SAVED : unsaved;
}

function storeForHandlers(block: i32): void {
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    if (edgeKind[edge] != EXCEPTION_EDGE) continue;
    const handler = edgeTarget[edge];
    for (let entry = entryStart[handler]; entry < entryStart[handler + 1]; entry++)
      store(pieceValue[entry]);
  }
}

/** Moves the previous instruction's results to their gaps, and the inputs to their places. */
function prepare(instruction: i32, block: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  const previous = instruction == firstInstruction[block] ? first : mentionStart[instruction - 1];
  if (instruction == terminator[block] && throws(block)) storeForHandlers(block);
  for (let mention = previous; mention < end; mention++) {
    const value = mentionValue[mention];
    const writes = (mentionFlags[mention] & WRITES) != 0;
    const isEarlier = mention < first;
    if (isEarlier && writes && isAlwaysStored[value] && nextRead[mention] != DEAD) store(value);
    if (!isEarlier && mentionFlags[mention] & READS) bring(value, homes[mention], instruction);
    if (writes == isEarlier && gapAfter(mention) != NONE)
      bring(value, homes[gapAfter(mention)], instruction);
  }
  recomputeExpressions(instruction);
  endTransfers(instruction, takenIn[2 * instruction]);
  for (let mention = previous; mention < end; mention++) {
    const beginsHere = ((mentionFlags[mention] & WRITES) != 0) == mention < first;
    if (beginsHere && gapAfter(mention) != NONE) holding[mentionValue[mention]] = gapAfter(mention);
  }
}

/** Whether a copy's source is already in the slot that its result would be stored to. */
function copiesWithinSlot(instruction: i32): bool {
  const result = mentionStart[instruction];
  if (!copiesWholeValue(instruction)) return false;
  const source = mentionValue[result + 1];
  return sharesSlot(mentionValue[result], source) && standing[source] == SAVED;
}

function placeBlock(block: i32): void {
  for (let entry = entryStart[block]; entry < entryStart[block + 1]; entry++) {
    arrive(entry, UNSAVED);
  }
  for (let instruction = firstInstruction[block]; instruction <= terminator[block]; instruction++) {
    prepare(instruction, block);
    const isSaved = copiesWithinSlot(instruction);
    for (
      let mention = mentionStart[instruction];
      mention < mentionStart[instruction + 1];
      mention++
    ) {
      const flags = mentionFlags[mention];
      locateMention(mention, homes[mention]);
      if (!(flags & WRITES)) continue;
      arrive(mention, isSaved ? SAVED : flags & LEAVES_BLOCK ? UNSAVED : UNSAVED_LOCAL);
    }
  }
}

function connectEdge(edge: i32): void {
  let inUse = physicalLiveIn[edgeTarget[edge]];
  let entry = entryStart[edgeTarget[edge]];
  for (let link = linkStart[edge]; link < linkStart[edge + 1]; link++) {
    const value = pieceValue[linkSource[link]];
    const source = homes[linkSource[link]];
    const home = homes[entry];
    if (home != MEMORY) inUse |= 1 << home;
    if (home != MEMORY && source == MEMORY) expressionOf[value] = NONE;
    if (value != pieceValue[entry]) addPassingTransfer(value, source, pieceValue[entry], home);
    else if (home != MEMORY && home != source) addTransfer(value, source, home);
    else if (home == MEMORY && standing[value] != SAVED)
      addTransfer(value, source, MEMORY_UNLESS_SAVED);
    entry++;
  }
  endEdgeTransfers(edge, inUse);
}

function locateParameters(): void {
  for (let entry = entryStart[0]; entry < entryStart[1]; entry++) {
    if (parameterIndexOf(entry) != NONE) locateParameter(parameterIndexOf(entry), homes[entry]);
  }
}

function placeBlocks(): void {
  holding = newNones(valueCount);
  filledAt = newNones(BANK_SIZE);
  for (let index = 0; index < activeBlocks.length; index++) {
    const block = activeBlocks[index];
    placeBlock(block);
    for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) connectEdge(edge);
  }
}

export function assignHomes(recomputesExpressions: bool): void {
  standing = newInts(valueCount);
  recomputed = new IntList(0);
  findTakenRegisters();
  for (let piece = 0; piece < pieceCount; piece++)
    if (homes[piece] != MEMORY) markTaken(piece, homes[piece]);
  if (findExpressions(recomputesExpressions)) {
    // A trial rules out the expressions that some reload cannot do without.
    placeBlocks();
    discardTransfers();

    adoptExpressions();
  }
  placeBlocks();
  locateParameters();
}
