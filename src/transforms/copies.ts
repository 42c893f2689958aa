// A control-flow graph in which blocks can be copied and edges redirected, within a budget.
// A copy has the values of its original, so any copy of a block can stand in for any other.

import { NONE } from "../../assembly/encoding";
import { invalidOption } from "../errors";
import { IrFunction } from "../ir/function";
import type { Block } from "../ir/model";
import { FreshNames } from "../support/fresh-names";
import { analyzeFlow } from "./flow";
import { builderLike } from "./rebuild";

const DEFAULT_GROWTH = 4;
const LEAST_DEFAULT_BUDGET = 2000;
const GREATEST_ADDITION = 2 ** 22;

export interface GrowthOptions {
  /**
   * The result has at most this many times the instructions and edges of the input.
   * By default it has at most four times as many, or 2,000 if that is more.
   */
  readonly maxGrowth?: number;
}

export function checkLimits(limits: Readonly<Record<string, number | undefined>>): void {
  for (const [name, limit] of Object.entries(limits)) {
    if (limit === undefined || limit === Infinity || (Number.isInteger(limit) && limit > 0))
      continue;
    throw invalidOption(`${name} must be a whole number above zero, not ${limit}`);
  }
}

/** The function's own blocks keep their numbers, and copies get the next ones. */
export class BlockCopies {
  /** By block: the function's block that it is a copy of, or is. */
  readonly origin: Block[] = [];
  /** By block: the targets of its edges, in the order of its origin's. */
  readonly targets: Block[][] = [];
  readonly predecessorCount: number[];
  /** The instructions and edges that may still be added. */
  room: number;
  private readonly nextInLayout: Block[] = [];
  private readonly firstInLayout: Block;
  private lastInLayout: Block;

  constructor(
    private readonly fn: IrFunction,
    { maxGrowth }: GrowthOptions,
  ) {
    if (maxGrowth !== undefined && !(maxGrowth >= 1)) {
      throw invalidOption(`maxGrowth must be at least 1, not ${maxGrowth}`);
    }
    const size = fn.instructionCount + fn.edgeCount;
    const budget = maxGrowth
      ? size * maxGrowth
      : Math.max(size * DEFAULT_GROWTH, LEAST_DEFAULT_BUDGET);
    this.room = Math.min(Math.floor(budget) - size, GREATEST_ADDITION);

    const { firstEdge, edgeEnd, edgeTarget, incomingStart } = fn.flat;
    for (let block = 0; block < fn.blockCount; block++) {
      this.origin.push(block);
      this.targets.push([...edgeTarget.subarray(firstEdge[block], edgeEnd[block])]);
      this.nextInLayout.push(NONE);
    }
    this.predecessorCount = this.origin.map(
      (block) => incomingStart[block + 1] - incomingStart[block],
    );
    const layout = fn.blocksInLayout();
    layout.forEach((block, position) => (this.nextInLayout[block] = layout[position + 1] ?? NONE));
    this.firstInLayout = layout[0];
    this.lastInLayout = layout[layout.length - 1];
  }

  instructionCount(block: Block): number {
    const { terminator, firstInstruction } = this.fn.flat;
    return terminator[this.origin[block]] - firstInstruction[this.origin[block]] + 1;
  }

  /** What a copy of the block takes from `room`. */
  size(block: Block): number {
    return this.instructionCount(block) + this.targets[block].length;
  }

  edgeKind(block: Block, index: number): number {
    const { edgeKind, firstEdge } = this.fn.flat;
    return edgeKind[firstEdge[this.origin[block]] + index];
  }

  /** A new block with the same code and targets, to which no edge leads yet. */
  copy(block: Block, placedAfter: Block = this.lastInLayout): Block {
    const copy = this.origin.push(this.origin[block]) - 1;
    this.room -= this.size(block);
    this.targets.push([...this.targets[block]]);
    this.predecessorCount.push(0);
    for (const target of this.targets[block]) this.predecessorCount[target]++;
    this.nextInLayout.push(this.nextInLayout[placedAfter]);
    this.nextInLayout[placedAfter] = copy;
    if (placedAfter === this.lastInLayout) this.lastInLayout = copy;
    return copy;
  }

  redirect(block: Block, index: number, target: Block): void {
    this.predecessorCount[this.targets[block][index]]--;
    this.predecessorCount[target]++;
    this.targets[block][index] = target;
  }

  build(): IrFunction {
    const { fn, origin } = this;
    if (origin.length === fn.blockCount) return fn;
    const builder = builderLike(fn);
    const names = new FreshNames(
      origin.slice(0, fn.blockCount).map((block) => fn.block(block).name),
    );
    origin.forEach((original, block) => {
      const { parameters, name } = fn.block(original);
      builder.block(parameters, block === original ? name : names.take(name));
    });
    for (let block = this.firstInLayout; block !== NONE; block = this.nextInLayout[block]) {
      const { first, terminator, edges } = fn.block(origin[block]);
      const successors = edges.map((edge, index) => ({
        ...fn.edge(edge),
        target: this.targets[block][index],
      }));
      builder.begin(block);
      for (let instruction = first; instruction <= terminator; instruction++) {
        const info = fn.instruction(instruction);
        if (instruction < terminator) builder.emit(info.opcode, info.operands, info);
        else builder.end(info.opcode, info.operands, successors, info);
      }
    }
    return shareWeights(builder.build(), origin);
  }
}

/**
 * Divides each edge's weight among its copies by how often each is expected to run. Every branch
 * keeps its odds, and weights that are counts from a profile still add up at every block.
 */
function shareWeights(fn: IrFunction, origin: readonly Block[]): IrFunction {
  const { flat } = fn;
  if (flat.tables.edgeWeights.every((weight) => weight === NONE)) return fn;
  const { frequency } = analyzeFlow(fn);
  const total = new Float64Array(origin.length);
  origin.forEach((original, block) => (total[original] += frequency[block]));
  const edgeWeights = flat.tables.edgeWeights.map((weight, edge) => {
    const block = flat.edgeSource[edge];
    if (weight === NONE) return weight;
    // Where no copy is expected to run, the original keeps it all.
    if (total[origin[block]] === 0) return origin[block] === block ? weight : 0;
    return weight * (frequency[block] / total[origin[block]]);
  });
  return new IrFunction(fn.name, fn.reserved, { ...flat, tables: { ...flat.tables, edgeWeights } });
}
