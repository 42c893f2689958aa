// The one driver of the allocators that work on ranges: build, colour, spill, until all have a
// colour. assembly/ranges/spill.ts says why the rounds end.

import * as encoding from "../../../assembly/encoding";
import { expectSuccess, type Job } from "../../backend/job";
import { TreeallocError } from "../../errors";
import type { Allocator, Placer } from "../allocator";
import { type LocalKind, localPass } from "../local/local-pass";
import { colourNodes } from "./colouring";
import type { GraphOptions } from "./options";

const MEMORY_LIMIT_BYTES = 2 ** 30;

const SPILLING = {
  everywhere: encoding.SPILL_EVERYWHERE,
  deaths: encoding.SPILL_AT_DEATHS,
  regions: encoding.SPILL_REGIONS,
  blocks: encoding.SPILL_SPLIT_BLOCKS,
};
const RECOMPUTING = {
  none: encoding.RECOMPUTE_NOTHING,
  constants: encoding.RECOMPUTE_CONSTANTS,
  expressions: encoding.RECOMPUTE_EXPRESSIONS,
};
const SLOTS = {
  extents: encoding.SLOTS_BY_EXTENT,
  colouring: encoding.SLOTS_COLOURED,
  coalescing: encoding.SLOTS_COALESCED,
};

export function refuseIfTooLarge({ fn, backend }: Job, hasEdges: boolean): void {
  const bytes = backend.kernels.bytesNeeded(Number(hasEdges));
  if (bytes <= MEMORY_LIMIT_BYTES) return;
  const message =
    `function ${fn.name}: its ${hasEdges ? "interference graph" : "live ranges"} would take about ` +
    `${(bytes / 2 ** 30).toFixed(1)} GiB, and the limit is 1 GiB; the allocator "tree" needs no graph`;
  throw new TreeallocError("too-large", message, { function: fn.name });
}

class GraphPlacer implements Placer {
  readonly graph = { nodes: 0, edges: 0, rounds: 0, localValues: 0 };

  constructor(
    private readonly job: Job,
    private readonly options: GraphOptions,
    private readonly local: LocalKind | "none",
    private readonly firstPrivateValue: number,
  ) {}

  placeBank(): void {
    const { options, graph } = this;
    const { fn, backend } = this.job;
    const { kernels } = backend;
    const hasEdges = options.colouring !== "intervals";
    refuseIfTooLarge(this.job, hasEdges);
    // The classic linear scan knows variables, and not their webs.
    const status = kernels.formRanges(Number(hasEdges), RECOMPUTING[options.rematerialization]);
    expectSuccess(backend, fn, status);
    const locals = this.local === "none" ? undefined : localPass(kernels, this.local);
    graph.localValues += locals?.count ?? 0;

    for (let round = 0, uncoloured = 1; uncoloured > 0; round++) {
      const localsMoved = locals?.place() ?? false;
      const nodes = kernels.buildGraph(
        Number(hasEdges),
        Number(options.incremental && !localsMoved),
      );
      graph.rounds++;
      if (round === 0) graph.nodes += nodes;
      if (round === 0 && hasEdges) graph.edges += kernels.graphEdgeCount();
      colourNodes(kernels, options);
      uncoloured = kernels.spillRanges(SPILLING[options.spilling], Number(options.splitWebs));
      if (uncoloured < 0) expectSuccess(backend, fn, -uncoloured);
    }
    kernels.placeRanges(
      Number(options.removeDeadStores),
      SLOTS[options.slots],
      this.firstPrivateValue,
    );
  }
}

export function graphAllocator(options: GraphOptions, local: LocalKind | "none"): Allocator {
  return {
    placesTuples: local === "none" && options.colouring !== "intervals",
    begin: (job, firstPrivateValue) => new GraphPlacer(job, options, local, firstPrivateValue),
  };
}
