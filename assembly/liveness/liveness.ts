// The liveness fixpoint. A block's parameters are not live into it; an edge's arguments are live
// out of its source.
//
// While blocks x bits is small, one matrix holds all the sets. Beyond that the bits are solved a
// strip at a time, visiting only the blocks where the strip is live, and each strip is kept as
// runs of consecutive blocks that have the same set. A stretch that a strip does not touch is
// represented by its first position.

import {
  Ints,
  lowestBit,
  newInts,
  newNones,
  newUnsetInts,
  nextDifference,
  NO_INTS,
  toInt,
  uniteExcept,
} from "kernel-platform";
import { EXCEPTION_EDGE, NONE } from "../encoding";
import { order, rank } from "../flow/order";
import {
  anyBlockThrows,
  blockCount,
  edgeEnd,
  edgeKind,
  edgeSource,
  edgeTarget,
  firstEdge,
  incomingEdges,
  incomingStart,
  valueCount,
} from "../function";
import { IntList } from "../int-list";
import { Worklist } from "../worklist";
import { bitCount, bitOf, DEFINITION, EXPOSED_USE, factEnd, facts } from "./facts";
import { findStretches } from "./stretches";

const DENSE_WORD_LIMIT: f64 = 1e6;
const STRIP_WORDS: i32 = 8;
const STRIP_SHIFT: i32 = 8;
/** A run is its highest position, its lowest, and the strip's words. */
const RUN_WORDS: i32 = STRIP_WORDS + 2;

/** By block: how many values are live into it. */
export let liveInCount: Ints = NO_INTS;
/** By bit: the first and the last position of a block into which the value is live. */
export let firstLiveIn: Ints = NO_INTS;
export let lastLiveIn: Ints = NO_INTS;

let isDense: bool = true;
let rowWords: i32 = 0;
/** A row for each position, and an empty one after them. */
let live: Ints = NO_INTS;
/** A row for each position; if anything throws, a second set of rows for exception edges. */
let killed: Ints = NO_INTS;
let runs: Ints = NO_INTS;
let stripRunStart: Ints = NO_INTS;
let latestRun: Ints = NO_INTS;
let stretchStart: Ints = NO_INTS;
/** By the start of a stretch: the first bit of the last strip to touch it, and the values that only pass through. */
let touchedBy: Ints = NO_INTS;
let passingCount: Ints = NO_INTS;

/** The offset of the run that covers a position, or NONE. */
function findRun(strip: i32, position: i32): i32 {
  let low = stripRunStart[strip];
  let high = stripRunStart[strip + 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    const run = middle * RUN_WORDS;
    if (position > runs[run]) high = middle;
    else if (position < runs[run + 1]) low = middle + 1;
    else return run;
  }
  return NONE;
}

function isLiveInRuns(position: i32, bit: i32): bool {
  if (position < firstLiveIn[bit] || position > lastLiveIn[bit]) return false;
  // Questions come in bursts about one block, so the last run found is usually the right one.
  let run = latestRun[bit >> STRIP_SHIFT];
  if (run == NONE || position > runs[run] || position < runs[run + 1]) {
    run = findRun(bit >> STRIP_SHIFT, position);
    latestRun[bit >> STRIP_SHIFT] = run;
    if (run == NONE) return false;
  }
  return ((runs[run + 2 + ((bit >> 5) & (STRIP_WORDS - 1))] >> (bit & 31)) & 1) != 0;
}

export function isLiveIn(block: i32, value: i32): bool {
  const bit = bitOf[value];
  if (bit == NONE) return false;
  if (!isDense) return isLiveInRuns(rank[block], bit);
  return ((live[rank[block] * rowWords + (bit >> 5)] >> (bit & 31)) & 1) != 0;
}

export function isLiveInSuccessor(block: i32, value: i32): bool {
  if (bitOf[value] == NONE) return false;
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    if (isLiveIn(edgeTarget[edge], value)) return true;
  }
  return false;
}

export function isLiveInHandler(block: i32, value: i32): bool {
  for (let edge = firstEdge[block]; edge < edgeEnd[block]; edge++) {
    if (edgeKind[edge] == EXCEPTION_EDGE && isLiveIn(edgeTarget[edge], value)) return true;
  }
  return false;
}

