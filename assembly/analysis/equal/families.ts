// Families: sets of values that can share one place, because wherever two are live they are equal.
//
// Two families conflict where one gets new contents while the other is live. A copy from either of
// them brings none, nor does a parameter whose arguments are all theirs. So it is enough to look at
// the starts of their intervals, and the smaller family's are looked up in the larger's.

import { greatest, Ints, least, newNones, newUnsetInts, NO_INTS } from "kernel-platform";
import { NONE } from "../../encoding";
import {
  argumentFor,
  blockCount,
  incomingEdges,
  incomingStart,
  mentionCount,
  parameters,
  parameterStart,
  registersFor,
  sizeOf,
  valueCount,
} from "../../model";
import { findSet, identity } from "../../support";
import { CARRIED, FRESH, lifetimes, parameterOfTag } from "./lifetimes";

/** For each link and mention, how many intervals may be looked at. Real code needs about two. */
const STEPS_EACH: i32 = 32;

// What stands between two families.
const NO_CONFLICT: i32 = 0;
/** A copy from a third family, which may yet join one of them. */
const CONFLICT_FOR_NOW: i32 = 1;
const CONFLICT: i32 = 2;

/** A union-find. A root's set in `lifetimes` has the whole family's intervals. */
let families: Ints = NO_INTS;
/** By root: the member whose class the family takes. */
let namesake: Ints = NO_INTS;
/** By root: the registers in which its parameter of the entry may arrive. Its class must have no more. */
let widest: Ints = NO_INTS;
/** By index in `parameters`. */
let parameterBlock: Ints = NO_INTS;
let stepsLeft: i32 = 0;
/** Whether any link has come to lie within a family. */
export let hasFamilies: bool = false;

export function beginFamilies(links: i32): void {
  hasFamilies = false;
  families = newNones(valueCount);
  namesake = identity(valueCount);
  widest = newNones(valueCount);
  for (let index = 0; index < parameterStart[1]; index++)
    widest[parameters[index]] = registersFor(parameters[index]);
  parameterBlock = newUnsetInts(parameters.length);
  for (let block = 0; block < blockCount && parameters.length > 0; block++) {
    for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++)
      parameterBlock[index] = block;
  }
  stepsLeft = STEPS_EACH * least(links + mentionCount + blockCount, 1 << 25);
}

export function nameOfFamily(value: i32): i32 {
  return namesake[findSet(families, value)];
}

/** Keeps a value a family of its own. */
export function keepApart(value: i32): void {
  widest[value] = 0;
}

function isMember(value: i32, first: i32, second: i32): bool {
  const root = findSet(families, value);
  return root == first || root == second;
}

function getsOnlyMembers(index: i32, first: i32, second: i32): bool {
  const block = parameterBlock[index];
  for (let each = incomingStart[block]; each < incomingStart[block + 1]; each++) {
    stepsLeft--;
    if (!isMember(argumentFor(incomingEdges[each], index), first, second)) return false;
  }
  return true;
}

/** Whether all arguments of the parameter with an index are of its own family. */
export function isRedundant(index: i32): bool {
  const root = findSet(families, parameters[index]);
  return parameterBlock[index] != 0 && getsOnlyMembers(index, root, root);
}

/** What the start of an interval means to two families that are both live there. */
function conflictAt(interval: i32, first: i32, second: i32): i32 {
  const tag = lifetimes.tagOf(interval);
  if (tag == CARRIED) return NO_CONFLICT;
  if (tag == FRESH) return CONFLICT;
  const isEqual =
    tag >= 0 ? isMember(tag, first, second) : getsOnlyMembers(parameterOfTag(tag), first, second);
  return isEqual ? NO_CONFLICT : CONFLICT_FOR_NOW;
}

function findConflict(small: i32, large: i32): i32 {
  const sets = lifetimes;
  let before = NONE;
  for (let own = sets.first(small); own != NONE; own = sets.next(own)) {
    const start = sets.startOf(own);
    before = sets.seek(large, start, before);
    stepsLeft--;
    let other = before == NONE ? sets.first(large) : before;
    for (; other != NONE && sets.startOf(other) < sets.endOf(own); other = sets.next(other)) {
      if (sets.endOf(other) <= start) continue;
      stepsLeft--;
      let conflict = sets.startOf(other) <= start ? conflictAt(own, small, large) : NO_CONFLICT;
      if (conflict == NO_CONFLICT && sets.startOf(other) >= start)
        conflict = conflictAt(other, small, large);
      if (conflict != NO_CONFLICT) return conflict;
    }
  }
  return NO_CONFLICT;
}

/** Adds the parts of the small family's intervals that the large one lacks. */
function mergeLifetimes(small: i32, large: i32): void {
  const sets = lifetimes;
  let before = NONE;
  for (let own = sets.first(small); own != NONE; own = sets.next(own)) {
    const start = sets.startOf(own);
    const end = sets.endOf(own);
    before = sets.seek(large, start, before);
    let point = before == NONE ? start : greatest(start, sets.endOf(before));
    while (point < end) {
      const after = before == NONE ? sets.first(large) : sets.next(before);
      if (after != NONE && sets.startOf(after) == point) {
        before = after;
      } else {
        const until = after == NONE ? end : least(end, sets.startOf(after));
        const tag = point == start ? sets.tagOf(own) : CARRIED;
        if (tag == CARRIED && before != NONE && sets.endOf(before) == point)
          sets.setEnd(before, until);
        else before = sets.insert(large, before, point, until, tag);
      }
      point = sets.endOf(before);
    }
  }
}

/** Whether one value's class can stand for another's. */
function covers(value: i32, other: i32): bool {
  return sizeOf(value) >= sizeOf(other) && (registersFor(other) & ~registersFor(value)) == 0;
}

/** Joins the families of two values if it can. Tells whether it is worth trying again later. */
export function tryJoining(one: i32, another: i32): bool {
  const first = findSet(families, one);
  const second = findSet(families, another);
  if (first == second) hasFamilies = true;
  if (first == second || stepsLeft < 0) return false;
  const earlier = least(namesake[first], namesake[second]);
  const later = greatest(namesake[first], namesake[second]);
  const name = covers(earlier, later) ? earlier : later;
  const allowed = widest[first] & widest[second];
  if (!covers(name, earlier) || allowed == 0 || registersFor(name) & ~allowed) return false;

  const small = lifetimes.sizeOf(first) < lifetimes.sizeOf(second) ? first : second;
  const large = first + second - small;
  const conflict = findConflict(small, large);
  if (conflict != NO_CONFLICT) return conflict == CONFLICT_FOR_NOW;
  mergeLifetimes(small, large);
  hasFamilies = true;
  families[small] = large;
  namesake[large] = name;
  widest[large] &= widest[small];
  return false;
}
