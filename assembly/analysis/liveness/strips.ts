// Liveness where too many values are in flight for one matrix. Each value has a bit of its own, and
// the bits are solved a strip at a time, visiting only the blocks where the strip is live. Each strip
// is kept as runs of consecutive blocks that have the same set. A stretch that a strip does not touch
// is represented by its first position.

import {
  copyRow,
  countMembers,
  greatest,
  Ints,
  least,
  lowestBit,
  newInts,
  newNones,
  newUnsetInts,
  nextDifference,
  NO_INTS,
  toInt,
  writable,
} from "kernel-platform";
import { NONE } from "../../encoding";
import {
  anyBlockThrows,
  blockCount,
  edgeArguments,
  edgeSource,
  incomingEdges,
  incomingStart,
  mentionValue,
  parameters,
  valueCount,
} from "../../model";
import { IntList, sortByKey, Worklist } from "../../support";
import { order, rank } from "../flow/order";
import {
  ARGUMENT,
  ChangeVisitor,
  ENTRY_READ,
  kindOfDefinition,
  positionOf,
  visitPassedValues,
} from "./equations";
import { crossingValues, definitions, entryReads, extentFirst, extentLast } from "./facts";
import { applyTerm, beginMatrix, flowBack, killed, live } from "./fixpoint";
import { isInExtent } from "./lanes";
import { findStretches } from "./stretches";

const STRIP_WORDS: i32 = 8;
const STRIP_SHIFT: i32 = 8;
const STRIP_MASK: i32 = (1 << STRIP_SHIFT) - 1;
/** A run is its highest position, its lowest, and the strip's words. */
const RUN_WORDS: i32 = STRIP_WORDS + 2;

// The fields of a fact: a term of equations.ts.
const FACT_KIND: i32 = 0;
const FACT_BIT: i32 = 1;
const FACT_POSITION: i32 = 2;
const FACT_NEXT: i32 = 3;
const FACT_WORDS: i32 = 4;

/** Bits follow the order of the extents, so that neighbouring bits are live in the same region. */
let bitOf: Ints = NO_INTS;
let valueOfBit: Ints = NO_INTS;
/** A linked list for each strip. */
let facts: IntList = new IntList(0);
let firstFact: Ints = NO_INTS;
let lastFact: Ints = NO_INTS;
let runs: Ints = NO_INTS;
let stripRunStart: Ints = NO_INTS;
let latestRun: Ints = NO_INTS;
let stretchStart: Ints = NO_INTS;
/** By the start of a stretch: the last strip to touch it, and the values that only pass through. */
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

export function isLiveInStrips(position: i32, value: i32): bool {
  const bit = bitOf[value];
  if (bit == NONE || !isInExtent(value, position)) return false;
  // Questions come in bursts about one block, so the last run found is usually the right one.
  let run = latestRun[bit >> STRIP_SHIFT];
  if (run == NONE || position > runs[run] || position < runs[run + 1]) {
    run = findRun(bit >> STRIP_SHIFT, position);
    latestRun[bit >> STRIP_SHIFT] = run;
    if (run == NONE) return false;
  }
  return ((runs[run + 2 + ((bit & STRIP_MASK) >> 5)] >> (bit & 31)) & 1) != 0;
}

function listRun(run: i32, strip: i32, values: Ints, at: i32): i32 {
  for (let word = 0; word < STRIP_WORDS; word++) {
    for (let bits = runs[run + 2 + word]; bits != 0; bits &= bits - 1) {
      values[at++] = valueOfBit[(strip << STRIP_SHIFT) + (word << 5) + lowestBit(bits)];
    }
  }
  return at;
}

/** As `listLiveIns`. */
export function listStrips(values: Ints, nextFree: Ints): void {
  for (let strip = 0; strip < firstFact.length; strip++) {
    for (let index = stripRunStart[strip]; index < stripRunStart[strip + 1]; index++) {
      const run = index * RUN_WORDS;
      for (let position = runs[run + 1]; position <= runs[run]; position++) {
        nextFree[order[position]] = listRun(run, strip, values, nextFree[order[position]]);
      }
    }
  }
}

