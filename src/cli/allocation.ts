import { allocate, type AllocateOptions } from "../allocate";
import { OPTION_NAMES } from "../allocators/options";
import { check } from "../check/check";
import type { Allocation } from "../ir/allocation";
import type { IrFunction } from "../ir/function";
import type { Input, InputFlags } from "./input";
import { endProgress, showProgress } from "./progress";

/** The flags of every command that allocates. */
export interface AllocationFlags extends InputFlags, AllocateOptions {
  readonly check?: boolean;
}

const LONG_FUNCTION = 200_000;

/** The flags that are options of `allocate`. */
export function optionsOf(flags: AllocateOptions): AllocateOptions {
  return Object.fromEntries(Object.entries(flags).filter(([key]) => OPTION_NAMES.includes(key)));
}

/** Allocates every function of a file. The time leaves out checking. */
export function allocateAll(
  { document, machine }: Input,
  flags: AllocationFlags,
  profile?: ReadonlyMap<IrFunction, readonly number[]>,
): { allocations: Allocation[]; allocateMs: number } {
  const { functions } = document;
  const options = optionsOf(flags);
  const each = <Result>(
    doing: string,
    action: (fn: IrFunction, index: number) => Result,
  ): Result[] =>
    functions.map(({ fn }, index) => {
      showProgress(
        () => `${doing} ${index + 1} of ${functions.length}: ${fn.name}`,
        fn.instructionCount >= LONG_FUNCTION,
      );
      return action(fn, index);
    });
  const start = performance.now();
  const allocations = each("allocating", (fn) =>
    allocate(fn, machine, profile?.has(fn) ? { ...options, edgeCounts: profile.get(fn) } : options),
  );
  const allocateMs = performance.now() - start;
  if (flags.check) each("checking", (fn, index) => check(fn, machine, allocations[index]));
  endProgress();
  return { allocations, allocateMs };
}
