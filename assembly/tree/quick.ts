// The scan's step over the usual instruction: its inputs are in place, and nothing has to move.

import { BEYOND, DEAD, nextCall, nextRead, recomputeWith } from "../analysis";
import { ANYWHERE, NONE, ON_STACK, READS, WRITES } from "../encoding";
import {
  blockedIn,
  blockedOut,
  calleeSaved,
  clobbered,
  CONSTRAINED,
  hasEffects,
  LEAVES_BLOCK,
  mentionFlags,
  mentionInstruction,
  mentionRegisters,
  mentionStart,
  mentionValue,
  offered,
  terminator,
  TIED,
  tiedMention,
} from "../model";
import {
  locateMention,
  markUsed,
  MEMORY,
  mentionLocation,
  SAVED,
  UNSAVED,
  UNSAVED_LOCAL,
} from "../placement";
import { chooseRegister } from "./choice";
import { registerToSeize } from "./look-ahead";
import { copySource } from "./operands";
import { rememberRegister } from "./preferences";
import {
  currentBlock,
  expectRead,
  markUnsaved,
  occupied,
  occupyAs,
  registerOf,
  releaseEach,
  strays,
} from "./registers";

function standingOfResult(mention: i32): i32 {
  return mentionFlags[mention] & LEAVES_BLOCK ? UNSAVED : UNSAVED_LOCAL;
}

/** Puts a result in its register, unless nothing reads it. */
export function define(mention: i32, register: i32): void {
  const value = mentionValue[mention];
  if (nextRead[mention] == DEAD) {
    markUsed(1 << register);
    return;
  }
  expectRead(value, nextRead[mention]);
  occupyAs(register, value, recomputeWith[value] != NONE ? SAVED : standingOfResult(mention));
  rememberRegister(value, register);
}

/** A result that could go to its slot deserves a closer look if it would need shelter, and there is none. */
function lacksShelter(result: i32): bool {
  if (!(mentionFlags[result] & ANYWHERE) || offered & calleeSaved & ~occupied) return false;
  const read = nextRead[result];
  if (read == DEAD) return false;
  const reader = read == BEYOND ? terminator[currentBlock] + 1 : mentionInstruction[read];
  return nextCall[mentionInstruction[result]] < reader;
}

/** Makes the inputs from `first` to `end` wait for their instruction again. Returns false. */
function giveUp(first: i32, end: i32): bool {
  for (let mention = first; mention < end; mention++) {
    if (mentionFlags[mention] & READS) expectRead(mentionValue[mention], mention);
  }
  return false;
}

/** Whether an instruction has nothing to do with the bank. */
export function isIdle(instruction: i32): bool {
  const mentions = mentionStart[instruction + 1] - mentionStart[instruction];
  return (mentions | strays | (hasEffects(instruction) ? 1 : 0)) == 0;
}

/** Takes an instruction that writes at most one value, if it can. Else it changes nothing. */
export function scanQuickly(instruction: i32): bool {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  let result = NONE;
  let dying = 0;
  for (let mention = first; mention < end; mention++) {
    const flags = mentionFlags[mention];
    const value = mentionValue[mention];
    const register = registerOf(value);
    if (flags & CONSTRAINED & ~TIED) {
      if ((flags & CONSTRAINED) != ON_STACK || register != NONE) return giveUp(first, mention);
      locateMention(mention, MEMORY);
      continue;
    }
    if (flags & WRITES) {
      if (result != NONE) return giveUp(first, mention);
      result = mention;
      if (!(flags & READS)) continue;
    }
    if (register == NONE || !(mentionRegisters[mention] & (1 << register)))
      return giveUp(first, mention);
    const next = nextRead[mention];
    locateMention(mention, register);
    expectRead(value, next);
    dying |= (next == DEAD ? 1 : 0) << register;
  }

  const isChanged = result != NONE && (mentionFlags[result] & READS) != 0;
  const changed = isChanged ? 1 << mentionLocation[result] : 0;
  const staying = (occupied & ~dying) | changed;
  const blocked = blockedOut(instruction);
  const inTheWay =
    (occupied & (blockedIn(instruction) | strays)) | (staying & (blocked | clobbered(instruction)));
  if (inTheWay != 0) return giveUp(first, end);
  if (result == NONE) {
    releaseEach(dying);
  } else if (isChanged) {
    expectRead(mentionValue[result], nextRead[result]);
    markUnsaved(mentionValue[result], mentionLocation[result], standingOfResult(result));
    releaseEach(nextRead[result] == DEAD ? dying : dying & ~changed);
  } else {
    const value = mentionValue[result];
    let options = mentionRegisters[result];
    if (mentionFlags[result] & TIED) options &= 1 << mentionLocation[tiedMention[result]];
    const free = options & ~(staying | blocked);
    const keepsRegister = registerOf(value) != NONE && !(dying & (1 << registerOf(value)));
    if (free == 0 || keepsRegister || lacksShelter(result)) return giveUp(first, end);
    if (registerToSeize(result, options & staying) != NONE) return giveUp(first, end);
    releaseEach(dying);
    const register = chooseRegister(
      value,
      nextRead[result],
      instruction + 1,
      free,
      copySource(instruction),
    );
    locateMention(result, register);
    define(result, register);
  }
  return true;
}
