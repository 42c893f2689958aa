// Places the operands that must have registers. Allocators settle the choices that an instruction
// leaves open, which operand folds and which is tied, before they know that the rest will fit. If it
// does not, the other choices are tried here, so a failure means that there is no way at all.

import { COMMUTES, FOLDS, INSERTED, NONE, SEARCH_TOO_LONG } from "../encoding";
import {
  fail,
  instructionFacts,
  leaveOnStack,
  mayBeOnStack,
  mentionStart,
  moveTie,
  operandStart,
  tradingPartnerOf,
} from "../model";
import { Chooser, claimant, gaveUp, searchClaims } from "./claims";
import { operandLocation } from "./finish";
import { locateMention, MEMORY } from "./placement";

function hasFoldedInEarlierBank(): bool {
  for (let operand = operandStart[claimant]; operand < operandStart[claimant + 1]; operand++) {
    if (operandLocation[operand] < 0) return true;
  }
  return false;
}

function foldAnother(chooser: Chooser): bool {
  const facts = instructionFacts[claimant];
  if (!(facts & (FOLDS | COMMUTES)) || (facts & FOLDS && hasFoldedInEarlierBank())) return false;
  for (let mention = mentionStart[claimant]; mention < mentionStart[claimant + 1]; mention++) {
    if (!mayBeOnStack(mention)) continue;
    leaveOnStack(mention);
    if (searchClaims(0, chooser)) return true;
  }
  return false;
}

function tieAnother(chooser: Chooser): bool {
  const partner = tradingPartnerOf(claimant);
  if (partner == NONE) return false;
  moveTie(mentionStart[claimant], partner);
  return searchClaims(0, chooser) || foldAnother(chooser);
}

/** An inserted copy can do without a register: second-slots.ts makes a transfer of it. */
function copyInMemory(): bool {
  if (!(instructionFacts[claimant] & INSERTED)) return false;
  for (let mention = mentionStart[claimant]; mention < mentionStart[claimant + 1]; mention++)
    locateMention(mention, MEMORY);
  return true;
}

/**
 * Claims registers for the mentions that must have one: the fixed ones if `only` is FIXED, and all
 * if it is zero. The others get the location MEMORY. Tells whether it found a way.
 */
export function claimRequired(only: i32, chooser: Chooser): bool {
  if (searchClaims(only, chooser)) return true;
  if (only == 0 && (foldAnother(chooser) || tieAnother(chooser) || copyInMemory())) return true;
  if (gaveUp) fail(SEARCH_TOO_LONG, claimant);
  return false;
}
