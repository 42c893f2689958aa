// Builds the interference graph in one backward walk (Chaitin): a node interferes with all that is
// live where it gets its contents, by a definition or by a transfer. The exceptions are nodes that
// are known to have the same contents: the source of a whole copy, and other pieces of the same value.
// Clobbered and precoloured registers are struck from the usable sets of the nodes that meet them.

import { Ints, newInts, newNones, NO_INTS, ReadonlyInts } from "kernel-platform";
import { BEYOND, isActive } from "../analysis";
import { EARLY, EXCEPTION_EDGE, LATE, NONE, READS, WRITES } from "../encoding";
import { addEdge, adjacency, adjacencyStart, limitUsable, setUsable } from "../graph";
import {
  blockCount,
  clobbered,
  copiesWholeValue,
  edgeKind,
  firstInstruction,
  incomingEdges,
  incomingStart,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  mentionValue,
  terminator,
  TIED,
} from "../model";
import {
  enter,
  forbidToLive,
  interfereWithLive,
  leave,
  resetLiveNodes,
  setVisible,
} from "./live-nodes";
import {
  blockOfPiece,
  entryStart,
  gapAfter,
  isMention,
  linkSource,
  linkStart,
  parameterIndexOf,
  pieceBefore,
  pieceCount,
  pieceEnd,
} from "./pieces";
import { takenAtEntry, takenIn } from "./precolour";
import { formerRange, label, PRESET, rangeCount } from "./ranges";

/** By piece. */
let nodeOf: Ints = NO_INTS;
let addsEdges: bool = true;

function start(piece: i32): void {
  if (addsEdges && nodeOf[piece] >= 0) interfereWithLive(nodeOf[piece]);
}

/** The node that keeps the source of a whole copy after it, if the copy reads from that node; else NONE. */
function survivingSource(instruction: i32): i32 {
  const source = mentionStart[instruction] + 1;
  if (!copiesWholeValue(instruction)) return NONE;
  if ((mentionFlags[source] | mentionFlags[source - 1]) & (EARLY | LATE | TIED)) return NONE;
  const gap = gapAfter(source);
  return gap != NONE && nodeOf[gap] == nodeOf[source] ? nodeOf[gap] : NONE;
}

function passResults(instruction: i32): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  const taken = takenIn[2 * instruction + 1];
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & LATE) enter(nodeOf[mention]);
  }
  forbidToLive(taken | clobbered(instruction));
  for (let mention = first; mention < end; mention++) {
    if (!(mentionFlags[mention] & WRITES) || nodeOf[mention] < 0) continue;
    limitUsable(nodeOf[mention], ~taken);
    const source = survivingSource(instruction);
    setVisible(source, false);
    start(mention);
    setVisible(source, true);
    enter(nodeOf[mention]);
  }
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & (WRITES | LATE)) leave(nodeOf[mention]);
  }
}

function showSameValue(mention: i32, isVisible: bool): void {
  const instruction = mentionInstruction[mention];
  for (let other = mentionStart[instruction]; other < mentionStart[instruction + 1]; other++) {
    if (mentionValue[other] != mentionValue[mention] || !(mentionFlags[other] & READS)) continue;
    if (!(mentionFlags[other] & EARLY)) setVisible(nodeOf[other], isVisible);
    const gap = mentionFlags[other] & WRITES ? NONE : gapAfter(other);
    if (gap != NONE) setVisible(nodeOf[gap], isVisible);
  }
}

/** Starts a piece that a transfer fills before the instruction of `mention`, if one does. */
function startIfTransferred(piece: i32, mention: i32): void {
  if (nodeOf[piece] < 0 || nodeOf[piece] == nodeOf[pieceBefore[mention]]) return;
  showSameValue(mention, false);
  start(piece);
  showSameValue(mention, true);
}

