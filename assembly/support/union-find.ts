import { Ints } from "kernel-platform";
import { NONE } from "../encoding";

/** The representative of an item's set. A representative's parent is NONE. */
export function findSet(parent: Ints, item: i32): i32 {
  while (parent[item] != NONE) {
    const above = parent[item];
    if (parent[above] == NONE) return above;
    parent[item] = parent[above];
    item = parent[above];
  }
  return item;
}

/** Unites two sets under the lesser representative. */
export function uniteSets(parent: Ints, first: i32, second: i32): void {
  const left = findSet(parent, first);
  const right = findSet(parent, second);
  if (left < right) parent[right] = left;
  else if (right < left) parent[left] = right;
}
