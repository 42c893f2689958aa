// Connecting dataflow (Rong, section 3.3). To the transfers that the allocator asked for before
// instructions, this adds those that make the two ends of each edge agree. Transfers still speak of
// values and MEMORY; slots and their order come later.

import * as encoding from "../../assembly/encoding";
import { MEMORY, STATE_REGISTERS, STATE_VALUES } from "../../assembly/encoding";
import type { ControlFlow } from "../analysis/control-flow";
import { type Backend, readOutput } from "../backend/backend";
import type { FlatFunction } from "../ir/flat";
import { countBits, lowestBit } from "../support/bits";
import { IntBuffer } from "../support/int-buffer";

/** The register states at the ends of blocks; see assembly/placement.ts. */
export class BlockStates {
  readonly entry: Int32Array;
  readonly exit: Int32Array;
  private readonly words: Int32Array;

  constructor(backend: Backend) {
    this.entry = readOutput(backend, encoding.OUTPUT_ENTRY_STATES);
    this.exit = readOutput(backend, encoding.OUTPUT_EXIT_STATES);
    this.words = readOutput(backend, encoding.OUTPUT_STATES);
  }

  /** The value in the register that `bit` stands for. */
  valueIn(state: number, bit: number): number {
    const { words } = this;
    return words[state + STATE_VALUES + countBits(words[state + STATE_REGISTERS] & (bit - 1))];
  }

  /** A register, or MEMORY. */
  locationOf(state: number, value: number): number {
    const { words } = this;
    let at = state + STATE_VALUES;
    for (let rest = words[state + STATE_REGISTERS]; rest !== 0; rest &= rest - 1) {
      if (words[at++] === value) return lowestBit(rest);
    }
    return MEMORY;
  }
}

function addTransfer(
  transfers: IntBuffer,
  value: number,
  source: number,
  newValue: number,
  destination: number,
): void {
  const at = transfers.append(encoding.TRANSFER_WORDS);
  const { words } = transfers;
  words[at + encoding.TRANSFER_VALUE] = value;
  words[at + encoding.TRANSFER_SOURCE] = source;
  words[at + encoding.TRANSFER_NEW_VALUE] = newValue;
  words[at + encoding.TRANSFER_DESTINATION] = destination;
}

/** Returns the registers that the parameters take. */
function passArguments(
  flat: FlatFunction,
  states: BlockStates,
  parameterIsLive: Int32Array,
  edge: number,
  transfers: IntBuffer,
): number {
  const target = flat.edgeTarget[edge];
  const first = flat.parameterStart[target];
  let filled = 0;
  for (let index = first; index < flat.parameterStart[target + 1]; index++) {
    if (!parameterIsLive[index]) continue;
    const argument = flat.edgeArguments[flat.argumentStart[edge] + index - first];
    const source = states.locationOf(states.exit[flat.edgeSource[edge]], argument);
    const destination = states.locationOf(states.entry[target], flat.parameters[index]);
    addTransfer(transfers, argument, source, flat.parameters[index], destination);
    if (destination !== MEMORY) filled |= 1 << destination;
  }
  return filled;
}

export function gatherTransfers(flat: FlatFunction, backend: Backend): Int32Array {
  const atInstructions = readOutput(backend, encoding.OUTPUT_TRANSFERS);
  const openEdges = readOutput(backend, encoding.OUTPUT_OPEN_EDGES);
  if (openEdges.length === 0) return atInstructions;
  const states = new BlockStates(backend);
  const parameterIsLive = readOutput(backend, encoding.OUTPUT_LIVE_PARAMETERS);
  const transfers = new IntBuffer(atInstructions.length + 4 * openEdges.length);
  transfers.words.set(atInstructions, transfers.append(atInstructions.length));

  for (let open = 0; open < openEdges.length; open += encoding.OPEN_EDGE_WORDS) {
    const edge = openEdges[open];
    const exit = states.exit[flat.edgeSource[edge]];
    const entry = states.entry[flat.edgeTarget[edge]];
    const start = transfers.length;
    let toFill = openEdges[open + 1];
    if (parameterIsLive.length > 0)
      toFill &= ~passArguments(flat, states, parameterIsLive, edge, transfers);
    for (let toStore = openEdges[open + 2]; toStore !== 0; toStore &= toStore - 1) {
      const value = states.valueIn(exit, toStore & -toStore);
      addTransfer(transfers, value, lowestBit(toStore), value, encoding.MEMORY_UNLESS_SAVED);
    }
    for (; toFill !== 0; toFill &= toFill - 1) {
      const value = states.valueIn(entry, toFill & -toFill);
      addTransfer(transfers, value, states.locationOf(exit, value), value, lowestBit(toFill));
    }
    for (let at = start; at < transfers.length; at += encoding.TRANSFER_WORDS) {
      transfers.words[at + encoding.TRANSFER_POINT] = flat.instructionFacts.length + edge;
      transfers.words[at + encoding.TRANSFER_IN_USE] = openEdges[open + 3];
    }
  }
  return transfers.words.subarray(0, transfers.length);
}

/** The expected runs of the points of transfers. */
export class PointFrequencies {
  readonly ofBlock: Float64Array;
  private readonly ofEdge: Float64Array;

  constructor(
    flow: ControlFlow,
    private readonly instructionCount: number,
  ) {
    this.ofBlock = flow.frequency;
    this.ofEdge = flow.edgeFrequency;
  }

  of(transfers: Int32Array, at: number): number {
    const edge = transfers[at + encoding.TRANSFER_POINT] - this.instructionCount;
    return edge < 0 ? this.ofBlock[transfers[at + encoding.TRANSFER_BLOCK]] : this.ofEdge[edge];
  }
}
