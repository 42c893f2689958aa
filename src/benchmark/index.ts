// Wasm against pure TypeScript, on the same kernels and the same functions.

import { Bench } from "tinybench";
import { selectBackend } from "../backend/select";
import { invalidOption, TreeallocError } from "../errors";
import type { BackendName } from "../ir/allocation";
import type { IrFunction } from "../ir/function";
import { type Subject, SUBJECTS, type Trial } from "./subjects";
import { typicalFunction } from "./typical";

export { typicalFunction };

/** The kernels, the allocators that are timed end to end, and the cost of crossing into Wasm. */
export const BENCHMARK_SUBJECTS: readonly string[] = Object.keys(SUBJECTS);

/** What `benchmarkBackends` measures, and for how long. */
export interface BenchmarkOptions {
  /** Instruction counts: the powers of ten from 100 to a million by default. */
  readonly sizes?: readonly number[];
  /** Some of `BENCHMARK_SUBJECTS`; all by default. */
  readonly subjects?: readonly string[];
  /** How long to sample each subject on each backend, after as long a warm-up. 200 by default. */
  readonly timeMs?: number;
  /** Called as each row is finished. */
  readonly onRow?: (row: BenchmarkRow) => void;
  /** Called in place of `onRow` for a subject that would pass a limit on memory at some size. */
  readonly onSkip?: (subject: string, instructions: number, reason: string) => void;
}

/** The time of one subject on one backend. */
export interface Timing {
  readonly medianMs: number;
  /** The median absolute deviation, as a fraction of the median. */
  readonly spread: number;
}

/** One subject at one size. */
export interface BenchmarkRow {
  readonly subject: string;
  readonly kind: "kernel" | "allocator" | "crossing";
  readonly instructions: number;
  readonly wasm: Timing;
  readonly js: Timing;
  /** How many times as fast Wasm is, or NaN if the clock was too coarse to tell. */
  readonly speedup: number;
  /** Whether both backends computed the same. */
  readonly equal: boolean;
}

const LEAST_SAMPLES = 3;

/** The budget counts the untimed preparation too, which for a kernel is most of the work. */
async function measure(
  subject: Subject,
  fn: IrFunction,
  name: BackendName,
  timeMs: number,
): Promise<Timing & { digest: number }> {
  const prepare = (): Trial => subject.prepare(fn, selectBackend(name));
  let trial: Trial;
  let runs = 0;
  const start = performance.now();
  do {
    (trial = prepare()).run();
    runs++;
  } while (performance.now() - start < timeMs);
  const digest = trial.digest();

  const bench = new Bench({
    time: 0,
    iterations: Math.max(runs, LEAST_SAMPLES),
    warmup: false,
    throws: true,
  });
  bench.add(name, () => trial.run(), { beforeEach: () => void (trial = prepare()) });
  const latency = (await bench.run())[0].result?.latency;
  const medianMs = latency?.p50 ?? 0;
  return { medianMs, spread: medianMs > 0 ? (latency?.mad ?? 0) / medianMs : 0, digest };
}

async function compare(name: string, fn: IrFunction, timeMs: number): Promise<BenchmarkRow> {
  const { digest: wasmDigest, ...wasm } = await measure(SUBJECTS[name], fn, "wasm", timeMs);
  const { digest: jsDigest, ...js } = await measure(SUBJECTS[name], fn, "js", timeMs);
  // A browser's clock may be too coarse for the smallest sizes,  and then nothing is known.
  const speedup = wasm.medianMs > 0 ? js.medianMs / wasm.medianMs : NaN;
  return {
    subject: name,
    kind: SUBJECTS[name].kind,
    instructions: fn.instructionCount,
    wasm,
    js,
    speedup,
    equal: wasmDigest === jsDigest,
  };
}

/** Times each subject at each size on both backends. A graph that is too large to build has no row. */
export async function benchmarkBackends(options: BenchmarkOptions = {}): Promise<BenchmarkRow[]> {
  const {
    sizes = [1e2, 1e3, 1e4, 1e5, 1e6],
    subjects = BENCHMARK_SUBJECTS,
    timeMs = 200,
  } = options;
  const unknown = subjects.find((name) => !BENCHMARK_SUBJECTS.includes(name));
  if (unknown !== undefined) {
    throw invalidOption(`unknown subject ${unknown}; choose from ${BENCHMARK_SUBJECTS.join(", ")}`);
  }
  const rows = [];
  for (const size of sizes) {
    const typical = typicalFunction(size);
    for (const name of subjects) {
      const fn = SUBJECTS[name].write?.(size) ?? typical;
      try {
        const row = await compare(name, fn, timeMs);
        rows.push(row);
        options.onRow?.(row);
      } catch (error) {
        if (!(error instanceof TreeallocError && error.code === "too-large")) throw error;
        options.onSkip?.(name, fn.instructionCount, error.message);
      }
    }
  }
  return rows;
}
