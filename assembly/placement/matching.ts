// Whether some operands can all have different registers: bipartite matching by augmenting paths.

import { Ints, lowestBit, newUnsetInts, NO_INTS } from "kernel-platform";
import { BANK_SIZE, NONE } from "../encoding";

// By register that is taken: the options and the value of the operand that has it.
let optionsOfOwner: Ints = NO_INTS;
let valueOfOwner: Ints = NO_INTS;
let taken: i32 = 0;
let visited: i32 = 0;

export function resetMatching(): void {
  optionsOfOwner = newUnsetInts(BANK_SIZE);
  valueOfOwner = newUnsetInts(BANK_SIZE);
}

export function beginMatching(): void {
  taken = 0;
}

/** It recurses once for each register at most. */
function augment(options: i32, value: i32): bool {
  while (options & ~visited) {
    const register = lowestBit(options & ~taken ? options & ~taken : options & ~visited);
    const bit = 1 << register;
    visited |= bit;
    if (taken & bit && !augment(optionsOfOwner[register], valueOfOwner[register])) continue;
    taken |= bit;
    optionsOfOwner[register] = options;
    valueOfOwner[register] = value;
    return true;
  }
  return false;
}

/**
 * Adds an operand, and tells whether all still fit. One that only reads gives its value, and is taken
 * to share with any other of that value whose options meet its own. Those that cannot share give NONE.
 */
export function match(options: i32, value: i32): bool {
  for (let rest = value == NONE ? 0 : taken; rest != 0; rest &= rest - 1) {
    const register = lowestBit(rest);
    if (valueOfOwner[register] == value && optionsOfOwner[register] & options) return true;
  }
  visited = 0;
  return augment(options, value);
}
