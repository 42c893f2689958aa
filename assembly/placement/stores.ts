// Where each spilled value is stored: at the points where it leaves its register, or once after
// each definition that leaves a block, whichever runs less often.

import { Floats, newFloats, NO_FLOATS } from "kernel-platform";
import { frequency, leavingDefinitions, siteFrequency } from "../analysis";
import {
  blockOf,
  mentionInstruction,
  mentionValue,
  parameters,
  terminator,
  valueCount,
} from "../model";
import {
  MEMORY,
  MEMORY_UNLESS_SAVED,
  mentionLocation,
  REQUEST_DESTINATION,
  REQUEST_POINT,
  REQUEST_VALUE,
  REQUEST_WORDS,
  requests,
  siteOf,
} from "./placement";

/** Even a store that never runs makes the code longer. */
const SIZE_COST: f64 = 1e-9;
const OUT_OF_THE_QUESTION: f64 = 1e300;

/** By value: what is saved by storing at its definitions. */
let gain: Floats = NO_FLOATS;

export function isStoredEarly(value: i32): bool {
  return gain[value] > 0;
}

/** Whether a definition that leaves its block is followed by a store. */
export function storesResult(definition: i32): bool {
  return isStoredEarly(mentionValue[definition]) && mentionLocation[definition] != MEMORY;
}

export function placeStores(): void {
  gain = newFloats(valueCount);
  const items = requests.items;
  for (let at = 0, end = requests.length; at < end; at += REQUEST_WORDS) {
    if (items[at + REQUEST_DESTINATION] != MEMORY_UNLESS_SAVED) continue;
    gain[items[at + REQUEST_VALUE]] += siteFrequency[siteOf(items[at + REQUEST_POINT])] + SIZE_COST;
  }
  for (let index = 0; index < leavingDefinitions.length; index++) {
    const definition = leavingDefinitions[index];
    if (mentionLocation[definition] == MEMORY) continue;
    const block = blockOf[mentionInstruction[definition]];
    // Nothing can follow a terminator in its block, and a parameter has no instruction to follow.
    const endsBlock = mentionInstruction[definition] == terminator[block];
    gain[mentionValue[definition]] -= endsBlock
      ? OUT_OF_THE_QUESTION
      : frequency[block] + SIZE_COST;
  }
  for (let index = 0; index < parameters.length; index++) gain[parameters[index]] = 0;
}
