// The liveness fixpoint, on a matrix with a row for each position. A block's parameters are not
// live into it; an edge's arguments are live out of its source.

import { Ints, newInts, NO_INTS, uniteExcept } from "kernel-platform";
import { EXCEPTION_EDGE } from "../../encoding";
import { anyBlockThrows, blockCount, edgeKind } from "../../model";
import { ARGUMENT, ENTRY_READ, PARAMETER, SKIPPED_DEFINITION } from "./equations";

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

/** Enters one term of equations.ts for the value with a bit. */
export function applyTerm(kind: i32, position: i32, bit: i32): void {
  if (kind == ENTRY_READ || kind == ARGUMENT) {
    if (kind == ENTRY_READ || !hasMember(killed, position, bit)) addMember(live, position, bit);
    return;
  }
  addMember(killed, position, bit);
  if (anyBlockThrows && kind != SKIPPED_DEFINITION) addMember(killed, position + blockCount, bit);
  if (kind == PARAMETER) live[position * rowWords + (bit >> 5)] &= ~(1 << (bit & 31));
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