/** Visits the values of a run that its neighbour lacks, which is NONE unless the two meet. */
function visitBorder(
  strip: i32,
  run: i32,
  neighbour: i32,
  isLower: bool,
  visit: ChangeVisitor,
): void {
  const position = isLower ? runs[run + 1] : runs[run] + 1;
  for (let word = 0; word < STRIP_WORDS && position < blockCount; word++) {
    const shared = neighbour == NONE ? 0 : runs[neighbour + 2 + word];
    for (let bits = runs[run + 2 + word] & ~shared; bits != 0; bits &= bits - 1)
      visit(valueOfBit[(strip << STRIP_SHIFT) + (word << 5) + lowestBit(bits)], position, isLower);
  }
}

/** As `visitLiveChanges`. */
export function visitChangesInStrips(visit: ChangeVisitor): void {
  for (let strip = 0; strip < firstFact.length; strip++) {
    const first = stripRunStart[strip] * RUN_WORDS;
    const end = stripRunStart[strip + 1] * RUN_WORDS;
    for (let run = first; run < end; run += RUN_WORDS) {
      const higher = run - RUN_WORDS;
      const lower = run + RUN_WORDS;
      const meetsHigher = run > first && runs[higher + 1] == runs[run] + 1;
      const meetsLower = lower < end && runs[lower] + 1 == runs[run + 1];
      visitBorder(strip, run, meetsHigher ? higher : NONE, false, visit);
      visitBorder(strip, run, meetsLower ? lower : NONE, true, visit);
    }
  }
}

function appendFact(kind: i32, value: i32, position: i32): void {
  const bit = bitOf[value];
  if (bit == NONE) return;
  const fact = facts.append(FACT_WORDS);
  facts.items[fact + FACT_KIND] = kind;
  facts.items[fact + FACT_BIT] = bit & STRIP_MASK;
  facts.items[fact + FACT_POSITION] = position;
  facts.items[fact + FACT_NEXT] = NONE;
  const strip = bit >> STRIP_SHIFT;
  if (firstFact[strip] == NONE) firstFact[strip] = fact;
  else facts.items[lastFact[strip] + FACT_NEXT] = fact;
  lastFact[strip] = fact;
}

function sortFacts(stripCount: i32): void {
  const most = entryReads.length + definitions.length + parameters.length + edgeArguments.length;
  facts = new IntList(FACT_WORDS * most);
  firstFact = newNones(stripCount);
  lastFact = newUnsetInts(stripCount);
  for (let index = 0; index < entryReads.length; index++) {
    appendFact(ENTRY_READ, mentionValue[entryReads[index]], positionOf(entryReads[index]));
  }
  for (let index = 0; index < definitions.length; index++) {
    const mention = definitions[index];
    appendFact(kindOfDefinition(mention), mentionValue[mention], positionOf(mention));
  }
  visitPassedValues(appendFact);
}

function applyStrip(strip: i32, worklist: Worklist): void {
  const items = facts.items;
  for (let fact = firstFact[strip]; fact != NONE; fact = items[fact + FACT_NEXT]) {
    const kind = items[fact + FACT_KIND];
    const bit = items[fact + FACT_BIT];
    const position = items[fact + FACT_POSITION];
    touchedBy[stretchStart[position]] = strip;
    applyTerm(kind, position, bit);
    if (kind == ENTRY_READ || kind == ARGUMENT) worklist.add(position);
  }
}

function clearRow(sets: Ints, row: i32): void {
  copyRow(sets, row * STRIP_WORDS, live, blockCount * STRIP_WORDS, STRIP_WORDS);
}

function forgetDefinitions(strip: i32): void {
  for (let fact = firstFact[strip]; fact != NONE; fact = facts.items[fact + FACT_NEXT]) {
    clearRow(killed, facts.items[fact + FACT_POSITION]);
    if (anyBlockThrows) clearRow(killed, facts.items[fact + FACT_POSITION] + blockCount);
  }
}

