// A long-lived value's lifetime as a list of spans in reverse postorder. A span is some points of one
// block, or a run of whole blocks that do not mention the value.

import { greatest, Ints, least, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import {
  BEYOND,
  DEAD,
  nextRead,
  positionOf,
  touchedBlocks,
  visitLiveChanges,
} from "../../analysis";
import { NONE, READS } from "../../encoding";
import {
  blockCount,
  blockOf,
  firstInstruction,
  firstMentionIn,
  mentionCount,
  mentionEndIn,
  mentionFlags,
  mentionInstruction,
  mentionValue,
  terminator,
  valueCount,
} from "../../model";
import { IntList } from "../../support";

/** It is THROUGH for a run of blocks. */
export const SPAN_BLOCK: i32 = 0;
/** Its first and its last point, or for a run those positions. */
export const SPAN_FIRST: i32 = 1;
export const SPAN_LAST: i32 = 2;
export const SPAN_WORDS: i32 = 3;
export const THROUGH: i32 = -1;

/** What `listSpans` found. */
export let spans: IntList = new IntList(0);

/** A value's mentions, in reverse postorder, as a linked list. */
export let firstMentionOf: Ints = NO_INTS;
export let nextMentionOf: Ints = NO_INTS;
/** By value, a linked list of the positions at which it begins and ceases to be live in, in turn. */
let firstBorder: Ints = NO_INTS;
let lastBorder: Ints = NO_INTS;
let borders: IntList = new IntList(0);

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- AssemblyScript wants the whole signature.
function noteBorder(value: i32, position: i32, _isLive: bool): void {
  const border = borders.append(2);
  const items = borders.items;
  items[border] = position;
  // The borders of one value come in either order.
  if (firstBorder[value] == NONE || position < items[firstBorder[value]]) {
    items[border + 1] = firstBorder[value];
    if (firstBorder[value] == NONE) lastBorder[value] = border;
    firstBorder[value] = border;
  } else {
    items[border + 1] = NONE;
    items[lastBorder[value] + 1] = border;
    lastBorder[value] = border;
  }
}

export function beginSpans(): void {
  spans = new IntList(0);
  firstMentionOf = newNones(valueCount);
  nextMentionOf = newUnsetInts(mentionCount);
  for (let index = touchedBlocks.length - 1; index >= 0; index--) {
    const first = firstMentionIn(touchedBlocks[index]);
    for (let mention = mentionEndIn(touchedBlocks[index]) - 1; mention >= first; mention--) {
      nextMentionOf[mention] = firstMentionOf[mentionValue[mention]];
      firstMentionOf[mentionValue[mention]] = mention;
    }
  }
  firstBorder = newNones(valueCount);
  lastBorder = newUnsetInts(valueCount);
  borders = new IntList(0);
  visitLiveChanges(noteBorder);
}

function addSpan(block: i32, first: i32, last: i32): void {
  const at = spans.append(SPAN_WORDS);
  spans.items[at + SPAN_BLOCK] = block;
  spans.items[at + SPAN_FIRST] = first;
  spans.items[at + SPAN_LAST] = last;
}

/** Adds the spans in the block of a mention, the value's first there. Returns its first in a later block. */
function addSpansFrom(start: i32): i32 {
  const block = blockOf[mentionInstruction[start]];
  const end = terminator[block];
  let first = mentionFlags[start] & READS ? firstInstruction[block] : mentionInstruction[start] + 1;
  let last = mentionInstruction[start];
  let mention = start;
  for (
    ;
    mention != NONE && blockOf[mentionInstruction[mention]] == block;
    mention = nextMentionOf[mention]
  ) {
    const instruction = mentionInstruction[mention];
    if (instruction > last) {
      if (first <= last) addSpan(block, first, last);
      first = instruction + 1;
    }
    const read = nextRead[mention];
    last = greatest(
      last,
      read == BEYOND ? end : read == DEAD ? instruction : mentionInstruction[read],
    );
  }
  if (first <= last) addSpan(block, first, last);
  return mention;
}

/** The value must cross an edge or have a mention. */
export function listSpans(value: i32): void {
  const items = borders.items;
  let mention = firstMentionOf[value];
  spans.length = 0;
  for (let border = firstBorder[value]; border != NONE;) {
    const closing = items[border + 1];
    const end = closing == NONE ? blockCount : items[closing];
    while (mention != NONE && positionOf(mention) < items[border]) mention = addSpansFrom(mention);
    for (let position = items[border]; position < end;) {
      const mentioned = mention == NONE ? end : least(end, positionOf(mention));
      if (position < mentioned) addSpan(THROUGH, position, mentioned - 1);
      if (mentioned < end) mention = addSpansFrom(mention);
      position = mentioned + 1;
    }
    border = closing == NONE ? NONE : items[closing + 1];
  }
  while (mention != NONE) mention = addSpansFrom(mention);
}
