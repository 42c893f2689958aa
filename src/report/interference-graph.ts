// The interference graph of an excerpt, by Chaitin's rule: a result interferes with whatever is
// live after its instruction, except that a copy does not interfere with its source.

import type { Value } from "../ir/model";
import type { Home } from "./occupancy";
import type { Spill } from "./spills";
import { argumentsOn, isRead, isWritten, valuesOf } from "./subject";
import type { Step, Trace } from "./trace";

export interface Vertex {
  readonly value: Value;
  readonly name: string;
  /** Every register that holds it somewhere. An allocator that splits lifetimes may use several. */
  readonly registers: readonly string[];
  readonly home?: Home;
}

export type Pair = readonly [Value, Value];

export interface InterferenceGraph {
  readonly vertices: readonly Vertex[];
  readonly conflicts: readonly Pair[];
  /** Values that a copy or a block argument joins, and that could share a register. */
  readonly copies: readonly Pair[];
  readonly omitsValues: boolean;
}

class PairSet {
  readonly pairs = new Map<string, Pair>();

  constructor(private readonly poolOf: ReadonlyMap<Value, number>) {}

  /** Joins each of `some` to each of `others`, where both are vertices of one pool. */
  join(some: Iterable<Value>, others: Iterable<Value>): void {
    for (const one of some) {
      const pool = this.poolOf.get(one);
      if (pool === undefined) continue;
      for (const other of others) {
        if (one === other || this.poolOf.get(other) !== pool) continue;
        const pair: Pair = one < other ? [one, other] : [other, one];
        this.pairs.set(pair.join(), pair);
      }
    }
  }
}

function addStep(trace: Trace, step: Step, conflicts: PairSet, copies: PairSet): void {
  const { fn } = trace.subject;
  const { line, before, after } = step;
  if (line.kind === "label") {
    // What is live where a window is entered was defined out of sight.
    const isEntered = line.block === 0 || !trace.excerpt.isWhole;
    const { parameters } = fn.block(line.block);
    const received = parameters.filter((parameter) => after.live.has(parameter));
    conflicts.join(isEntered ? after.live : received, after.live);
  }
  if (line.kind !== "instruction") return;
  const { operands, copy } = fn.instruction(line.instruction);
  const results = valuesOf(operands, isWritten);
  const sources = copy ? valuesOf(operands, isRead) : [];
  const outliving = [...after.live].filter((value) => !sources.includes(value));
  conflicts.join(results, [...outliving, ...results, ...valuesOf(operands, ({ late }) => late)]);
  conflicts.join(
    valuesOf(operands, ({ early }) => early),
    before.live,
  );
  copies.join(results, sources);
  const { terminator, edges } = fn.block(line.block);
  for (const edge of line.instruction === terminator ? edges : []) {
    for (const [parameter, argument] of argumentsOn(fn, edge)) copies.join([parameter], [argument]);
  }
}

export function buildInterference(
  trace: Trace,
  spills: readonly Spill[],
  vertexLimit: number,
): InterferenceGraph {
  const values = trace.values.slice(0, vertexLimit);
  const poolOf = new Map(values.map((value) => [value, trace.registers.poolOf(value)]));
  const [conflicts, copies] = [new PairSet(poolOf), new PairSet(poolOf)];
  const held = new Map(values.map((value) => [value, new Set<string>()]));
  for (const step of trace.steps) {
    addStep(trace, step, conflicts, copies);
    for (const [register, holders] of [...step.before.occupancy, ...step.after.occupancy]) {
      for (const holder of holders) held.get(holder as Value)?.add(register);
    }
  }
  const homes = new Map(spills.map(({ value, home }) => [value, home]));
  return {
    vertices: [...held].map(([value, registers]) => {
      const { name } = trace.subject.fn.value(value);
      return { value, name, registers: [...registers], home: homes.get(value) };
    }),
    conflicts: [...conflicts.pairs.values()],
    copies: [...copies.pairs].flatMap(([key, pair]) => (conflicts.pairs.has(key) ? [] : [pair])),
    omitsValues: trace.omitsValues || values.length < trace.values.length,
  };
}

/** Where a vertex's value is kept, such as `r0`, `r1` and `[2]`. */
export function placesOf({ registers, home }: Vertex): string[] {
  return typeof home === "number" ? [...registers, `[${home}]`] : [...registers];
}
