// Thompson's loop unrolling (Figure 6-1), from the innermost loop outward. The copies of the body
// form a ring: the back edges of each lead to the head of the next. Every copy keeps its exits, so
// the number of trips need not be known.

import { INDIRECT_EDGE, NONE } from "../../assembly/encoding";
import type { IrFunction } from "../ir/function";
import type { Block } from "../ir/model";
import { BlockCopies, checkLimits, type GrowthOptions } from "./copies";
import { analyzeFlow } from "./flow";
import { expectFunction } from "./rebuild";

/** The limits within which `unrollLoops` copies. */
export interface UnrollOptions extends GrowthOptions {
  /** How many bodies each loop ends with. Two by default, unless another limit is given. */
  readonly count?: number;
  /** Add no body that would give the loop more instructions than this. */
  readonly maxInstructions?: number;
  /** Add no body that would give the loop more blocks than this. */
  readonly maxBlocks?: number;
}

class Loop {
  /** The blocks that are in no inner loop, and all that unrolling this loop has added. */
  readonly own: Block[] = [];
  readonly inner: Loop[] = [];
  // These cover the inner loops too.
  blocks = 0;
  instructions = 0;
  size = 0;
  /** The targets of an indirect jump are addresses in data, which cannot lead into a copy. */
  jumpsIndirectly = false;

  add(graph: BlockCopies, block: Block): void {
    this.own.push(block);
    this.blocks++;
    this.instructions += graph.instructionCount(block);
    this.size += graph.size(block);
    this.jumpsIndirectly ||= graph.targets[block].some(
      (_, index) => graph.edgeKind(block, index) === INDIRECT_EDGE,
    );
  }

  nest(loop: Loop): void {
    this.inner.push(loop);
    this.blocks += loop.blocks;
    this.instructions += loop.instructions;
    this.size += loop.size;
    this.jumpsIndirectly ||= loop.jumpsIndirectly;
  }

  members(): Block[] {
    const loops: Loop[] = [this];
    for (const loop of loops) for (const inner of loop.inner) loops.push(inner);
    return loops.flatMap(({ own }) => own);
  }
}

function unroll(
  graph: BlockCopies,
  loop: Loop,
  header: Block,
  count: number,
  positionOf: Int32Array,
): void {
  // The originals come in the order of the layout, so that what fell through still can.
  const position = (block: Block): number => positionOf[block] ?? block;
  const members = loop.members().sort((first, second) => position(first) - position(second));
  const bodies = Array.from(
    { length: count },
    (_, body) => new Map(members.map((block) => [block, body === 0 ? block : graph.copy(block)])),
  );
  bodies.forEach((body, number) => {
    const nextHeader = bodies[(number + 1) % count].get(header) as Block;
    for (const block of body.values()) {
      graph.targets[block].forEach((target, index) => {
        graph.redirect(block, index, target === header ? nextHeader : (body.get(target) ?? target));
      });
      if (number > 0) loop.add(graph, block);
    }
  });
}

/** Repeats the body of each loop as often as all the limits allow. */
export function unrollLoops(fn: IrFunction, options: UnrollOptions = {}): IrFunction {
  expectFunction(fn);
  const { maxInstructions = Infinity, maxBlocks = Infinity } = options;
  const count = options.count ?? ((options.maxInstructions ?? options.maxBlocks) ? Infinity : 2);
  checkLimits({ count, maxInstructions, maxBlocks });
  const graph = new BlockCopies(fn, options);
  const { order, loopHeader, enclosingLoop } = analyzeFlow(fn);
  const positionOf = new Int32Array(fn.blockCount);
  fn.blocksInLayout().forEach((block, position) => (positionOf[block] = position));

  const headers = order.filter((block) => loopHeader[block] === block).reverse();
  const loops = new Map(Array.from(headers, (header) => [header, new Loop()]));
  for (const block of order) loops.get(loopHeader[block])?.add(graph, block);
  for (const [header, loop] of loops) {
    const bodies = Math.floor(
      Math.min(
        count,
        maxInstructions / loop.instructions,
        maxBlocks / loop.blocks,
        1 + graph.room / loop.size,
      ),
    );
    if (bodies > 1 && !loop.jumpsIndirectly) unroll(graph, loop, header, bodies, positionOf);
    if (enclosingLoop[header] !== NONE) loops.get(enclosingLoop[header])?.nest(loop);
  }
  return graph.build();
}
