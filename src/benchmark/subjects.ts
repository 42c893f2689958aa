// What the benchmark times. A kernel's subject first brings the backend to where that kernel runs.

import * as encoding from "../../assembly/encoding";
import { allocate } from "../allocate";
import type { AllocatorName } from "../allocators/presets";
import { type Backend, readOutput } from "../backend/backend";
import { analyzeBank, beginJob, type Job } from "../backend/job";
import { refuseIfTooLarge } from "../allocators/graph/graph-allocator";
import type { Allocation } from "../ir/allocation";
import type { IrFunction } from "../ir/function";
import { bankMachine } from "../targets/banks";
import { x86_64 } from "../targets/x86";
import { formForest } from "../trees/forest";
import { wideFunction } from "./typical";

export interface Trial {
  /** The part that is timed. */
  run(): void;
  /** A digest of what `run` computed. */
  digest(): number;
}

export interface Subject {
  readonly kind: "kernel" | "allocator" | "crossing";
  /** Writes its function. That is the typical one by default. */
  readonly write?: (instructions: number) => IrFunction;
  prepare(fn: IrFunction, backend: Backend): Trial;
}

function hash(numbers: Iterable<number>, seed = 0): number {
  let digest = seed;
  for (const number of numbers) digest = (Math.imul(digest, 31) + number) | 0;
  return digest;
}

function hashText(text: string, seed: number): number {
  return hash(
    Array.from(text, (character) => character.charCodeAt(0)),
    seed,
  );
}

function digestAllocation(fn: IrFunction, allocation: Allocation): number {
  let digest = 0;
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const locations = fn
      .instruction(instruction)
      .operands.map((_, index) => allocation.location(instruction, index));
    digest = hashText(JSON.stringify([locations, allocation.editsBefore(instruction)]), digest);
  }
  for (let edge = 0; edge < fn.edgeCount; edge++)
    digest = hashText(JSON.stringify(allocation.editsOn(edge)), digest);
  return digest;
}

function analyzed(fn: IrFunction, backend: Backend): Job {
  const job = beginJob(fn, bankMachine(x86_64), backend);
  analyzeBank(backend, fn, job.binding.banks[0]);
  return job;
}

/** A kernel that needs the interference graph. Its result is judged by the colours that follow. */
function onGraph(run: (kernels: Backend["kernels"]) => void, colour?: typeof run): Subject {
  return {
    kind: "kernel",
    prepare(fn, backend) {
      const { kernels } = backend;
      refuseIfTooLarge(analyzed(fn, backend), true);
      kernels.formRanges(1, encoding.RECOMPUTE_CONSTANTS);
      kernels.buildGraph(1, 0);
      kernels.beginSelection(encoding.BIAS_NONE);
      return {
        run: () => run(kernels),
        digest() {
          colour?.(kernels);
          return hash(readOutput(backend, encoding.OUTPUT_COLOURS), kernels.graphEdgeCount());
        },
      };
    },
  };
}

function endToEnd(allocator: AllocatorName): Subject {
  return {
    kind: "allocator",
    prepare(fn, { name }) {
      let allocation: Allocation;
      return {
        run: () => void (allocation = allocate(fn, x86_64, { allocator, backend: name })),
        digest: () => digestAllocation(fn, allocation),
      };
    },
  };
}

const LIVENESS: Subject = {
  kind: "kernel",
  prepare(fn, backend) {
    analyzed(fn, backend);
    return {
      run: () => backend.kernels.solveLiveness(),
      digest: () => hash(readOutput(backend, encoding.OUTPUT_LIVE_COUNTS)),
    };
  },
};

export const SUBJECTS: Readonly<Record<string, Subject>> = {
  /** Copies the function into the backend, with no work on it. JavaScript copies nothing. */
  crossing: {
    kind: "crossing",
    prepare(fn, backend) {
      let words = fn.flat.words;
      backend.reset();
      return {
        run: () => void (words = backend.read(backend.ints(fn.flat.words))),
        digest: () => hash(words),
      };
    },
  },
  liveness: LIVENESS,
  "liveness-wide": { ...LIVENESS, write: wideFunction },
  interference: onGraph(
    (kernels) => kernels.rebuildEdges(),
    (kernels) => kernels.colourBySaturation(),
  ),
  mcs: onGraph(
    (kernels) => kernels.searchByCardinality(),
    (kernels) => kernels.colourInSearchOrder(),
  ),
  "simplify-select": onGraph((kernels) => {
    kernels.simplifyGraph(encoding.SPILL_BY_DEGREE, 0);
    kernels.selectColours(1, 0);
  }),
  dsatur: onGraph((kernels) => kernels.colourBySaturation()),
  "tree-scan": {
    kind: "kernel",
    prepare(fn, backend) {
      const forest = formForest(fn.flat, analyzed(fn, backend).flow, "spanning");
      const [parents, order] = [backend.ints(forest.parent), backend.ints(forest.scanOrder)];
      return {
        run: () => void backend.kernels.scanTrees(parents, order, 1),
        digest() {
          backend.kernels.finishBank(0, 0, fn.valueCount);
          return hash(readOutput(backend, encoding.OUTPUT_TRANSFERS));
        },
      };
    },
  },
  tree: endToEnd("tree"),
  briggs: endToEnd("briggs"),
  chordal: endToEnd("chordal"),
  supertrace: endToEnd("supertrace"),
};
