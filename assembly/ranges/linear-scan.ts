// Linear scan (Poletto and Sarkar). Each range is one interval, from its first phase to its last in
// reverse postorder. When registers run out, the interval that ends last is spilled whole.

import { Ints, lowestBit, newInts, newNones } from "kernel-platform";
import { timeOf } from "../analysis";
import { BANK_SIZE, NONE } from "../encoding";
import { colour, hint, setColour, spillCost, UNSPILLABLE, usable } from "../graph";
import { instructionCount } from "../model";
import { Heap } from "../support";
import { firstPhase, isEntry, lastPhase } from "./pieces";
import { firstPiece, nextPiece, rangeCount } from "./ranges";

/** Three moments for each instruction: the entry of its block, and its two phases. */
function momentOf(phase: i32): i32 {
  return 3 * timeOf(phase >> 1) + 1 + (phase & 1);
}

/** The active interval that ends last, among those that can be spilled for `range`; or NONE. */
function findVictim(range: i32, active: Ints, end: Ints): i32 {
  let victim = NONE;
  for (let rest = usable[range]; rest != 0; rest &= rest - 1) {
    const other = active[lowestBit(rest)];
    if (spillCost[other] < UNSPILLABLE && (victim == NONE || end[other] > end[victim]))
      victim = other;
  }
  if (victim == NONE || spillCost[range] >= UNSPILLABLE) return victim;
  return end[victim] > end[range] ? victim : NONE;
}

export function colourIntervals(): void {
  const byStart = new Heap(rangeCount);
  const end = newInts(rangeCount);
  for (let range = 0; range < rangeCount; range++) {
    let start = 3 * instructionCount;
    for (let piece = firstPiece[range]; piece != NONE; piece = nextPiece[piece]) {
      const first = momentOf(firstPhase(piece)) - (isEntry(piece) ? 1 : 0);
      const last = lastPhase(piece) < firstPhase(piece) ? first : momentOf(lastPhase(piece));
      if (first < start) start = first;
      if (last > end[range]) end[range] = last;
    }
    byStart.offer(range, start);
  }

  const active = newNones(BANK_SIZE);
  while (byStart.length > 0) {
    const range = byStart.take();
    let free = 0;
    for (let rest = usable[range]; rest != 0; rest &= rest - 1) {
      const other = active[lowestBit(rest)];
      if (other == NONE || byStart.keyOf(range) > end[other]) free |= rest & -rest;
    }
    if (free != 0) {
      setColour(
        range,
        hint[range] != NONE && free & (1 << hint[range]) ? hint[range] : lowestBit(free),
      );
    } else {
      const victim = findVictim(range, active, end);
      if (victim == NONE) continue;
      setColour(range, colour[victim]);
      setColour(victim, NONE);
    }
    active[colour[range]] = range;
  }
}
