// Liveness for the pictures. Values are followed backward from their reads, 32 at a time in the
// bits of a word. Only the blocks asked about keep a set, so there is no table of blocks by values.

import type { IrFunction } from "../ir/function";
import type { Block, Edge, EdgeInfo, Value } from "../ir/model";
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

const BATCH = 32;

function members(batch: readonly Value[], bits: number): Value[] {
  return batch.filter((_, bit) => (bits >>> bit) & 1);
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

/** Gives the blocks latest first, so that bits which go the same way travel together. */
class BlockQueue {
  private readonly heap: Block[] = [];

  constructor(private readonly position: Int32Array) {}

  push(block: Block): void {
    const { heap, position } = this;
    let at = heap.length;
    for (; at > 0 && position[heap[(at - 1) >> 1]] < position[block]; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
    }
    heap[at] = block;
  }

  pop(): Block | undefined {
    const { heap, position } = this;
    if (heap.length <= 1) return heap.pop();
    const [latest, moved] = [heap[0], heap.pop() as Block];
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && position[heap[child + 1]] > position[heap[child]]) child++;
      if (position[heap[child]] < position[moved]) break;
      heap[at] = heap[child];
    }
    heap[at] = moved;
    return latest;
  }
}

class Solver {
  private readonly mentions: Mentions[];
  private readonly incoming: Edge[][];
  private readonly edges: EdgeInfo[];
  /** By edge: the arguments whose parameters are not yet known to be live. */
  private readonly unpassed: Map<Value, Value>[];
  private readonly unfollowed: Set<Value>;
  private readonly queue: BlockQueue;
  // By block, with a bit for each value of the batch.
  private readonly reached: Int32Array;
  private readonly pending: Int32Array;
  private readonly written: Int32Array;
  private readonly writtenLast: Int32Array;
  private readonly received: Int32Array;

  constructor(fn: IrFunction) {
    const byBlock = (): Int32Array => new Int32Array(fn.blockCount);
    this.mentions = findMentions(fn);
    this.incoming = incomingEdges(fn);
    this.edges = Array.from({ length: fn.edgeCount }, (_, edge) => fn.edge(edge));
    this.unpassed = this.edges.map((_, edge) => argumentsOn(fn, edge));
    this.unfollowed = new Set(this.mentions.keys());
    this.queue = new BlockQueue(byBlock().map((_, block) => fn.block(block).first));
    this.reached = byBlock();
    this.pending = byBlock();
    this.written = byBlock();
    this.writtenLast = byBlock();
    this.received = byBlock();
  }

  solve(live: ReadonlyMap<Block, Set<Value>>): void {
    const { unfollowed } = this;
    let batch: Value[] = [];
    // Following a parameter adds its arguments to the set again.
    for (const value of unfollowed) {
      unfollowed.delete(value);
      if (batch.push(value) < BATCH && unfollowed.size > 0) continue;
      for (const block of this.follow(batch)) {
        const set = live.get(block);
        if (set) for (const each of members(batch, this.reached[block])) set.add(each);
        this.reached[block] = 0;
      }
      batch = [];
    }
  }

  /** Returns the blocks at whose tops any of the batch is live. */
  private follow(batch: readonly Value[]): Block[] {
    const { queue, reached, pending, received } = this;
    const visited = [];
    this.toggleMentions(batch);
    batch.forEach((value, bit) => {
      for (const block of this.mentions[value].exposedIn.splice(0)) this.reach(block, 1 << bit);
      for (const edge of this.mentions[value].passedOn.splice(0)) this.cross(edge, 1 << bit);
    });
    for (let block = queue.pop(); block !== undefined; block = queue.pop()) {
      const bits = pending[block];
      if (reached[block] === 0) visited.push(block);
      reached[block] |= bits;
      pending[block] = 0;
      for (const edge of this.incoming[block]) {
        this.cross(edge, bits & ~received[block]);
        if (bits & received[block]) this.pass(edge, members(batch, bits & received[block]));
      }
    }
    this.toggleMentions(batch);
    return visited;
  }

  private toggleMentions(batch: readonly Value[]): void {
    batch.forEach((value, bit) => {
      const { writtenIn, writtenLastIn, parameterOf } = this.mentions[value];
      for (const block of writtenIn) this.written[block] ^= 1 << bit;
      for (const block of writtenLastIn) this.writtenLast[block] ^= 1 << bit;
      for (const block of parameterOf) this.received[block] ^= 1 << bit;
    });
  }

  private reach(block: Block, bits: number): void {
    const fresh = bits & ~this.reached[block];
    if (fresh !== 0 && this.pending[block] === 0) this.queue.push(block);
    this.pending[block] |= fresh;
  }

  private cross(edge: Edge, bits: number): void {
    const { source, kind } = this.edges[edge];
    const unwritten = kind === "exception" ? this.writtenLast[source] : 0;
    this.reach(source, bits & (~this.written[source] | unwritten));
  }

  private pass(edge: Edge, parameters: readonly Value[]): void {
    for (const parameter of parameters) {
      const argument = this.unpassed[edge].get(parameter);
      if (argument === undefined) continue;
      this.unpassed[edge].delete(parameter);
      this.mentions[argument].passedOn.push(edge);
      this.unfollowed.add(argument);
    }
  }
}

/**
 * The values that are live at the top of some blocks, once their parameters are bound.
 * An argument is read only if its parameter is live.
 */
export function liveAtTops(fn: IrFunction, wanted: Iterable<Block>): Map<Block, Set<Value>> {
  const live = new Map(Array.from(wanted, (block) => [block, new Set<Value>()]));
  if (live.size > 0) new Solver(fn).solve(live);
  return live;
}
