import type { BenchmarkOptions, Timing } from "../benchmark/index";
import { formatTable } from "../report/table";
import { CommandError } from "./files";
import { endProgress, showProgress } from "./progress";

interface BenchFlags extends BenchmarkOptions {
  readonly json?: boolean;
}

const HEADING = ["subject", "instructions", "wasm ms", "js ms", "speedup", "results"];

function describe({ medianMs, spread }: Timing): string {
  return `${Number(medianMs.toPrecision(3))} ±${(100 * spread).toFixed(0)}%`;
}

export async function benchCommand(flags: BenchFlags): Promise<void> {
  // Only this command needs the timing library, so the others do not wait for it to load.
  const { benchmarkBackends } = await import("../benchmark/index");
  const rows = await benchmarkBackends({
    ...flags,
    onRow: ({ subject, instructions }) =>
      showProgress(() => `timed ${subject} on ${instructions} instructions`),
    onSkip(subject, instructions, reason) {
      endProgress();
      process.stderr.write(`${subject} is not timed on ${instructions} instructions: ${reason}\n`);
    },
  });
  endProgress();
  const cells = rows.map(({ subject, instructions, wasm, js, speedup, equal }) => [
    subject,
    instructions,
    describe(wasm),
    describe(js),
    speedup.toFixed(2),
    equal ? "equal" : "DIFFER",
  ]);
  process.stdout.write(
    flags.json ? `${JSON.stringify(rows, undefined, 2)}\n` : formatTable([HEADING, ...cells]),
  );
  if (rows.some(({ equal }) => !equal))
    throw new CommandError("the backends gave different results");
}
