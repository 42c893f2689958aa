import { NONE } from "../encoding";
import {
  constrained,
  mentionStart,
  mentionValue,
  moveTie,
  otherTieOf,
  tiedMention,
} from "../model";
import { DEAD, nextRead } from "./liveness/chains";

/** An input that dies saves a copy, and one of the result's own family also keeps that in its register. */
function appealOf(input: i32, result: i32): i32 {
  if (mentionValue[input] == mentionValue[result]) return 2;
  return nextRead[input] == DEAD ? 1 : 0;
}

/** Ties the result of a commuting instruction to the better of its two uses. */
export function commuteTies(): void {
  for (let index = 0; index < constrained.length; index++) {
    const other = otherTieOf(constrained[index]);
    if (other == NONE) continue;
    const result = mentionStart[constrained[index]];
    if (appealOf(other, result) > appealOf(tiedMention[result], result)) moveTie(result, other);
  }
}
