import { type AllocatorName, listAllocators } from "../allocators/presets";
import { type ErrorCode, TreeallocError } from "../errors";
import { formatTable } from "../report/table";
import { addUp } from "../report/totals";
import { allocateAll, type AllocationFlags } from "./allocation";
import { expectSeparate } from "./destinations";
import { type Input, inputPaths, withInput } from "./input";

interface CompareFlags extends AllocationFlags {
  readonly allocators?: AllocatorName[];
}

const HEADING = [
  "allocator",
  "ms",
  "loads",
  "stores",
  "moves",
  "recomputed",
  "weighted cost",
  "frame bytes",
];

const REFUSALS: readonly ErrorCode[] = ["too-large", "unsupported"];

function measure(input: Input, flags: AllocationFlags): (string | number)[] {
  // The first run also pays for compiling the library, which would count against whoever is first.
  allocateAll(input, flags);
  const { allocations, allocateMs } = allocateAll(input, { ...flags, check: false });
  const { loads, stores, moves, copies, recomputations, weightedCost, frameBytes } =
    addUp(allocations);
  const cost = weightedCost < 1e9 ? weightedCost.toFixed(1) : weightedCost.toExponential(3);
  return [allocateMs.toFixed(2), loads, stores, moves + copies, recomputations, cost, frameBytes];
}

/** An allocator that cannot take the file is noted under the table, unless none can. */
function tabulate(input: Input, names: readonly AllocatorName[], flags: CompareFlags): string {
  const rows = [];
  const refusals: [AllocatorName, TreeallocError][] = [];
  for (const allocator of names) {
    try {
      rows.push([allocator, ...measure(input, { ...flags, allocator })]);
    } catch (error) {
      if (!(error instanceof TreeallocError && REFUSALS.includes(error.code))) throw error;
      refusals.push([allocator, error]);
    }
  }
  if (rows.length === 0) throw refusals[0][1];
  const notes = refusals.map(([allocator, { message }]) => `${allocator}: ${message}\n`);
  return formatTable([HEADING, ...rows]) + notes.join("");
}

export function compareCommand(paths: string[], flags: CompareFlags): void {
  expectSeparate(inputPaths(paths, flags), [{ contents: "the table" }]);
  const names = flags.allocators ?? listAllocators().map(({ name }) => name);
  const tables = paths.map((path) =>
    withInput(path, flags, (input) => `${path}\n${tabulate(input, names, flags)}`),
  );
  process.stdout.write(tables.join("\n"));
}
