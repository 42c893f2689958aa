import { allocate, type AllocateOptions } from "../allocate";
import { check } from "../check/check";
import type { Allocation } from "../ir/allocation";
import type { IrFunction } from "../ir/function";
import type { Input, InputFlags } from "./input";
import { endProgress, showProgress } from "./progress";

/** The flags of every command that allocates. */
export interface AllocationFlags extends InputFlags, AllocateOptions {
  readonly check?: boolean;
}

/** Allocates every function of a file. The time includes loading the backend, but no checking. */
export function allocateAll(
  { document, machine }: Input,
  flags: AllocationFlags,
  profile?: ReadonlyMap<IrFunction, readonly number[]>,
): { allocations: Allocation[]; allocateMs: number } {
  const { functions } = document;
  const each = <Result>(
    doing: string,
    action: (fn: IrFunction, index: number) => Result,
  ): Result[] =>
    functions.map(({ fn }, index) => {
      showProgress(() => `${doing} ${index + 1} of ${functions.length}: ${fn.name}`);
      return action(fn, index);
    });
  const start = performance.now();
  const allocations = each("allocating", (fn) =>
    allocate(fn, machine, profile?.has(fn) ? { ...flags, edgeCounts: profile.get(fn) } : flags),
  );
  const allocateMs = performance.now() - start;
  if (flags.check) each("checking", (fn, index) => check(fn, machine, allocations[index]));
  endProgress();
  return { allocations, allocateMs };
}
