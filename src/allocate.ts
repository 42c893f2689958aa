// The way through: bind, analyse, place each bank, rewrite.

import { OUTPUT_LIVE_ACROSS } from "../assembly/encoding";
import type { Allocator } from "./allocators/allocator";
import type { AllocatorOptions } from "./allocators/options";
import { type AllocatorName, configureAllocator } from "./allocators/presets";

import { type Backend, readOutput, withinMemory } from "./backend/backend";
import { analyzeBank, beginJob, type Job } from "./backend/job";
import { selectBackend } from "./backend/select";
import { invalidOption, TreeallocError } from "./errors";
import type { Allocation, BackendName } from "./ir/allocation";
import { validateForAllocation } from "./ir/bind";

import { expectFunction, IrFunction } from "./ir/function";
import type { Value } from "./ir/model";
import { hasWideValues, machineInParts, WideFunction } from "./ir/wide";
import { isolate } from "./rewrite/isolate";

import { rejoin, restateError } from "./rewrite/rejoin";
import { Rewriter } from "./rewrite/rewriter";

import { type BankedMachine, bankMachine } from "./targets/banks";
import type { Machine } from "./targets/machine";

/** The allocator's name is a preset of the other options, and they override it. */
export interface AllocateOptions extends AllocatorOptions {
  /** `tree` by default. */
  readonly allocator?: AllocatorName;
  /** By default `wasm`, or `js` where Wasm with SIMD cannot run. Both backends give the same result. */
  readonly backend?: BackendName;
  /** How often each edge was taken, as `interpret` reports it. They replace all weights and estimates. */
  readonly edgeCounts?: readonly number[];
}

function placeAndRewrite(
  fn: IrFunction,
  target: BankedMachine,
  backend: Backend,
  allocator: Allocator,
  firstPrivateValue: Value,
): Allocation {
  const job = beginJob(fn, target, backend);
  const placer = allocator.begin(job, firstPrivateValue);
  const rewriter = new Rewriter(job, target, firstPrivateValue);
  for (const bank of job.binding.banks) {
    try {
      analyzeBank(backend, fn, bank, allocator.joinsValues);
      placer.placeBank();
    } catch (error) {
      const isTight = error instanceof TreeallocError && error.code === "unsatisfiable";
      if (!isTight || !allocator.joinsValues) throw error;
      // Joining puts both ends of a copy in one place, and there may be none that suits both.
      analyzeBank(backend, fn, bank);
      placer.placeBank();
    }
    rewriter.addBank(bank);
  }
  return rewriter.finish(placer.graph);
}

function liveAcrossSecondReturns({ fn, backend, binding }: Job): number[] {
  return binding.banks.flatMap((bank) => {
    analyzeBank(backend, fn, bank);
    return Array.from(readOutput(backend, OUTPUT_LIVE_ACROSS));
  });
}

function allocateScalars(
  fn: IrFunction,
  target: BankedMachine,
  backend: Backend,
  allocator: Allocator,
): Allocation {
  if (!fn.flat.tables.needsIsolation) {
    return placeAndRewrite(fn, target, backend, allocator, fn.valueCount);
  }

  const job = beginJob(fn, target, backend);
  const isolated = isolate(fn, liveAcrossSecondReturns(job));
  try {
    const inner = placeAndRewrite(
      isolated.fn,
      target,
      backend,
      allocator,
      isolated.firstPrivateValue,
    );
    return rejoin(
      fn,
      isolated,
      inner,
      (value) => job.binding.classes[fn.flat.valueClass[value]].size,
    );
  } catch (error) {
    throw restateError(error, fn, isolated);
  }
}

function weighedBy(fn: IrFunction, counts: readonly number[]): IrFunction {
  if (counts.length !== fn.edgeCount || !counts.every((count) => count >= 0 && count < Infinity)) {
    const cause = `edgeCounts needs a count for each of its ${fn.edgeCount} edges`;
    throw invalidOption(`function ${fn.name}: ${cause}`, { function: fn.name });
  }
  const tables = { ...fn.flat.tables, edgeWeights: Float64Array.from(counts) };
  return new IrFunction(fn.name, fn.reserved, { ...fn.flat, tables });
}

/** If the function has pairs or quads, the allocation is that of `wide.inParts`. */
export function allocateInParts(
  fn: IrFunction,
  machine: Machine,
  options: AllocateOptions,
): { allocation: Allocation; wide?: WideFunction } {
  expectFunction(fn, "allocate takes");
  if (options.edgeCounts) fn = weighedBy(fn, options.edgeCounts);
  const allocator = configureAllocator(options.allocator ?? "tree", options);
  const banked = bankMachine(machine);
  const inParts = machineInParts(machine);
  const target = inParts === machine ? banked : bankMachine(inParts);
  const backend = selectBackend(options.backend);
  const place = (scalars: IrFunction): Allocation => {
    try {
      return withinMemory(backend, () => allocateScalars(scalars, target, backend, allocator));
    } catch (error) {
      // A broken rule is the cause to report, even if another bank failed before it was met.
      validateForAllocation(scalars, inParts);
      throw error;
    }
  };
  if (!hasWideValues(fn, machine)) return { allocation: place(fn) };

  const wide = new WideFunction(fn, machine);
  if (!allocator.placesTuples) {
    const cause = `${options.allocator ?? "tree"} cannot place register pairs or quads, but "webs" can`;
    throw new TreeallocError("unsupported", `function ${fn.name}: ${cause}`, { function: fn.name });
  }
  return { allocation: place(wide.inParts), wide };
}

/**
 * Gives every operand of a function a register or a stack slot.
 * It is synchronous and deterministic, and leaves its input unchanged.
 */
export function allocate(
  fn: IrFunction,
  machine: Machine,
  options: AllocateOptions = {},
): Allocation {
  const { allocation, wide } = allocateInParts(fn, machine, options);
  return wide ? wide.gather(allocation) : allocation;
}
