// The first and the last moment at which each value is live, with instructions numbered in
// reverse postorder. Values whose extents do not meet can share a stack slot.

import { Ints, newNones, newUnsetInts } from "kernel-platform";
import { NONE } from "../encoding";
import {
  argumentStart,
  blockCount,
  edgeArguments,
  edgeEnd,
  firstEdge,
  firstInstruction,
  order,
  parameters,
  parameterStart,
  terminator,
  valueCount,
} from "../function";
import { mentionInstruction, mentionStart, mentionValue } from "../mentions";
import { BEYOND, nextRead } from "./chains";
import { bitOf } from "./facts";
import { firstLiveIn, lastLiveIn } from "./liveness";

function extend(extents: Ints, value: i32, moment: i32): void {
  if (extents[2 * value] == NONE || moment < extents[2 * value]) extents[2 * value] = moment;
  if (moment > extents[2 * value + 1]) extents[2 * value + 1] = moment;
}

/** Returns two moments for each value. */
export function measureExtents(): Ints {
  const extents = newNones(2 * valueCount);
  const startOf = newUnsetInts(blockCount + 1);
  startOf[0] = 0;
  for (let position = 0; position < blockCount; position++) {
    const block = order[position];
    const shift = startOf[position] - firstInstruction[block];
    const last = terminator[block] + shift;
    startOf[position + 1] = last + 1;
    for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
      extend(extents, parameters[index], startOf[position]);
      if (bitOf[parameters[index]] != NONE) extend(extents, parameters[index], last);
    }
    const end = mentionStart[terminator[block] + 1];
    for (let mention = mentionStart[firstInstruction[block]]; mention < end; mention++) {
      extend(extents, mentionValue[mention], mentionInstruction[mention] + shift);
      if (nextRead[mention] == BEYOND) extend(extents, mentionValue[mention], last);
    }
    const argumentEnd = argumentStart[edgeEnd[block]];
    for (let index = argumentStart[firstEdge[block]]; index < argumentEnd; index++) {
      extend(extents, edgeArguments[index], last);
    }
  }
  for (let value = 0; value < valueCount; value++) {
    const bit = bitOf[value];
    if (bit == NONE) continue;
    extend(extents, value, startOf[firstLiveIn[bit]]);
    extend(extents, value, startOf[lastLiveIn[bit] + 1] - 1);
  }
  return extents;
}
