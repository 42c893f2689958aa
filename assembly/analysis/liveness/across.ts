import { Ints, newNones } from "kernel-platform";
import { RETURNS_TWICE, WRITES } from "../../encoding";
import {
  firstInstruction,
  instructionFacts,
  mentionFlags,
  mentionStart,
  mentionValue,
  parameters,
  parameterStart,
  terminator,
  valueCount,
} from "../../model";
import { IntList } from "../../support";
import { DEAD, nextRead, parameterIsLive } from "./chains";
import { activeBlocks, isLiveIn } from "./liveness";

/** Sets `liveAt[value]` to `instruction` for the values that it finds live and leaves alone. */
function markLiveAcross(liveAt: Ints, block: i32, instruction: i32): void {
  for (let value = 0; value < valueCount; value++) {
    if (isLiveIn(block, value)) liveAt[value] = instruction;
  }
  for (let index = parameterStart[block]; index < parameterStart[block + 1]; index++) {
    if (parameterIsLive[index]) liveAt[parameters[index]] = instruction;
  }
  for (let earlier = firstInstruction[block]; earlier <= instruction; earlier++) {
    for (let mention = mentionStart[earlier]; mention < mentionStart[earlier + 1]; mention++) {
      if (!(mentionFlags[mention] & WRITES) && nextRead[mention] == DEAD) {
        liveAt[mentionValue[mention]] = DEAD;
      }
    }
    for (let mention = mentionStart[earlier]; mention < mentionStart[earlier + 1]; mention++) {
      if (!(mentionFlags[mention] & WRITES)) continue;
      const crosses = earlier < instruction && nextRead[mention] != DEAD;
      liveAt[mentionValue[mention]] = crosses ? instruction : DEAD;
    }
  }
}

/** Pairs of an instruction that returns twice and a value that lives across it. */
export function listLiveAcrossSecondReturns(): Ints {
  const pairs = new IntList(0);
  const liveAt = newNones(valueCount);
  for (let index = 0; index < activeBlocks.length; index++) {
    const block = activeBlocks[index];
    for (
      let instruction = firstInstruction[block];
      instruction < terminator[block];
      instruction++
    ) {
      if (!(instructionFacts[instruction] & RETURNS_TWICE)) continue;
      markLiveAcross(liveAt, block, instruction);
      for (let value = 0; value < valueCount; value++) {
        if (liveAt[value] != instruction) continue;
        pairs.push(instruction);
        pairs.push(value);
      }
    }
  }
  return pairs.finish();
}
