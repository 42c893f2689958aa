// Where each spilled value is stored: at the points where it leaves its register, or once after
// each definition that leaves a block, whichever runs less often.

import {
  MEMORY_UNLESS_SAVED,
  TRANSFER_DESTINATION,
  TRANSFER_VALUE,
  TRANSFER_WORDS,
} from "../../assembly/encoding";
import type { FlatFunction } from "../ir/flat";
import { scratch } from "../support/arena";
import type { PointFrequencies } from "./transfers";

/** Even a store that never runs makes the code longer. */
const SIZE_COST = 1e-9;

/** By value: what is saved by storing at its definitions. Only those above zero are stored there. */
export function gainOfEarlyStores(
  flat: FlatFunction,
  frequencies: PointFrequencies,
  transfers: Int32Array,
  leavingDefinitions: Int32Array,
): Float64Array {
  const gain = scratch.floats(flat.valueClass.length);
  for (let at = 0; at < transfers.length; at += TRANSFER_WORDS) {
    if (transfers[at + TRANSFER_DESTINATION] !== MEMORY_UNLESS_SAVED) continue;
    gain[transfers[at + TRANSFER_VALUE]] += frequencies.of(transfers, at) + SIZE_COST;
  }
  for (let at = 0; at < leavingDefinitions.length; at += 4) {
    const block = leavingDefinitions[at + 2];
    // Nothing can follow a terminator in its block, and a parameter has no instruction to follow.
    const endsBlock = leavingDefinitions[at + 1] === flat.terminator[block];
    gain[leavingDefinitions[at]] -= endsBlock ? Infinity : frequencies.ofBlock[block] + SIZE_COST;
  }
  for (let index = 0; index < flat.parameters.length; index++) gain[flat.parameters[index]] = 0;
  return gain;
}