function passInputs(instruction: i32, isFirst: bool): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & (READS | EARLY)) enter(nodeOf[mention]);
  }
  forbidToLive(takenIn[2 * instruction]);
  for (let mention = first; mention < end; mention++) {
    const flags = mentionFlags[mention];
    if (flags & EARLY) start(mention);
    else if (flags & READS) startIfTransferred(mention, mention);
    if (!(flags & WRITES) && gapAfter(mention) != NONE)
      startIfTransferred(gapAfter(mention), mention);
  }

  // The gaps after the previous instruction's results begin here.
  const previous = isFirst ? first : mentionStart[instruction - 1];
  for (let mention = previous; mention < first; mention++) {
    const gap = mentionFlags[mention] & WRITES ? gapAfter(mention) : NONE;
    if (gap != NONE && nodeOf[gap] != nodeOf[mention]) start(gap);
  }
  for (let mention = previous; mention < first; mention++) {
    if (mentionFlags[mention] & WRITES && gapAfter(mention) != NONE)
      leave(nodeOf[gapAfter(mention)]);
  }

  for (let mention = first; mention < end; mention++) {
    const flags = mentionFlags[mention];
    const before = flags & READS ? pieceBefore[mention] : NONE;
    if (before != NONE && !isMention(before) && pieceEnd[before] == mention) enter(nodeOf[before]);
    if (flags & (READS | EARLY)) leave(nodeOf[mention]);
    if (!(flags & WRITES) && gapAfter(mention) != NONE) leave(nodeOf[gapAfter(mention)]);
  }
}

function passEntry(block: i32): void {
  const first = entryStart[block];
  forbidToLive(takenAtEntry[block]);
  for (let entry = first; entry < entryStart[block + 1]; entry++) {
    if (nodeOf[entry] < 0) continue;
    let isFilledHere = block == 0 || parameterIndexOf(entry) != NONE;
    for (
      let index = incomingStart[block];
      index < incomingStart[block + 1] && !isFilledHere;
      index++
    ) {
      const edge = incomingEdges[index];
      if (edgeKind[edge] == EXCEPTION_EDGE) continue;
      isFilledHere = nodeOf[linkSource[linkStart[edge] + entry - first]] != nodeOf[entry];
    }
    if (isFilledHere) start(entry);
  }
  for (let entry = first; entry < entryStart[block + 1]; entry++) leave(nodeOf[entry]);
}

function walkBlock(block: i32): void {
  const first = firstInstruction[block];
  for (let entry = entryStart[block]; entry < entryStart[block + 1]; entry++) {
    if (pieceEnd[entry] == BEYOND) enter(nodeOf[entry]);
  }
  for (
    let mention = mentionStart[first];
    mention < mentionStart[terminator[block] + 1];
    mention++
  ) {
    const gap = gapAfter(mention);
    if (gap != NONE && pieceEnd[gap] == BEYOND) enter(nodeOf[gap]);
  }
  for (let instruction = terminator[block]; instruction >= first; instruction--) {
    passResults(instruction);
    passInputs(instruction, instruction == first);
  }
  passEntry(block);
}

/** Walks the blocks that are marked in `blocks`, or all if it is empty. `nodes` is by piece. */
export function findInterferences(nodes: Ints, blocks: Ints, withEdges: bool): void {
  nodeOf = nodes;
  addsEdges = withEdges;
  resetLiveNodes();
  for (let block = 0; block < blockCount; block++) {
    if (isActive[block] && (blocks.length == 0 || blocks[block] != 0)) walkBlock(block);
  }
}

/**
 * Incremental rebuilding (Matz, section 2.2): keeps the edges and the usable sets of unchanged
 * ranges, and returns the blocks that have a changed range or a precoloured piece to walk again.
 */
export function keepUnchangedEdges(formerUsable: ReadonlyInts): Ints {
  const blocks = newInts(blockCount);
  const successor = newNones(formerUsable.length);
  for (let range = 0; range < rangeCount; range++) {
    if (formerRange[range] != NONE) successor[formerRange[range]] = range;
  }
  for (let piece = 0; piece < pieceCount; piece++) {
    const range = label[piece];
    if (range == PRESET || (range >= 0 && formerRange[range] == NONE))
      blocks[blockOfPiece(piece)] = 1;
  }
  for (let range = 0; range < rangeCount; range++) {
    const former = formerRange[range];
    if (former == NONE) continue;
    setUsable(range, formerUsable[former]);
    for (let at = adjacencyStart[former]; at < adjacencyStart[former + 1]; at++) {
      if (successor[adjacency[at]] > range) addEdge(range, successor[adjacency[at]]);
    }
  }
  return blocks;
}
