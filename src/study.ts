// Runs allocators for the pictures of src/report/. The playground and `treealloc view` share it.

import { allocate, type AllocateOptions } from "./allocate";
import { listAllocators, treesOf } from "./allocators/presets";
import { TreeallocError } from "./errors";
import type { Allocation, BackendName } from "./ir/allocation";
import type { IrFunction } from "./ir/function";
import type { ComparisonRow } from "./report/comparison";
import type { Subject } from "./report/subject";
import { addUp } from "./report/totals";
import type { Machine } from "./targets/machine";
import { inspectFlow } from "./trees/inspect";

export interface Study extends Subject {
  readonly assignment: Allocation;
}

/** A run shorter than this is mostly the compiling of the allocator, so it is repeated. */
const COLD_RUN_MS = 100;

export function study(fn: IrFunction, machine: Machine, options: AllocateOptions = {}): Study {
  const assignment = allocate(fn, machine, options);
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
