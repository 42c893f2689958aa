import { allocate, type AllocateOptions } from "../allocate";
import { check } from "../check/check";
import type { Allocation } from "../ir/allocation";
import type { Input, InputFlags } from "./input";

/** The flags of every command that allocates. */
export interface AllocationFlags extends InputFlags, AllocateOptions {
  readonly check?: boolean;
}

/** Allocates every function of a file. The time includes loading the backend, but no checking. */
export function allocateAll(
  { document, machine }: Input,
  flags: AllocationFlags,
): { allocations: Allocation[]; allocateMs: number } {
  const start = performance.now();
  const allocations = document.functions.map(({ fn }) => allocate(fn, machine, flags));
  const allocateMs = performance.now() - start;
  if (flags.check)
    document.functions.forEach(({ fn }, index) => check(fn, machine, allocations[index]));
  return { allocations, allocateMs };
}
