import { NONE } from "../encoding";
import { constrained, mentionStart, moveTie, otherTieOf, tiedMention } from "../model";
import { DEAD, nextRead } from "./liveness/chains";

/** Ties the result of a commuting instruction to the use that dies there, which saves a copy. */
export function commuteTies(): void {
  for (let index = 0; index < constrained.length; index++) {
    const other = otherTieOf(constrained[index]);
    if (other == NONE) continue;
    const result = mentionStart[constrained[index]];
    if (nextRead[tiedMention[result]] != DEAD && nextRead[other] == DEAD) moveTie(result, other);
  }
}
