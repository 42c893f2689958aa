// Two things in the model cannot be placed as they stand. Both are put behind values of their own
// by inserting copies, so that no allocator has to know about them.
//
// - An edge that can hold no code cannot turn an argument into a parameter. The argument is copied
//   to a channel before the terminator, and the channel to the parameter at the top of the block.
// - After a second return, a value's slot may hold anything that was put there since the first.
//   So each live value is copied to a private slot before the call, and back after it.

import { NORMAL_EDGE } from "../../assembly/encoding";
import { instructionError } from "../ir/describe";
import type { IrFunction } from "../ir/function";
import type { Block, Edge, Value } from "../ir/model";
import { type InsertedCopy, splice } from "../ir/splice";

/** It keeps the original's blocks and edges, and its values, with the same numbers. */
export interface Isolated {
  readonly fn: IrFunction;
  readonly copies: readonly InsertedCopy[];
  /** For each value beyond the original's, the one that it stands for. */
  readonly standIns: readonly Value[];
  /** This value and the later ones are the private slots. */
  readonly firstPrivateValue: Value;
}

class Isolator {
  readonly standIns: Value[] = [];
  /** Each parameter and argument, or the channel that takes its place. */
  readonly parameters: Int32Array;
  readonly edgeArguments: Int32Array;
  // The copies before one instruction run in the order of these lists.
  readonly restoring: InsertedCopy[] = [];
  readonly saving: InsertedCopy[] = [];
  private readonly sharedChannels = new Map<string, Value>();

  constructor(private readonly fn: IrFunction) {
    this.parameters = fn.flat.parameters.slice();
    this.edgeArguments = fn.flat.edgeArguments.slice();
  }

  /** Parameters that get the same arguments share a channel, so that one jump can feed them all. */
  openChannels(block: Block): void {
    const { flat } = this.fn;
    const first = flat.parameterStart[block];
    if (first === flat.parameterStart[block + 1]) return;
    const incoming = flat.incomingEdges.subarray(
      flat.incomingStart[block],
      flat.incomingStart[block + 1],
    );
    const edges = Array.from(incoming).filter((edge) => flat.edgeKind[edge] !== NORMAL_EDGE);
    const taken = new Set<Value>();
    for (let index = first; index < flat.parameterStart[block + 1]; index++) {
      const parameter = flat.parameters[index];
      const argumentOn = (edge: Edge): Value =>
        flat.edgeArguments[flat.argumentStart[edge] + index - first];
      if (edges.every((edge) => argumentOn(edge) === parameter)) continue;
      const feeds = edges.map((edge) => `${flat.edgeSource[edge]}:${argumentOn(edge)}`);
      const key = `${flat.valueClass[parameter]} ${feeds.join()}`;
      let channel = this.sharedChannels.get(key);
      if (channel === undefined || taken.has(channel)) channel = this.standIn(parameter);
      this.sharedChannels.set(key, channel);
      taken.add(channel);
      this.parameters[index] = channel;
      this.restoring.push({ before: flat.firstInstruction[block], to: parameter, from: channel });
    }
  }

  feedChannels(block: Block): void {
    const { flat } = this.fn;
    const before = flat.terminator[block];
    const fed = new Map<Value, Value>();
    for (let edge = flat.firstEdge[block]; edge < flat.edgeEnd[block]; edge++) {
      if (flat.edgeKind[edge] === NORMAL_EDGE) continue;
      const first = flat.argumentStart[edge];
      for (let index = first; index < flat.argumentStart[edge + 1]; index++) {
        const argument = flat.edgeArguments[index];
        const channel = this.parameters[flat.parameterStart[flat.edgeTarget[edge]] + index - first];
        this.edgeArguments[index] = channel;
        if (channel === argument || fed.get(channel) === argument) continue;
        if (fed.has(channel)) {
          const cause = "two edges that can hold no code pass different arguments to one block";
          throw instructionError("invalid-function", this.fn, before, cause);
        }
        fed.set(channel, argument);
        this.saving.push({ before, to: channel, from: argument });
      }
    }
  }

  backUp(call: number, value: Value): void {
    const backup = this.standIn(value);
    this.saving.push({ before: call, to: backup, from: value, onStack: "to" });
    this.restoring.push({ before: call + 1, to: value, from: backup, onStack: "from" });
  }

  private standIn(value: Value): Value {
    return this.fn.valueCount + this.standIns.push(value) - 1;
  }
}

/** `liveAcross` has pairs of an instruction that returns twice and a value that lives across it. */
export function isolate(fn: IrFunction, liveAcross: readonly number[]): Isolated {
  const isolator = new Isolator(fn);
  if (fn.flat.edgeArguments.length > 0) {
    for (let block = 0; block < fn.blockCount; block++) isolator.openChannels(block);
    for (let block = 0; block < fn.blockCount; block++) isolator.feedChannels(block);
  }
  const { standIns, parameters, edgeArguments } = isolator;
  const firstPrivateValue = fn.valueCount + standIns.length;
  for (let at = 0; at < liveAcross.length; at += 2)
    isolator.backUp(liveAcross[at], liveAcross[at + 1]);
  const copies = isolator.restoring
    .concat(isolator.saving)
    .sort((left, right) => left.before - right.before);
  const spliced = splice(fn, { copies, standIns, parameters, edgeArguments });
  return { fn: spliced, copies, standIns, firstPrivateValue };
}
