import { addUp } from "../report/totals";
import { allocateAll, type AllocationFlags } from "./allocation";
import { STANDARD_STREAM, writeAll } from "./files";
import { withInput } from "./input";
import { endProgress, showProgress } from "./progress";
import { measureEdges } from "./run";

interface AllocFlags extends AllocationFlags {
  readonly output?: string;
  readonly stats?: string;
  readonly profile?: string;
}

export function allocCommand(path: string, flags: AllocFlags): void {
  withInput(path, flags, (input) => {
    const { document, machine } = input;
    const { allocations, allocateMs } = allocateAll(
      input,
      flags,
      flags.profile === undefined ? undefined : measureEdges(input, flags.profile),
    );
    showProgress(() => "printing");
    const outputs = [
      { path: flags.output ?? STANDARD_STREAM, text: document.print(allocations, machine) },
    ];
    if (flags.stats !== undefined) {
      const statistics = {
        backend: allocations.at(0)?.backend ?? flags.backend ?? "wasm",
        allocator: flags.allocator ?? "tree",
        allocateMs,
        functions: allocations.length,
        instructions: document.functions.reduce((total, { fn }) => total + fn.instructionCount, 0),
        ...addUp(allocations),
      };
      outputs.push({ path: flags.stats, text: `${JSON.stringify(statistics, undefined, 2)}\n` });
    }
    endProgress();
    writeAll(outputs);
  });
}
