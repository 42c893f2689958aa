// Joins liveness and occupancy: for each line of an excerpt, what is live and what the registers
// hold just before and just after it.

import type { Edit } from "../ir/allocation";
import type { Block, Edge, Instruction, Value } from "../ir/model";
import { edgeKey, editKey, type Excerpt, instructionKey, labelKey, type Line } from "./excerpt";
import { liveAtTops } from "./liveness";
import { hold, type Holder, type Home, type Occupancy, OccupancyAnalysis } from "./occupancy";
import { Registers } from "./registers";
import { argumentsOn, isRead, isWritten, type Subject, valuesOf } from "./subject";

export interface Point {
  readonly occupancy: Occupancy;
  /** Only the values that the trace follows. */
  readonly live: ReadonlySet<Value>;
}

export interface Step {
  readonly line: Line;
  readonly before: Point;
  readonly after: Point;
  readonly read: readonly string[];
  readonly written: readonly string[];
  /** By pool: how many registers it would take to keep everything in one. */
  readonly pressure: readonly number[];
  /** By pool: how many values are live from before an instruction until after it. */
  readonly across: readonly number[];
  /** The values that a handler needs if the instruction throws. */
  readonly thrown: readonly Value[];
}

export interface Trace {
  readonly subject: Subject;
  readonly excerpt: Excerpt;
  readonly registers: Registers;
  /** Those that the excerpt mentions, in that order, and then some that only pass through it. */
  readonly values: readonly Value[];
  /** Whether any value was left out of `values`. Pressure counts it all the same. */
  readonly omitsValues: boolean;
  /** One for each line. */
  readonly steps: readonly Step[];
  /** For the whole function. */
  readonly fetchedFrom: ReadonlyMap<Holder, Home>;
}

const VALUES_MENTIONED = 1000;
const VALUES_PASSING = 100;
const NOWHERE: Point = { occupancy: new Map(), live: new Set() };

class LiveSet {
  readonly values = new Set<Value>();
  readonly counts: number[];

  constructor(private readonly registers: Registers) {
    this.counts = registers.pools.map(() => 0);
  }

  add(values: readonly Value[]): this {
    for (const value of values) {
      if (!this.values.has(value)) this.counts[this.registers.poolOf(value)]++;
      this.values.add(value);
    }
    return this;
  }

  delete(values: readonly Value[]): void {
    for (const value of values) {
      if (this.values.delete(value)) this.counts[this.registers.poolOf(value)]--;
    }
  }

  countsWith(others: readonly Value[]): number[] {
    const counts = [...this.counts];
    for (const value of new Set(others)) {
      if (!this.values.has(value)) counts[this.registers.poolOf(value)]++;
    }
    return counts;
  }
}

function mentionedIn({ fn }: Subject, line: Line): readonly Value[] {
  if (line.kind === "label") return line.isContinued ? [] : fn.block(line.block).parameters;
  if (line.kind === "instruction") return valuesOf(fn.instruction(line.instruction).operands);
  return line.kind === "edit" && line.edit.value !== undefined ? [line.edit.value] : [];
}

function accessesOf(edit: Edit): Pick<Step, "read" | "written"> {
  if (edit.kind === "swap") {
    return { read: [edit.first, edit.second], written: [edit.first, edit.second] };
  }
  if (edit.kind === "recompute") return { read: edit.inputs ?? [], written: [edit.to] };
  return { read: "from" in edit ? [edit.from] : [], written: "to" in edit ? [edit.to] : [] };
}

class Tracer {
  private readonly registers: Registers;
  private readonly analysis: OccupancyAnalysis;
  private readonly liveAtTop: Map<Block, Set<Value>>;
  private readonly lines: Map<string, Line>;
  private readonly steps = new Map<Line, Step>();
  private readonly followed: Set<Value>;
  private readonly capacity: number;
  private omitsValues: boolean;

  constructor(
    private readonly subject: Subject,
    private readonly excerpt: Excerpt,
  ) {
    const { fn } = subject;
    const edges = excerpt.blocks.flatMap((block) => fn.block(block).edges);
    const mentioned = [...new Set(excerpt.lines.flatMap((line) => mentionedIn(subject, line)))];
    this.registers = new Registers(subject);
    this.analysis = new OccupancyAnalysis(subject, this.registers);
    this.liveAtTop = liveAtTops(fn, new Set(edges.map((edge) => fn.edge(edge).target)));
    this.lines = new Map(excerpt.lines.map((line) => [line.key, line]));
    this.followed = new Set(mentioned.slice(0, VALUES_MENTIONED));
    this.capacity = this.followed.size + VALUES_PASSING;
    this.omitsValues = mentioned.length > VALUES_MENTIONED;
  }

  run(): Trace {
    const { subject, excerpt, registers } = this;
    for (const block of excerpt.blocks) this.traceBlock(block);
    const nothing = { before: NOWHERE, after: NOWHERE, read: [], written: [] };
    const steps = excerpt.lines.map(
      (line) => this.steps.get(line) ?? { line, ...nothing, pressure: [], across: [], thrown: [] },
    );
    const { omitsValues } = this;
    const { fetchedFrom } = this.analysis;
    return {
      subject,
      excerpt,
      registers,
      values: [...this.followed],
      omitsValues,
      steps,
      fetchedFrom,
    };
  }

