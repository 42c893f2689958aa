// Which values wait outside the registers, and what in the code keeps them out. The causes are
// read from the result and not from the allocator, so they are the same for every algorithm.

import type { Edit, ValueLocation } from "../ir/allocation";
import type { Instruction, Value } from "../ir/model";
import type { Home } from "./occupancy";
import { argumentsOn, isRead, isWritten, type Subject, valuesOf } from "./subject";
import type { Point, Step, Trace } from "./trace";

export type Cause =
  | { readonly kind: "stack operand" | "exception"; readonly instruction: Instruction }
  /** `demand` values want `supply` registers: those on offer, or those that survive. */
  | {
      readonly kind: "pressure" | "clobber";
      readonly instruction: Instruction;
      readonly demand: number;
      readonly supply: number;
    }
  | { readonly kind: "cycle" | "choice" };

export interface Spill {
  readonly value: Value;
  readonly home: Home;
  readonly cause: Cause;
}

/** For each value, those that it passes to or comes from, by a copy or as an argument. */
function linksBetweenValues({ fn }: Subject): Map<Value, Value[]> {
  const links = new Map<Value, Value[]>();
  const add = (from: Value, to: Value): void => {
    if (!links.get(from)?.push(to)) links.set(from, [to]);
  };
  const link = (first: Value, second: Value): void => {
    add(first, second);
    add(second, first);
  };
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const { copy, operands } = fn.instruction(instruction);
    if (!copy) continue;
    for (const result of valuesOf(operands, isWritten))
      for (const source of valuesOf(operands, isRead)) link(result, source);
  }
  for (let edge = 0; edge < fn.edgeCount; edge++) argumentsOn(fn, edge).forEach(link);
  return links;
}

/** A value that waits, and that no code fetches, is in the home of the nearest one that it is joined to. */
function inheritHomes(subject: Subject, homes: Map<Value, Home>): void {
  const links = linksBetweenValues(subject);
  // A map's iterator also visits what is added meanwhile.
  for (const [value, home] of homes) {
    for (const linked of links.get(value) ?? []) if (!homes.has(linked)) homes.set(linked, home);
  }
}

function findHomes({ subject, fetchedFrom }: Trace): Map<Value, Home> {
  const { fn, assignment } = subject;
  const homes = new Map<Value, Home>();
  const noteLocation = (value: Value, location: ValueLocation | undefined): void => {
    if (location?.kind === "slot") homes.set(value, location.slot);
  };
  const noteEdits = (edits: readonly Edit[]): void => {
    const stored = new Set<number>();
    for (const edit of edits) {
      if (edit.kind === "recompute") {
        const [value] = valuesOf(fn.instruction(edit.instruction).operands, isWritten);
        if (!homes.has(value)) homes.set(value, "recomputed");
      } else if ("slot" in edit && edit.value !== undefined) {
        // A store may put an argument into its parameter's slot, or park a value for a moment.
        if (edit.kind === "store") stored.add(edit.slot);
        if (!stored.has(edit.slot) || !homes.has(edit.value)) homes.set(edit.value, edit.slot);
      }
    }
  };
  fn.block(0).parameters.forEach((value, index) =>
    noteLocation(value, assignment.parameterLocation(index)),
  );
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    noteEdits(assignment.editsBefore(instruction));
    fn.instruction(instruction).operands.forEach((operand, index) => {
      if (operand.role === "literal" || typeof operand.value === "string") return;
      noteLocation(operand.value, assignment.location(instruction, index));
    });
  }
  for (let edge = 0; edge < fn.edgeCount; edge++) noteEdits(assignment.editsOn(edge));
  for (const [holder, home] of fetchedFrom)
    if (typeof holder !== "string" && !homes.has(holder)) homes.set(holder, home);
  inheritHomes(subject, homes);
  return homes;
}

/** Whether a value is live, and yet in no register. */
export function waitsAt({ live, occupancy }: Point, value: Value): boolean {
  if (!live.has(value)) return false;
  for (const holders of occupancy.values()) if (holders.includes(value)) return false;
  return true;
}

/** Each possible cause at one instruction, with how compelling it is. */
function causesAt(trace: Trace, step: Step, value: Value): [Cause, number][] {
  if (step.line.kind !== "instruction") return [];
  const { subject, registers } = trace;
  const { fn } = subject;
  const { instruction } = step.line;
  const info = fn.instruction(instruction);
  const pool = registers.poolOf(value);
  const { offered } = registers.pools[pool];
  const causes: [Cause, number][] = [];
  if (valuesOf(info.operands, ({ place }) => place === "stack").includes(value)) {
    causes.push([{ kind: "stack operand", instruction }, Infinity]);
  }
  if (step.pressure[pool] > offered.length) {
    const [demand, supply] = [step.pressure[pool], offered.length];
    causes.push([{ kind: "pressure", instruction, demand, supply }, demand - supply]);
  }
  if (!step.before.live.has(value)) return causes;
  if (step.thrown.includes(value)) causes.push([{ kind: "exception", instruction }, 0.5]);
  if (!waitsAt(step.after, value)) return causes;
  const supply = offered.filter((register) => registers.survives(register, info)).length;
  const demand = step.across[pool];
  if (supply < offered.length && (info.call || demand > supply)) {
    // With enough registers that survive, a call is only the likeliest cause left.
    causes.push([{ kind: "clobber", instruction, demand, supply }, Math.max(demand - supply, 0.2)]);
  }
  return causes;
}

/** Whether a value is stored and loaded again with only inserted instructions in between. */
function isParked(waiting: readonly Step[], value: Value): boolean {
  return (
    waiting.every(({ line }) => line.kind === "edit") &&
    !waitsAt(waiting[0].before, value) &&
    !waitsAt(waiting[waiting.length - 1].after, value)
  );
}

/** The values that wait somewhere in the excerpt, in the order in which it mentions them. */
export function findSpills(trace: Trace): Spill[] {
  const homes = findHomes(trace);
  return trace.values.flatMap((value): Spill | [] => {
    const home = homes.get(value);
    if (home === undefined) return [];
    const waiting = trace.steps.filter(
      (step) =>
        waitsAt(step.before, value) || waitsAt(step.after, value) || step.thrown.includes(value),
    );
    if (waiting.length === 0) return [];
    if (isParked(waiting, value)) return { value, home, cause: { kind: "cycle" } };
    const [cause] = waiting
      .flatMap((step) => causesAt(trace, step, value))
      .reduce((best, next) => (next[1] > best[1] ? next : best), [{ kind: "choice" }, 0]);
    return { value, home, cause };
  });
}
