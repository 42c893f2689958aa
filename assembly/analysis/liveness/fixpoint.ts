// The liveness fixpoint, on a matrix with a row for each position. A block's parameters are not
// live into it; an edge's arguments are live out of its source.

import { Ints, newInts, NO_INTS, uniteExcept } from "kernel-platform";
import { EXCEPTION_EDGE } from "../../encoding";
import { anyBlockThrows, blockCount, edgeKind } from "../../model/function";

export let rowWords: i32 = 0;
/** The values that are live into each position, and an empty row after them. */
export let live: Ints = NO_INTS;
/** The values that each position defines; if anything throws, a second set of rows for exception edges. */
export let killed: Ints = NO_INTS;

export function beginMatrix(words: i32): void {
  rowWords = words;
  live = newInts((blockCount + 1) * words);
  killed = newInts((anyBlockThrows ? 2 : 1) * blockCount * words);
}

export function hasMember(sets: Ints, row: i32, bit: i32): bool {
  return ((sets[row * rowWords + (bit >> 5)] >> (bit & 31)) & 1) != 0;
}

function addMember(sets: Ints, row: i32, bit: i32): void {
  sets[row * rowWords + (bit >> 5)] |= 1 << (bit & 31);
}

// The facts of one value in one block go in this order: reads, definitions, parameters, arguments.

export function applyEntryRead(position: i32, bit: i32): void {
  addMember(live, position, bit);
}

export function applyDefinition(position: i32, bit: i32, missesHandlers: bool): void {
  addMember(killed, position, bit);
  if (anyBlockThrows && !missesHandlers) addMember(killed, position + blockCount, bit);
}

export function applyParameter(position: i32, bit: i32): void {
  applyDefinition(position, bit, false);
  live[position * rowWords + (bit >> 5)] &= ~(1 << (bit & 31));
}

export function applyArgument(position: i32, bit: i32): void {
  if (!hasMember(killed, position, bit)) addMember(live, position, bit);
}

/** Adds what is live into `position` to the row of `source`, where an edge comes from. Tells whether it grew. */
export function flowBack(edge: i32, position: i32, source: i32): bool {
  const kills = edgeKind[edge] == EXCEPTION_EDGE ? source + blockCount : source;
  return uniteExcept(
    live,
    source * rowWords,
    position * rowWords,
    killed,
    kills * rowWords,
    rowWords,
  );
}
