// Sets of disjoint, half-open intervals, each with a tag. A set is a list in ascending order. One
// that is long and is searched gets a treap over the same nodes.

import { Ints, newInts, newNones } from "kernel-platform";
import { NONE } from "../encoding";
import { IntList } from "./int-list";

const START: i32 = 0;
const END: i32 = 1;
const TAG: i32 = 2;
const NEXT: i32 = 3;
const LEFT: i32 = 4;
const RIGHT: i32 = 5;
const NODE_WORDS: i32 = 6;
/** A list of this many is quicker to walk than to index. */
const SHORT: i32 = 12;

function priorityOf(node: i32): i32 {
  let hash = node ^ (node << 13);
  hash = ((hash ^ (hash >>> 17)) + (hash << 3)) | 0;
  hash = ((hash ^ (hash >>> 11)) + (hash << 15)) | 0;
  return hash ^ (hash << 5);
}

export class IntervalSets {
  /** A node is its offset here. The first word is spare, for where a link is wanted and there is none. */
  private nodes: IntList;
  private heads: Ints;
  private roots: Ints;
  private sizes: Ints;

  constructor(sets: i32, expected: i32) {
    this.nodes = new IntList(1 + expected * NODE_WORDS);
    this.nodes.push(NONE);
    this.heads = newNones(sets);
    this.roots = newNones(sets);
    this.sizes = newInts(sets);
  }

  sizeOf(set: i32): i32 {
    return this.sizes[set];
  }

  /** It is NONE for an empty set, as `next` is after the last. */
  first(set: i32): i32 {
    return this.heads[set];
  }

  next(node: i32): i32 {
    return this.nodes.items[node + NEXT];
  }

  startOf(node: i32): i32 {
    return this.nodes.items[node + START];
  }

  endOf(node: i32): i32 {
    return this.nodes.items[node + END];
  }

  tagOf(node: i32): i32 {
    return this.nodes.items[node + TAG];
  }

  setEnd(node: i32, end: i32): void {
    this.nodes.items[node + END] = end;
  }

  /** Adds an interval after the node `before`, or with NONE at the front. Returns its node. */
  insert(set: i32, before: i32, start: i32, end: i32, tag: i32): i32 {
    const node = this.nodes.append(NODE_WORDS);
    const items = this.nodes.items;
    items[node + START] = start;
    items[node + END] = end;
    items[node + TAG] = tag;
    items[node + NEXT] = before == NONE ? this.heads[set] : items[before + NEXT];
    if (before == NONE) this.heads[set] = node;
    else items[before + NEXT] = node;
    this.sizes[set]++;
    if (this.roots[set] != NONE) this.index(set, node);
    return node;
  }

  /** The last interval that starts at or before a point, or NONE. `from` is NONE, or one that does. */
  seek(set: i32, point: i32, from: i32): i32 {
    const items = this.nodes.items;
    let found = from;
    let node = from == NONE ? this.heads[set] : items[from + NEXT];
    for (let steps = this.roots[set] == NONE ? SHORT : 2; steps > 0; steps--) {
      if (node == NONE || items[node + START] > point) return found;
      found = node;
      node = items[node + NEXT];
    }
    if (this.roots[set] == NONE) {
      for (node = this.heads[set]; node != NONE; node = items[node + NEXT]) this.index(set, node);
    }
    for (node = this.roots[set]; node != NONE;) {
      const isBefore = items[node + START] <= point;
      found = isBefore ? node : found;
      node = items[node + (isBefore ? RIGHT : LEFT)];
    }
    return found;
  }

  /** Goes down to where the node's priority puts it, and splits what was there into its two sides. */
  private index(set: i32, node: i32): void {
    const items = this.nodes.items;
    const start = items[node + START];
    const priority = priorityOf(node);
    let link = 0;
    let rest = this.roots[set];
    items[link] = rest;
    for (; rest != NONE && priorityOf(rest) > priority; rest = items[link]) {
      link = rest + (items[rest + START] < start ? RIGHT : LEFT);
    }
    items[link] = node;
    let left = node + LEFT;
    let right = node + RIGHT;
    while (rest != NONE) {
      const isBefore = items[rest + START] < start;
      items[isBefore ? left : right] = rest;
      if (isBefore) left = rest + RIGHT;
      else right = rest + LEFT;
      rest = items[isBefore ? left : right];
    }
    items[left] = NONE;
    items[right] = NONE;
    this.roots[set] = items[0];
  }
}
