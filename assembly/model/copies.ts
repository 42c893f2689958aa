// Which copies leave two values with the same contents.

import { COPIES_VIEW, COPY } from "../encoding";
import { sizeOf } from "./bank";
import { mentionStart, mentionValue } from "./code";
import { instructionFacts } from "./function";

/**
 * Whether an instruction copies one value of the bank to another of its size, and all of it. Only
 * then may a place that holds the one stand in for the other. A copy that narrows or widens can
 * still be dropped where its operands meet. The result is the first mention, the source the second.
 */
export function copiesWholeValue(instruction: i32): bool {
  const result = mentionStart[instruction];
  return (
    (instructionFacts[instruction] & (COPY | COPIES_VIEW)) == COPY &&
    mentionStart[instruction + 1] == result + 2 &&
    sizeOf(mentionValue[result]) == sizeOf(mentionValue[result + 1])
  );
}
