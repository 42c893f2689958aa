import { addUp } from "../report/totals";
import { allocateAll, type AllocationFlags } from "./allocation";
import { expectSeparate } from "./destinations";
import { type Input, inputPaths, withInput } from "./input";
import { type Output, writeAll } from "./output";
import { endProgress, showProgress } from "./progress";
import { measureEdges } from "./run";

interface AllocFlags extends AllocationFlags {
  readonly output?: string;
  readonly stats?: string;
  readonly profile?: string;
}

function allocateFile(input: Input, flags: AllocFlags): Output[] {
  const { document, machine } = input;
  const { allocations, allocateMs } = allocateAll(
    input,
    flags,
    flags.profile === undefined ? undefined : measureEdges(input, flags.profile),
  );
  showProgress(() => "printing");
  const outputs = [{ path: flags.output, text: document.print(allocations, machine) }];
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
  return outputs;
}

export async function allocCommand(path: string, flags: AllocFlags): Promise<void> {
  expectSeparate(inputPaths([path], flags), [
    { contents: "the allocated code", path: flags.output, updates: path },
    ...(flags.stats === undefined ? [] : [{ contents: "the statistics", path: flags.stats }]),
  ]);
  await writeAll(withInput(path, flags, (input) => allocateFile(input, flags)));
}