function appendMembers(
  values: Ints,
  at: i32,
  words: Ints,
  offset: i32,
  count: i32,
  valueOfBit: Ints,
  firstBit: i32,
): i32 {
  for (let word = 0; word < count; word++) {
    for (let bits = words[offset + word]; bits != 0; bits &= bits - 1) {
      values[at++] = valueOfBit[firstBit + (word << 5) + lowestBit(bits)];
    }
  }
  return at;
}

/** Writes the values that are live into each block to `values`, from `nextFree[block]` on. */
export function listLiveIns(values: Ints, nextFree: Ints): void {
  const valueOfBit = newUnsetInts(bitCount);
  for (let value = 0; value < valueCount; value++)
    if (bitOf[value] != NONE) valueOfBit[bitOf[value]] = value;
  for (let block = 0; block < blockCount && isDense; block++) {
    appendMembers(values, nextFree[block], live, rank[block] * rowWords, rowWords, valueOfBit, 0);
  }
  for (let strip = 0; strip < stripRunStart.length - 1; strip++) {
    for (
      let run = stripRunStart[strip] * RUN_WORDS;
      run < stripRunStart[strip + 1] * RUN_WORDS;
      run += RUN_WORDS
    ) {
      for (let position = runs[run + 1]; position <= runs[run]; position++) {
        const block = order[position];
        nextFree[block] = appendMembers(
          values,
          nextFree[block],
          runs,
          run + 2,
          STRIP_WORDS,
          valueOfBit,
          strip << STRIP_SHIFT,
        );
      }
    }
  }
}

/** Flips the bit of a definition, so a second call undoes the first. */
function toggleKill(fact: i32, firstBit: i32): void {
  const bit = bitOf[facts[fact]] - firstBit;
  const word = (facts[fact + 1] >> 2) * rowWords + (bit >> 5);
  killed[word] ^= 1 << (bit & 31);
  if (anyBlockThrows && (facts[fact + 1] & 3) == DEFINITION) {
    killed[word + blockCount * rowWords] ^= 1 << (bit & 31);
  }
}

function applyFact(fact: i32, firstBit: i32, worklist: Worklist): void {
  if (!isDense) touchedBy[stretchStart[facts[fact + 1] >> 2]] = firstBit;
  if ((facts[fact + 1] & 3) != EXPOSED_USE) {
    toggleKill(fact, firstBit);
    return;
  }
  const bit = bitOf[facts[fact]] - firstBit;
  const position = facts[fact + 1] >> 2;
  live[position * rowWords + (bit >> 5)] |= 1 << (bit & 31);
  worklist.add(position);
}

function isPassedThrough(position: i32, firstBit: i32): bool {
  return !isDense && touchedBy[stretchStart[position]] != firstBit;
}

/** Pushes live sets backward until none grows. `reached` gets every position with a live value. */
function propagate(worklist: Worklist, reached: Worklist, firstBit: i32): void {
  for (let position = worklist.take(); position != NONE; position = worklist.take()) {
    reached.add(position);
    const block = order[position];
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      const edge = incomingEdges[index];
      let source = rank[edgeSource[edge]];
      if (isPassedThrough(source, firstBit)) source = stretchStart[source];
      const kills = (edgeKind[edge] == EXCEPTION_EDGE ? source + blockCount : source) * rowWords;
      if (uniteExcept(live, source * rowWords, position * rowWords, killed, kills, rowWords)) {
        worklist.add(source);
      }
    }
  }
}

/** Notes the values that appear and vanish between two rows, and returns the net change. */
function compareRows(later: i32, earlier: i32, firstBit: i32): i32 {
  const before = later * rowWords;
  const after = earlier * rowWords;
  let change = 0;
  let group = nextDifference(live, before, after, 0, rowWords);
  for (; group < rowWords; group = nextDifference(live, before, after, group + 4, rowWords)) {
    for (let word = group; word < group + 4; word++) {
      const now = live[after + word];
      for (let changed = now ^ live[before + word]; changed != 0; changed &= changed - 1) {
        const bit = firstBit + (word << 5) + lowestBit(changed);
        if (now & changed & -changed) {
          change++;
          if (lastLiveIn[bit] == NONE) lastLiveIn[bit] = earlier;
        } else {
          change--;
          firstLiveIn[bit] = later;
        }
      }
    }
  }
  return change;
}

