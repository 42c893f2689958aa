// Gives each web of a variable a name of its own: the definitions and reads that reach one another.
// A front end that reuses its locals would otherwise tie unrelated lifetimes together, so that a
// conflict or a call in one of them counted against all.
//
// An occurrence is a mention, or after those an index in `parameters`, or after those an argument.

import {
  Ints,
  markMemory,
  newInts,
  newNones,
  newUnsetInts,
  NO_INTS,
  releaseMemory,
} from "kernel-platform";
import { NONE, NORMAL_EDGE, READS, WRITES } from "../../encoding";
import {
  addValues,
  anyEdgeIsRigid,
  argumentStart,
  blockCount,
  blockOf,
  edgeArguments,
  edgeEnd,
  edgeKind,
  edgeSource,
  firstEdge,
  firstMentionIn,
  inBank,
  incomingEdges,
  incomingStart,
  instructionCount,
  mentionCount,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  mentionValue,
  parameters,
  parameterStart,
  renameOccurrences,
  terminator,
  valueCount,
} from "../../model";
import { findSet, IntList, uniteSets } from "../../support";

/** For each instruction and block, how many blocks may be visited. Later variables stay whole. */
const STEPS_EACH: i32 = 8;

/** By value, its occurrences as a linked list: block by block, and in each in the order of the code. */
let firstOccurrence: Ints = NO_INTS;
let nextOccurrence: Ints = NO_INTS;
/** By occurrence, from the first that is no mention. */
let passingBlock: Ints = NO_INTS;
/** A union-find of occurrences. */
let webs: Ints = NO_INTS;

// By block: an occurrence of the web that enters it and of the one that leaves it, and whose they are.
let entering: Ints = NO_INTS;
let enteredBy: Ints = NO_INTS;
let leaving: Ints = NO_INTS;
let leftBy: Ints = NO_INTS;
/** The blocks whose entering web is yet to be followed to their predecessors. */
let waiting: IntList = new IntList(0);
let stepsLeft: i32 = 0;

/** By value: how often it gets contents that owe nothing to its old ones; or zero if it must stay whole. */
function countFreshStarts(): Ints {
  const starts = newInts(valueCount);
  for (let mention = 0; mention < mentionCount; mention++)
    starts[mentionValue[mention]] += (mentionFlags[mention] & (READS | WRITES)) == WRITES ? 1 : 0;
  for (let index = 0; index < parameters.length; index++) {
    if (inBank(parameters[index])) starts[parameters[index]]++;
  }
  // An edge that can hold no code must pass a parameter to itself, and a handler misses a result.
  for (let edge = 0; edge < edgeKind.length && anyEdgeIsRigid; edge++) {
    if (edgeKind[edge] == NORMAL_EDGE) continue;
    for (let index = argumentStart[edge]; index < argumentStart[edge + 1]; index++)
      starts[edgeArguments[index]] = 0;
    const source = edgeSource[edge];
    for (
      let mention = mentionStart[terminator[source]];
      mention < mentionEndIn(source);
      mention++
    ) {
      if (mentionFlags[mention] & WRITES) starts[mentionValue[mention]] = 0;
    }
  }
  return starts;
}

function prependOccurrence(value: i32, occurrence: i32): void {
  nextOccurrence[occurrence] = firstOccurrence[value];
  firstOccurrence[value] = occurrence;
  webs[occurrence] = NONE;
}

function listOccurrences(starts: Ints): void {
  const passed = parameters.length + edgeArguments.length;
  firstOccurrence = newNones(valueCount);
  nextOccurrence = newUnsetInts(mentionCount + passed);
  webs = newUnsetInts(mentionCount + passed);
  passingBlock = newUnsetInts(passed);
  for (let block = blockCount - 1; block >= 0; block--) {
    for (
      let index = argumentStart[firstEdge[block]];
      passed > 0 && index < argumentStart[edgeEnd[block]];
      index++
    ) {
      passingBlock[parameters.length + index] = block;
      if (starts[edgeArguments[index]] > 1)
        prependOccurrence(edgeArguments[index], mentionCount + parameters.length + index);
    }
    for (
      let mention = mentionEndIn(block) - 1, first = firstMentionIn(block);
      mention >= first;
      mention--
    ) {
      if (starts[mentionValue[mention]] > 1) prependOccurrence(mentionValue[mention], mention);
    }
    for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
      passingBlock[index] = block;
      if (starts[parameters[index]] > 1) prependOccurrence(parameters[index], mentionCount + index);
    }
  }
}