  private liveOn(edge: Edge): Value[] {
    const { fn } = this.subject;
    const passed = argumentsOn(fn, edge);
    const atTarget = this.liveAtTop.get(fn.edge(edge).target) as Set<Value>;
    return Array.from(atTarget, (value) => passed.get(value) ?? value);
  }

  private follow(live: LiveSet): void {
    for (const value of live.values) {
      if (this.followed.size < this.capacity) this.followed.add(value);
      else if (!this.followed.has(value)) this.omitsValues = true;
    }
  }

  private point(state: Occupancy, live: LiveSet): Point {
    const values = [...this.followed].filter((value) => live.values.has(value));
    return { occupancy: new Map(state), live: new Set(values) };
  }

  /** A register that an instruction has filled by name is one fewer for the values. */
  private withPhysical(counts: readonly number[], state: Occupancy): number[] {
    const isPhysical = (register: string): boolean | undefined =>
      state.get(register)?.every((holder) => holder === register);
    const { pools } = this.registers;
    return counts.map((count, pool) => count + pools[pool].offered.filter(isPhysical).length);
  }

  /** Traces a line that changes no liveness: a heading, or an edit. */
  private traceLine(key: string, state: Occupancy, live: LiveSet, edit?: Edit): void {
    const line = this.lines.get(key);
    const after = line && this.point(state, live);
    if (edit) this.analysis.undoEdit(state, edit);
    if (!line || !after) return;
    const before = { occupancy: new Map(state), live: after.live };
    const { read, written } = edit ? accessesOf(edit) : { read: [], written: [] };
    const pressure = this.withPhysical(live.counts, state);
    this.steps.set(line, { line, before, after, read, written, pressure, across: [], thrown: [] });
  }

  private traceEdits(owner: string, edits: readonly Edit[], state: Occupancy, live: LiveSet): void {
    for (let index = edits.length - 1; index >= 0; index--) {
      this.traceLine(editKey(owner, index), state, live, edits[index]);
    }
  }

  private traceInstruction(
    instruction: Instruction,
    state: Occupancy,
    live: LiveSet,
    thrown: readonly Value[],
  ): void {
    const { analysis } = this;
    const info = this.subject.fn.instruction(instruction);
    const { operands } = info;
    const line = this.lines.get(instructionKey(instruction));
    const results = valuesOf(operands, isWritten);
    const written = analysis.registersOf(instruction, info, "written");
    const after = line && this.point(state, live);
    const atEnd = live.countsWith([...results, ...valuesOf(operands, ({ late }) => late)]);

    live.delete(results);
    const across = [...live.add(thrown).counts];
    live.add(valuesOf(operands, isRead));
    analysis.undoInstruction(state, instruction, info);
    if (!line || !after) return;

    // Even a result that is never read takes its register for a moment.
    for (const [register, holder] of written) hold(after.occupancy, register, holder);
    const atStart = live.countsWith(valuesOf(operands, ({ early }) => early));
    const late = this.withPhysical(atEnd, after.occupancy);
    this.steps.set(line, {
      line,
      before: this.point(state, live),
      after,
      read: analysis.registersOf(instruction, info, "read").map(([register]) => register),
      written: written.map(([register]) => register),
      pressure: this.withPhysical(atStart, state).map((early, pool) => Math.max(early, late[pool])),
      across,
      thrown,
    });
  }

  private traceEdge(edge: Edge): void {
    const state = this.analysis.atEndOf(edge);
    const live = new LiveSet(this.registers).add(this.liveOn(edge));
    this.traceEdits(edgeKey(edge), this.subject.assignment.editsOn(edge), state, live);
    this.traceLine(edgeKey(edge), state, live);
  }

  private traceBlock(block: Block): void {
    const { fn, assignment } = this.subject;
    const { first, terminator, edges } = fn.block(block);
    const live = new LiveSet(this.registers);
    for (const edge of edges) live.add(this.liveOn(edge));
    const thrown = edges.flatMap((edge) =>
      fn.edge(edge).kind === "exception" ? this.liveOn(edge) : [],
    );
    const state = this.analysis.afterTerminator(block);
    for (let at = terminator; at >= Math.max(first, this.excerpt.first); at--) {
      if (at === Math.min(terminator, this.excerpt.end - 1)) this.follow(live);
      this.traceInstruction(at, state, live, at === terminator ? thrown : []);
      this.traceEdits(instructionKey(at), assignment.editsBefore(at), state, live);
    }
    this.traceLine(labelKey(block), state, live);
    for (const edge of edges) if (this.lines.has(edgeKey(edge))) this.traceEdge(edge);
  }
}

export function traceExcerpt(subject: Subject, excerpt: Excerpt): Trace {
  return new Tracer(subject, excerpt).run();
}
