// Liveness for the pictures. Each value is followed backward from its reads, and only the blocks
// asked about keep a set, so a large function costs no table of blocks by values.

import type { IrFunction } from "../ir/function";
import type { Block, Edge, Value } from "../ir/model";
import { argumentsOn, incomingEdges, isRead, isWritten, valuesOf } from "./subject";

/** Where one value is mentioned. */
interface Mentions {
  /** Blocks that read it before they write it. */
  readonly exposedIn: Block[];
  readonly writtenIn: Block[];
  /** Blocks in which only the terminator writes it: an exception edge still has the old value. */
  readonly writtenLastIn: Block[];
  readonly parameterOf: Block[];
  /** Edges that pass it to a live parameter, and that are yet to be followed. */
  readonly passedOn: Edge[];
}

function findMentions(fn: IrFunction): Mentions[] {
  const mentions = Array.from({ length: fn.valueCount }, (): Mentions => ({
    exposedIn: [],
    writtenIn: [],
    writtenLastIn: [],
    parameterOf: [],
    passedOn: [],
  }));
  for (let block = 0; block < fn.blockCount; block++) {
    const { first, terminator, parameters } = fn.block(block);
    for (const parameter of parameters) mentions[parameter].parameterOf.push(block);
    for (let instruction = first; instruction <= terminator; instruction++) {
      const { operands } = fn.instruction(instruction);
      for (const value of valuesOf(operands, isRead)) {
        const { writtenIn, exposedIn } = mentions[value];
        if (writtenIn.at(-1) !== block && exposedIn.at(-1) !== block) exposedIn.push(block);
      }
      for (const value of valuesOf(operands, isWritten)) {
        const { writtenIn, writtenLastIn } = mentions[value];
        if (writtenIn.at(-1) === block) continue;
        writtenIn.push(block);
        if (instruction === terminator) writtenLastIn.push(block);
      }
    }
  }
  return mentions;
}

/**
 * The values that are live at the top of some blocks, once their parameters are bound.
 * An argument is read only if its parameter is live.
 */
export function liveAtTops(fn: IrFunction, wanted: Iterable<Block>): Map<Block, Set<Value>> {
  const live = new Map(Array.from(wanted, (block) => [block, new Set<Value>()]));
  if (live.size === 0) return live;
  const mentions = findMentions(fn);
  const incoming = incomingEdges(fn);
  const edges = Array.from({ length: fn.edgeCount }, (_, edge) => fn.edge(edge));
  const unpassed = edges.map((_, edge) => argumentsOn(fn, edge));
  // Each array holds, by block, the latest value of which its name was true.
  const [reached, written, writtenLast, received] = Array.from({ length: 4 }, () =>
    new Int32Array(fn.blockCount).fill(-1),
  );
  const values = new Set(mentions.keys());

  function pass(edge: Edge, parameter: Value): void {
    const argument = unpassed[edge].get(parameter);
    if (argument === undefined) return;
    unpassed[edge].delete(parameter);
    mentions[argument].passedOn.push(edge);
    values.add(argument);
  }

  for (const value of values) {
    values.delete(value);
    const { exposedIn: pending, writtenIn, writtenLastIn, parameterOf, passedOn } = mentions[value];
    for (const block of writtenIn) written[block] = value;
    for (const block of writtenLastIn) writtenLast[block] = value;
    for (const block of parameterOf) received[block] = value;
    const cross = (edge: Edge): void => {
      const { source, kind } = edges[edge];
      const isUnwritten = kind === "exception" && writtenLast[source] === value;
      if (written[source] !== value || isUnwritten) pending.push(source);
    };
    passedOn.splice(0).forEach(cross);
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (reached[block] === value) continue;
      reached[block] = value;
      live.get(block)?.add(value);
      for (const edge of incoming[block]) {
        if (received[block] === value) pass(edge, value);
        else cross(edge);
      }
    }
  }
  return live;
}