function noteEntering(value: i32, block: i32, occurrence: i32): void {
  if (enteredBy[block] == value) {
    uniteSets(webs, entering[block], occurrence);
    return;
  }
  enteredBy[block] = value;
  entering[block] = occurrence;
  waiting.push(block);
}

/** Joins each read to the definition before it in its block, or else to what enters the block. */
function joinWithinBlocks(value: i32): void {
  // The definition before the last serves the reads of the last one's own instruction.
  let earlier = NONE;
  let definedAt = NONE;
  for (let each = firstOccurrence[value]; each != NONE; each = nextOccurrence[each]) {
    const isMention = each < mentionCount;
    const block = isMention ? blockOf[mentionInstruction[each]] : passingBlock[each - mentionCount];
    const latest = leftBy[block] == value ? leaving[block] : NONE;
    if (isMention ? mentionFlags[each] & READS : each >= mentionCount + parameters.length) {
      const definition = isMention && mentionInstruction[each] == definedAt ? earlier : latest;
      if (definition == NONE) noteEntering(value, block, each);
      else uniteSets(webs, definition, each);
    } else {
      earlier = latest;
      definedAt = isMention ? mentionInstruction[each] : NONE;
      leftBy[block] = value;
      leaving[block] = each;
    }
  }
}

function joinAcrossEdges(value: i32): void {
  while (waiting.length > 0) {
    const block = waiting.pop();
    const web = entering[block];
    for (let index = incomingStart[block], end = incomingStart[block + 1]; index < end; index++) {
      const source = edgeSource[incomingEdges[index]];
      stepsLeft--;
      if (leftBy[source] == value) uniteSets(webs, leaving[source], web);
      else if (enteredBy[source] != value || entering[source] != web)
        noteEntering(value, source, web);
    }
  }
}

/** Adds pairs of an occurrence and its new name. The web of the first occurrence keeps the old one. */
function nameWebs(value: i32, names: Ints, origins: IntList, renamed: IntList): void {
  const kept = findSet(webs, firstOccurrence[value]);
  for (let each = firstOccurrence[value]; each != NONE; each = nextOccurrence[each]) {
    const web = findSet(webs, each);
    if (web == kept) continue;
    if (names[web] == NONE) {
      names[web] = valueCount + origins.length;
      origins.push(value);
    }
    renamed.push(each);
    renamed.push(names[web]);
  }
}

/** Tells whether any variable had several webs. */
export function splitWebs(): bool {
  const mark = markMemory();
  const starts = countFreshStarts();
  const variables = new IntList(0);
  for (let value = 0; value < valueCount; value++) if (starts[value] > 1) variables.push(value);
  const origins = new IntList(0);
  const renamed = new IntList(0);
  if (variables.length > 0) {
    listOccurrences(starts);
    entering = newUnsetInts(blockCount);
    leaving = newUnsetInts(blockCount);
    enteredBy = newNones(blockCount);
    leftBy = newNones(blockCount);
    waiting = new IntList(0);
    stepsLeft = STEPS_EACH * (instructionCount + blockCount);
    const names = newNones(webs.length);
    for (let index = 0; index < variables.length && stepsLeft > 0; index++) {
      joinWithinBlocks(variables.items[index]);
      joinAcrossEdges(variables.items[index]);
      nameWebs(variables.items[index], names, origins, renamed);
    }
  }
  if (origins.length == 0) {
    releaseMemory(mark);
    return false;
  }
  addValues(origins.finish());
  renameOccurrences(renamed.finish());
  return true;
}