function isPassedThrough(position: i32, strip: i32): bool {
  return touchedBy[stretchStart[position]] != strip;
}

/** Pushes live sets backward until none grows. `reached` gets every position with a live value. */
function propagate(strip: i32, worklist: Worklist, reached: Worklist): void {
  for (let position = worklist.take(); position != NONE; position = worklist.take()) {
    reached.add(position);
    const block = order[position];
    for (let index = incomingStart[block]; index < incomingStart[block + 1]; index++) {
      let source = rank[edgeSource[incomingEdges[index]]];
      if (isPassedThrough(source, strip)) source = stretchStart[source];
      if (flowBack(incomingEdges[index], position, source)) worklist.add(source);
    }
  }
}

/** Widens the extents of the values that appear or vanish between two rows. */
function noteChanges(later: i32, earlier: i32, strip: i32): void {
  for (let word = 0; word < STRIP_WORDS; word++) {
    const now = live[earlier * STRIP_WORDS + word];
    for (
      let changed = now ^ live[later * STRIP_WORDS + word];
      changed != 0;
      changed &= changed - 1
    ) {
      const value = valueOfBit[(strip << STRIP_SHIFT) + (word << 5) + lowestBit(changed)];
      if (now & changed & -changed)
        writable(extentLast)[value] = greatest(extentLast[value], earlier);
      else writable(extentFirst)[value] = least(extentFirst[value], later);
    }
  }
}

/** Turns the solved rows into runs, counts and extents, and wipes them. */
function harvest(strip: i32, reached: Worklist, runList: IntList, counts: Ints): void {
  let previous = blockCount;
  for (let position = reached.take(); position != NONE; position = reached.take()) {
    const row = position * STRIP_WORDS;
    const isPassed = isPassedThrough(position, strip);
    const count = countMembers(live, row, STRIP_WORDS);
    if (isPassed) passingCount[position] += count;
    else counts[order[position]] += count;

    const isSame = nextDifference(live, row, previous * STRIP_WORDS, 0, STRIP_WORDS) == STRIP_WORDS;
    const below = isPassed ? stretchStart[previous - 1] : previous - 1;
    if (!isSame) noteChanges(previous, position, strip);
    if (isSame && position == below && previous != blockCount) {
      runList.items[runList.length - RUN_WORDS + 1] = position;
    } else {
      const run = runList.append(RUN_WORDS);
      runList.items[run] = runList.items[run + 1] = position;
      copyRow(runList.items, run + 2, live, row, STRIP_WORDS);
    }
    clearRow(live, previous);
    previous = position;
  }
  noteChanges(previous, blockCount, strip);
  clearRow(live, previous);
}

/** Adds to `counts` how many values are live into each block. */
export function solveInStrips(counts: Ints): void {
  valueOfBit = sortByKey(crossingValues, extentFirst, blockCount);
  bitOf = newNones(valueCount);
  for (let bit = 0; bit < valueOfBit.length; bit++) bitOf[valueOfBit[bit]] = bit;
  const stripCount = (valueOfBit.length + STRIP_MASK) >> STRIP_SHIFT;
  sortFacts(stripCount);
  beginMatrix(STRIP_WORDS);
  stretchStart = findStretches();
  touchedBy = newNones(blockCount);
  passingCount = newInts(blockCount);
  stripRunStart = newInts(stripCount + 1);
  latestRun = newNones(stripCount);

  const worklist = new Worklist(blockCount);
  const reached = new Worklist(blockCount);
  const runList = new IntList(0);
  for (let strip = 0; strip < stripCount; strip++) {
    applyStrip(strip, worklist);
    propagate(strip, worklist, reached);
    harvest(strip, reached, runList, counts);
    stripRunStart[strip + 1] = toInt(runList.length / RUN_WORDS);
    forgetDefinitions(strip);
  }
  runs = runList.finish();
  for (let position = 0; position < blockCount; position++) {
    counts[order[position]] += passingCount[stretchStart[position]];
  }
}
