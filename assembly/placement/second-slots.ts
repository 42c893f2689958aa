// Inputs in memory that their value's slot cannot serve. Each is copied to another just before its
// instruction, so allocators may put any operand in memory that allows it, and need not know:
//
// - The instruction writes the value's slot early, or reads it late.
// - The value is recomputed, and has no slot.
// - The instruction is an inserted copy that got no register. Its input goes to the result's slot.

import { Ints, newNones, newUnsetInts, NO_INTS, toInt } from "kernel-platform";
import { EARLY, FIRST_SLOT, INSERTED, LATE, NONE, WRITES } from "../encoding";
import {
  instructionCount,
  instructionFacts,
  mentionFlags,
  mentionInstruction,
  mentionStart,
  mentionValue,
  pointBefore,
  sizeOf,
  valueCount,
} from "../model";
import { IntList } from "../support";
import {
  addTransfer,
  endTransfers,
  MEMORY,
  mentionLocation,
  REQUEST_DESTINATION,
  REQUEST_POINT,
  REQUEST_SOURCE,
  REQUEST_VALUE,
  REQUEST_WORDS,
  requests,
} from "./placement";
import { newSlot, slotOf } from "./slots";

const ALL_REGISTERS: i32 = -1;

/** The requests for stores, as a list for each instruction. They are numbered from zero. */
let latestStore: Ints = NO_INTS;
let earlierStore: Ints = NO_INTS;
// By value: the last such request, and the last mention that writes it in memory.
let storeOf: Ints = NO_INTS;
let resultOf: Ints = NO_INTS;
/** Pairs of a slot and its size. Each instruction takes from the start. */
let spares: IntList = new IntList(0);
let nextSpare: i32 = 0;

function field(request: i32, which: i32): i32 {
  return requests.items[request * REQUEST_WORDS + which];
}

function prepare(): void {
  const count = toInt(requests.length / REQUEST_WORDS);
  latestStore = newNones(instructionCount);
  earlierStore = newUnsetInts(count);
  storeOf = newNones(valueCount);
  resultOf = newNones(valueCount);
  spares = new IntList(0);
  for (let request = 0; request < count; request++) {
    const point = field(request, REQUEST_POINT);
    if (point >= instructionCount || field(request, REQUEST_DESTINATION) >= 0) continue;
    earlierStore[request] = latestStore[point];
    latestStore[point] = request;
  }
}

function takeSpare(size: i32): i32 {
  while (nextSpare < spares.length && spares.items[nextSpare + 1] != size) nextSpare += 2;
  if (nextSpare == spares.length) {
    spares.push(newSlot(size));
    spares.push(size);
  }
  nextSpare += 2;
  return spares.items[nextSpare - 2];
}

function slotForInput(input: i32, instruction: i32): i32 {
  const value = mentionValue[input];
  if (instructionFacts[instruction] & INSERTED && mentionLocation[input - 1] == MEMORY)
    return slotOf[mentionValue[input - 1]];
  const result = resultOf[value];
  const isOverwritten =
    result >= mentionStart[instruction] &&
    ((mentionFlags[result] & EARLY) | (mentionFlags[input] & LATE)) != 0;
  return isOverwritten || slotOf[value] == NONE ? takeSpare(sizeOf(value)) : slotOf[value];
}

/** Transfers are parallel, so a value that is being stored is taken from where the store takes it. */
function sourceOf(value: i32, instruction: i32): i32 {
  const store = storeOf[value];
  const isPending = store != NONE && field(store, REQUEST_POINT) == pointBefore(instruction);
  return isPending ? field(store, REQUEST_SOURCE) : MEMORY;
}

function moveInputs(instruction: i32, moved: IntList): void {
  const first = mentionStart[instruction];
  const end = mentionStart[instruction + 1];
  for (
    let store = latestStore[pointBefore(instruction)];
    store != NONE;
    store = earlierStore[store]
  )
    storeOf[field(store, REQUEST_VALUE)] = store;
  for (let mention = first; mention < end; mention++) {
    if (mentionLocation[mention] == MEMORY && mentionFlags[mention] & WRITES)
      resultOf[mentionValue[mention]] = mention;
  }
  nextSpare = 0;
  for (let mention = first; mention < end; mention++) {
    if (mentionLocation[mention] != MEMORY || mentionFlags[mention] & WRITES) continue;
    const value = mentionValue[mention];
    const slot = slotForInput(mention, instruction);
    if (slot == slotOf[value]) continue;
    addTransfer(value, sourceOf(value, instruction), FIRST_SLOT + slot);
    moved.push(mention);
    moved.push(slot);
  }
  endTransfers(instruction, ALL_REGISTERS);
}

/** Takes the mentions in memory, in order, and returns pairs of one that is moved and its slot. */
export function findSecondSlots(inMemory: IntList): IntList {
  const moved = new IntList(0);
  let latest = NONE;
  for (let index = 0; index < inMemory.length; index++) {
    const mention = inMemory.items[index];
    const instruction = mentionInstruction[mention];
    const isSuspect =
      (mentionFlags[mention] & (EARLY | LATE)) | (instructionFacts[instruction] & INSERTED);
    if (instruction == latest || (!isSuspect && slotOf[mentionValue[mention]] != NONE)) continue;
    if (latest == NONE) prepare();
    moveInputs(instruction, moved);
    latest = instruction;
  }
  return moved;
}
