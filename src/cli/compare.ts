import { type AllocatorName, listAllocators } from "../allocators/presets";
import { formatTable } from "../report/table";
import { addUp } from "../report/totals";
import { allocateAll, type AllocationFlags } from "./allocation";
import { type Input, withInput } from "./input";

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

function measure(input: Input, flags: AllocationFlags): (string | number)[] {
  // The first run also pays for compiling the library, which would count against whoever is first.
  allocateAll(input, flags);
  const { allocations, allocateMs } = allocateAll(input, { ...flags, check: false });
  const { loads, stores, moves, copies, recomputations, weightedCost, frameBytes } =
    addUp(allocations);
  const cost = weightedCost < 1e9 ? weightedCost.toFixed(1) : weightedCost.toExponential(3);
  return [allocateMs.toFixed(2), loads, stores, moves + copies, recomputations, cost, frameBytes];
}

export function compareCommand(paths: string[], flags: CompareFlags): void {
  const names = flags.allocators ?? listAllocators().map(({ name }) => name);
  const tables = paths.map((path) =>
    withInput(path, flags, (input) => {
      const rows = names.map((allocator) => [
        allocator,
        ...measure(input, { ...flags, allocator }),
      ]);
      return `${path}\n${formatTable([HEADING, ...rows])}`;
    }),
  );
  process.stdout.write(tables.join("\n"));
}
