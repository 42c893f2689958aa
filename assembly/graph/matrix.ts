// The interference matrix. While small it is one dense array. Beyond that it is cut into tiles of
// 128 x 128 bits, which exist only where a bit is set. An edge may be recorded in either direction.

import { fillRange, Ints, newUnsetInts, NO_INTS, unite } from "kernel-platform";
import { NONE } from "../encoding";
import { IntList } from "../support";

/** A group is 128 columns: four words, and one SIMD operation. */
export const GROUP_SHIFT: i32 = 7;
const GROUP_SIZE: i32 = 1 << GROUP_SHIFT;
const TILE_WORDS: i32 = 4 * GROUP_SIZE;
const DENSE_NODE_LIMIT: i32 = 1024;

export let groupCount: i32 = 0;
export let matrix: IntList = new IntList(0);
let isTiled: bool = false;
/** By band of rows and group: the offset of the tile, or NONE. */
let tileAt: Ints = NO_INTS;

/** Call once for each bank. Later matrices reuse the memory of earlier ones. */
export function reserveMatrix(): void {
  matrix = new IntList(0);
  tileAt = newUnsetInts(0);
}

function addZeros(words: i32): i32 {
  const offset = matrix.append(words);
  fillRange(matrix.items, offset, words, 0);
  return offset;
}

export function clearMatrix(nodes: i32): void {
  groupCount = (nodes + GROUP_SIZE - 1) >> GROUP_SHIFT;
  isTiled = nodes > DENSE_NODE_LIMIT;
  matrix.length = 0;
  if (!isTiled) {
    addZeros(4 * groupCount * nodes);
    return;
  }
  if (tileAt.length < groupCount * groupCount) tileAt = newUnsetInts(groupCount * groupCount);
  fillRange(tileAt, 0, groupCount * groupCount, NONE);
}

/** Whether any row of a band may have bits in a group. */
export function hasTile(band: i32, group: i32): bool {
  return !isTiled || tileAt[band * groupCount + group] != NONE;
}

/** The offset of a row's four words in a group, whose tile must exist. */
export function groupOffset(row: i32, group: i32): i32 {
  if (!isTiled) return 4 * (row * groupCount + group);
  return tileAt[(row >> GROUP_SHIFT) * groupCount + group] + 4 * (row & (GROUP_SIZE - 1));
}

function writableOffset(row: i32, group: i32): i32 {
  const band = row >> GROUP_SHIFT;
  if (!hasTile(band, group)) tileAt[band * groupCount + group] = addZeros(TILE_WORDS);
  return groupOffset(row, group);
}

/** Adds one group of a bit set to a row. */
export function addToRow(row: i32, columns: Ints, group: i32): void {
  const offset = writableOffset(row, group);
  unite(matrix.items, offset, columns, 4 * group, 4);
}

export function addEdge(row: i32, column: i32): void {
  const word = writableOffset(row, column >> GROUP_SHIFT) + ((column >> 5) & 3);
  matrix.items[word] |= 1 << (column & 31);
}

export function hasBit(row: i32, column: i32): bool {
  if (!hasTile(row >> GROUP_SHIFT, column >> GROUP_SHIFT)) return false;
  const word = matrix.items[groupOffset(row, column >> GROUP_SHIFT) + ((column >> 5) & 3)];
  return ((word >> (column & 31)) & 1) != 0;
}

export function interferes(first: i32, second: i32): bool {
  return hasBit(first, second) || hasBit(second, first);
}
