// The first and the last instruction at which each value is live.
// Values whose extents do not meet can share a stack slot.

import { Ints, newNones } from "kernel-platform";
import {
  blockOf,
  firstInstruction,
  LEAVES_BLOCK,
  mentionCount,
  mentionFlags,
  mentionInstruction,
  mentionValue,
  terminator,
} from "../code";
import { NONE } from "../encoding";
import { order } from "../flow/order";
import { blockCount, parameters, parameterStart, valueCount } from "../function";
import { bitOf } from "./facts";
import { firstLiveIn, lastLiveIn } from "./liveness";

function extend(extents: Ints, value: i32, first: i32, last: i32): void {
  if (extents[2 * value] == NONE || first < extents[2 * value]) extents[2 * value] = first;
  if (last > extents[2 * value + 1]) extents[2 * value + 1] = last;
}

/** Returns two instructions for each value. */
export function measureExtents(): Ints {
  const extents = newNones(2 * valueCount);
  for (let mention = 0; mention < mentionCount; mention++) {
    const at = mentionInstruction[mention];
    const last = mentionFlags[mention] & LEAVES_BLOCK ? terminator[blockOf[at]] : at;
    extend(extents, mentionValue[mention], at, last);
  }
  for (let block = 0; block < blockCount && parameters.length > 0; block++) {
    for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
      extend(extents, parameters[index], firstInstruction[block], terminator[block]);
    }
  }
  for (let value = 0; value < valueCount; value++) {
    const bit = bitOf[value];
    if (bit == NONE) continue;
    extend(
      extents,
      value,
      firstInstruction[order[firstLiveIn[bit]]],
      terminator[order[lastLiveIn[bit]]],
    );
  }
  return extents;
}
