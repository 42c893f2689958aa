// Parameters that no instruction ever needs. A front end that passes every variable to every join
// makes whole cycles of them, which liveness alone would keep alive.

import { Ints, markMemory, newInts, newNones, newUnsetInts, releaseMemory } from "kernel-platform";
import { NONE, READS } from "../../encoding";
import {
  argumentStart,
  edgeArguments,
  edgeTarget,
  keepParameters,
  mentionCount,
  mentionFlags,
  mentionValue,
  parameters,
  parameterStart,
  valueCount,
} from "../../model";
import { identity, IntList } from "../../support";

/** By value: whether an instruction reads it, or a parameter that it is passed to. */
function findUsefulValues(): Ints {
  const isUseful = newInts(valueCount);
  for (let mention = 0; mention < mentionCount; mention++)
    isUseful[mentionValue[mention]] |= mentionFlags[mention] & READS;

  // By value, a linked list of the indices of the arguments that it receives.
  const firstReceived = newNones(valueCount);
  const nextReceived = newUnsetInts(edgeArguments.length);
  const waiting = new IntList(parameters.length);
  for (let edge = 0; edge < edgeTarget.length; edge++) {
    const shift = parameterStart[edgeTarget[edge]] - argumentStart[edge];
    for (let index = argumentStart[edge]; index < argumentStart[edge + 1]; index++) {
      const parameter = parameters[index + shift];
      if (firstReceived[parameter] == NONE && isUseful[parameter]) waiting.push(parameter);
      nextReceived[index] = firstReceived[parameter];
      firstReceived[parameter] = index;
    }
  }
  while (waiting.length > 0) {
    for (let index = firstReceived[waiting.pop()]; index != NONE; index = nextReceived[index]) {
      if (!isUseful[edgeArguments[index]]) waiting.push(edgeArguments[index]);
      isUseful[edgeArguments[index]] = 1;
    }
  }
  return isUseful;
}

/** Those of other banks go too. The entry keeps all its own, since results count them by index. */
export function dropUselessParameters(): void {
  const isKept = newUnsetInts(parameters.length);
  const mark = markMemory();
  const isUseful = findUsefulValues();
  let keepsAll = true;
  for (let index = 0; index < parameters.length; index++) {
    isKept[index] = index < parameterStart[1] ? 1 : isUseful[parameters[index]];
    if (!isKept[index]) keepsAll = false;
  }
  releaseMemory(mark);
  if (!keepsAll) keepParameters(isKept, identity(valueCount));
}
