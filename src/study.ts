// Runs allocators for the pictures of src/report/. The playground and `treealloc view` share it.

import { allocate, allocateInParts, type AllocateOptions } from "./allocate";
import { listAllocators, treesOf } from "./allocators/presets";
import { TreeallocError } from "./errors";
import { fillTemplate } from "./formats/asm/template";
import type { FormatName } from "./formats/detect";
import type { Allocation, BackendName } from "./ir/allocation";
import type { IrFunction } from "./ir/function";
import { machineInParts } from "./ir/wide";
import type { ComparisonRow } from "./report/comparison";
import type { Notation, Subject } from "./report/subject";
import { addUp } from "./report/totals";
import type { Machine } from "./targets/machine";
import { inspectFlow } from "./trees/inspect";

export interface Study extends Subject {
  readonly assignment: Allocation;
}

/** A run shorter than this is mostly the compiling of the allocator, so it is repeated. */
const COLD_RUN_MS = 100;

const ATT_SYNTAX: Notation = {
  valuePrefix: "",
  registerPrefix: "%",
  operands(info) {
    if (info.copy) return [1, ", ", 0];
    const pieces = fillTemplate(info, 0, (operand) => `\n${operand}\n`).split("\n");
    return pieces.flatMap((piece, index) => (index % 2 === 1 ? Number(piece) : piece || []));
  },
};

/** Assembly is shown as it was written, since its literals are templates for the printer. */
export function notationOf(format: FormatName): Notation | undefined {
  return format === "asm" ? ATT_SYNTAX : undefined;
}

/** A pair or a quad is studied as its parts, `%x.0` and so on, which live and die on their own. */
export function study(fn: IrFunction, machine: Machine, options: AllocateOptions = {}): Study {
  const { allocation: assignment, wide } = allocateInParts(fn, machine, options);
  if (wide) [fn, machine] = [wide.inParts, machineInParts(machine)];
  const trees = treesOf(options.allocator ?? "tree", options);
  return { fn, machine, assignment, ...inspectFlow(fn, machine, trees) };
}

/** Gives a row for each allocator as soon as it has run. */
export function* compareAllocators(
  fn: IrFunction,
  machine: Machine,
  backend?: BackendName,
): Generator<ComparisonRow> {
  for (const { name: allocator, summary } of listAllocators()) {
    const run = (): ComparisonRow & { ms: number } => {
      const start = performance.now();
      const allocation = allocate(fn, machine, { allocator, backend });
      const ms = performance.now() - start;
      return { allocator, summary, totals: addUp([allocation]), ms };
    };
    try {
      const first = run();
      yield first.ms < COLD_RUN_MS ? run() : first;
    } catch (error) {
      if (!(error instanceof TreeallocError)) throw error;
      yield { allocator, summary, refusal: error.message };
    }
  }
}
