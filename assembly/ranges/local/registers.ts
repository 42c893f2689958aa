// The registers of a local pass, in either direction: the piece in each, and the stack of free ones.

import { countBits, Ints, lowestBit, newUnsetInts, NO_INTS } from "kernel-platform";
import { ANYWHERE, BANK_SIZE, NONE } from "../../encoding";
import { mentionFlags, mentionStart, offered } from "../../model";
import { pieceValue } from "../pieces";
import { takenIn } from "../precolour";
import { label, preset } from "../ranges";

/** By register: the piece that the pass met last of the value in it. */
export let pieceIn: Ints = NO_INTS;
export let inUse: i32 = 0;
/** The registers of the current phase's operands. */
export let pinned: i32 = 0;

/** By register: when it was last freed. The one freed last is on top of the stack. */
let freedAt: Ints = NO_INTS;
let clock: i32 = 0;

/** Spills the piece in one of some registers, and returns that register. */
type Evictor = (registers: i32) => i32;

export function resetLocalRegisters(): void {
  pieceIn = newUnsetInts(BANK_SIZE);
  freedAt = newUnsetInts(BANK_SIZE);
  for (let register = 0; register < BANK_SIZE; register++) freedAt[register] = -register;
  inUse = clock = 0;
}

export function takeRegister(piece: i32, register: i32): void {
  preset(piece, register);
  pieceIn[register] = piece;
  inUse |= 1 << register;
}

export function vacateRegister(register: i32): void {
  inUse &= ~(1 << register);
}

export function setPinned(registers: i32): void {
  pinned = registers;
}

/** Whether a piece can have a register: it is free, or has the same value already. */
export function canHave(piece: i32, register: i32, options: i32): bool {
  if (register == NONE || !(options & (1 << register))) return false;
  return !(inUse & (1 << register)) || pieceValue[pieceIn[register]] == pieceValue[piece];
}

export function pushFree(register: i32): void {
  clock++;
  freedAt[register] = clock;
}

/** The topmost of some free registers. */
export function topmost(registers: i32): i32 {
  let best = lowestBit(registers);
  for (let rest = registers; rest != 0; rest &= rest - 1) {
    if (freedAt[lowestBit(rest)] > freedAt[best]) best = lowestBit(rest);
  }
  return best;
}

/** How many registers the other operands of an instruction may need in one of its phases. */
function neededByOthers(instruction: i32, phaseFlags: i32): i32 {
  let count = 0;
  for (
    let mention = mentionStart[instruction];
    mention < mentionStart[instruction + 1];
    mention++
  ) {
    const flags = mentionFlags[mention];
    if (label[mention] >= 0 && flags & phaseFlags && !(flags & ANYWHERE)) count++;
  }
  return count;
}

/** Evicts locals until the operands that the graph places have room in one phase. */
export function leaveRoom(instruction: i32, phase: i32, phaseFlags: i32, evict: Evictor): void {
  const needed = neededByOthers(instruction, phaseFlags);
  while (countBits(offered & ~inUse & ~takenIn[phase]) < needed && inUse & ~pinned)
    evict(inUse & ~pinned);
}
