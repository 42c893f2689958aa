// Connecting dataflow (Rong, section 3.3). Gathers every transfer that a placement needs: those
// that the allocator asked for before instructions, and those that make the two ends of each edge
// agree. Transfers still speak of values and MEMORY; slots and their order come later.

import {
  MEMORY,
  MEMORY_UNLESS_SAVED,
  STATE_REGISTERS,
  STATE_UNSAVED,
  STATE_VALUES,
} from "../../assembly/encoding";
import type { FlatFunction } from "../ir/flat";
import { scratch } from "../support/arena";
import { lowestBit } from "../support/bits";
import { IntBuffer } from "../support/int-buffer";
import type { Placement } from "./placement";

/**
 * A point is an instruction, or the instruction count plus an edge. The transfers of a point are
 * consecutive and parallel. IN_USE has the registers that are not free for scratch there.
 */
export const POINT = 0;
export const IN_USE = 1;
export const SOURCE_VALUE = 2;
export const SOURCE = 3;
/** It differs from the source value where an argument becomes a parameter. */
export const DESTINATION_VALUE = 4;
export const DESTINATION = 5;
/** The block whose frequency applies, or for an edge its source. */
export const BLOCK = 6;
export const TRANSFER_WORDS = 7;

class Connector {
  readonly transfers = new IntBuffer();
  /** By value, one more than its register at the two ends of the edge at hand; else zero. */
  private readonly atExit: Int32Array;
  private readonly atEntry: Int32Array;
  private point = 0;
  private block = 0;
  private inUse = 0;

  constructor(
    private readonly flat: FlatFunction,
    private readonly placement: Placement,
  ) {
    this.atExit = scratch.ints(flat.valueClass.length);
    this.atEntry = scratch.ints(flat.valueClass.length);
  }

  copyInstructionTransfers(): void {
    const { groups, transfers } = this.placement;
    for (let group = 0, next = 0; group < groups.length; group += 4) {
      this.point = groups[group];
      this.block = groups[group + 1];
      this.inUse = groups[group + 2];
      for (; next < groups[group + 3]; next += 3) {
        this.add(transfers[next], transfers[next + 1], transfers[next], transfers[next + 2]);
      }
    }
  }

  /** `carried` has the source's registers whose values are live into the target. */
  connect(edge: number, carried: number, physical: number): void {
    const { flat, atExit, atEntry } = this;
    const { states, exitState, entryState, parameterIsLive } = this.placement;
    const target = flat.edgeTarget[edge];
    const exit = exitState[flat.edgeSource[edge]];
    const entry = entryState[target];
    this.point = flat.instructionFacts.length + edge;
    this.block = flat.edgeSource[edge];
    this.inUse = carried | physical | states[entry + STATE_REGISTERS];
    this.index(exit, atExit, 1);
    this.index(entry, atEntry, 1);

    // A parameter leaves `atEntry` once it is dealt with, so the last loop sees only other values.
    const firstParameter = flat.parameterStart[target];
    for (let index = firstParameter; index < flat.parameterStart[target + 1]; index++) {
      if (!parameterIsLive[index]) continue;
      const parameter = flat.parameters[index];
      const argument = flat.edgeArguments[flat.argumentStart[edge] + index - firstParameter];
      this.add(argument, atExit[argument] - 1, parameter, atEntry[parameter] - 1);
      atEntry[parameter] = 0;
    }

    let at = exit + STATE_VALUES;
    const unsaved = states[exit + STATE_UNSAVED] & carried;
    for (let rest = unsaved && states[exit + STATE_REGISTERS]; rest !== 0; rest &= rest - 1, at++) {
      if (!(unsaved & rest & -rest)) continue;
      const register = atEntry[states[at]] - 1;
      if (register !== MEMORY && (states[entry + STATE_UNSAVED] >>> register) & 1) continue;
      this.add(states[at], lowestBit(rest), states[at], MEMORY_UNLESS_SAVED);
    }

    at = entry + STATE_VALUES;
    for (let rest = states[entry + STATE_REGISTERS]; rest !== 0; rest &= rest - 1, at++) {
      const value = states[at];
      if (atEntry[value] !== 0 && atEntry[value] !== atExit[value]) {
        this.add(value, atExit[value] - 1, value, atEntry[value] - 1);
      }
      atEntry[value] = 0;
    }
    this.index(exit, atExit, 0);
  }

  /** Enters a state's registers in a table by value, or with a `factor` of zero wipes them. */
  private index(state: number, table: Int32Array, factor: number): void {
    const { states } = this.placement;
    let at = state + STATE_VALUES;
    for (let rest = states[state + STATE_REGISTERS]; rest !== 0; rest &= rest - 1) {
      table[states[at++]] = factor * (lowestBit(rest) + 1);
    }
  }

  private add(sourceValue: number, source: number, value: number, destination: number): void {
    const at = this.transfers.append(TRANSFER_WORDS);
    const { words } = this.transfers;
    words[at + POINT] = this.point;
    words[at + IN_USE] = this.inUse;
    words[at + SOURCE_VALUE] = sourceValue;
    words[at + SOURCE] = source;
    words[at + DESTINATION_VALUE] = value;
    words[at + DESTINATION] = destination;
    words[at + BLOCK] = this.block;
  }
}

export function gatherTransfers(flat: FlatFunction, placement: Placement): Int32Array {
  const { openEdges } = placement;
  const connector = new Connector(flat, placement);
  connector.copyInstructionTransfers();
  for (let at = 0; at < openEdges.length; at += 3) {
    connector.connect(openEdges[at], openEdges[at + 1], openEdges[at + 2]);
  }
  return connector.transfers.words.subarray(0, connector.transfers.length);
}