function addToRuns(list: IntList, position: i32, previous: i32, isPassed: bool): void {
  const row = position * rowWords;
  const below = isPassed ? stretchStart[previous - 1] : previous - 1;
  const continues = position == below && previous != blockCount;

  if (continues && nextDifference(live, row, previous * rowWords, 0, rowWords) == rowWords) {
    list.items[list.length - RUN_WORDS + 1] = position;
    return;
  }
  list.push(position);
  list.push(position);
  for (let word = 0; word < STRIP_WORDS; word++) list.push(live[row + word]);
}

function clearRow(position: i32): void {
  for (let word = 0; word < rowWords; word++) live[position * rowWords + word] = 0;
}

/** Takes counts and extents from the solved rows. A strip also becomes runs, and is wiped. */
function harvest(reached: Worklist, firstBit: i32, runList: IntList): void {
  let previous = blockCount;
  let count = 0;
  for (let position = reached.take(); position != NONE; position = reached.take()) {
    count += compareRows(previous, position, firstBit);
    const isPassed = isPassedThrough(position, firstBit);
    if (isPassed) passingCount[position] += count;
    else liveInCount[order[position]] += count;
    if (!isDense) {
      addToRuns(runList, position, previous, isPassed);
      clearRow(previous);
    }
    previous = position;
  }
  compareRows(previous, blockCount, firstBit);
  if (!isDense) clearRow(previous);
}

export function solveLiveness(): void {
  const denseWords = ((bitCount + 127) >> 7) << 2;
  const rows: f64 = blockCount;
  isDense = denseWords <= STRIP_WORDS || denseWords <= toInt(DENSE_WORD_LIMIT / rows);
  rowWords = isDense ? denseWords : STRIP_WORDS;
  live = newInts((blockCount + 1) * rowWords);
  killed = newInts((anyBlockThrows ? 2 : 1) * blockCount * rowWords);
  liveInCount = newInts(blockCount);
  firstLiveIn = newUnsetInts(bitCount);
  lastLiveIn = newNones(bitCount);

  const stripCount = isDense ? 1 : ((bitCount - 1) >> STRIP_SHIFT) + 1;
  const firstFact = newNones(stripCount);
  const nextFact = newUnsetInts(factEnd);
  for (let fact = 0; fact < factEnd; fact += 2) {
    if (bitOf[facts[fact]] == NONE) continue;
    const strip = isDense ? 0 : bitOf[facts[fact]] >> STRIP_SHIFT;
    nextFact[fact] = firstFact[strip];
    firstFact[strip] = fact;
  }

  if (!isDense) {
    stretchStart = findStretches();
    touchedBy = newNones(blockCount);
    passingCount = newInts(blockCount);
  }
  const worklist = new Worklist(blockCount);
  const reached = new Worklist(blockCount);
  const runList = new IntList(0);
  stripRunStart = newInts(stripCount + 1);
  latestRun = newNones(stripCount);
  for (let strip = 0; strip < stripCount; strip++) {
    const firstBit = strip << STRIP_SHIFT;
    for (let fact = firstFact[strip]; fact != NONE; fact = nextFact[fact]) {
      applyFact(fact, firstBit, worklist);
    }
    propagate(worklist, reached, firstBit);
    harvest(reached, firstBit, runList);
    stripRunStart[strip + 1] = toInt(runList.length / RUN_WORDS);
    if (isDense) break;
    for (let fact = firstFact[strip]; fact != NONE; fact = nextFact[fact]) {
      if ((facts[fact + 1] & 3) != EXPOSED_USE) toggleKill(fact, firstBit);
    }
  }
  runs = runList.finish();
  for (let position = 0; position < blockCount && !isDense; position++) {
    liveInCount[order[position]] += passingCount[stretchStart[position]];
  }
}
