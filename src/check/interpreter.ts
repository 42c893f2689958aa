// Runs functions that are made of the executable operations, before or after allocation.

import { invalidOption, TreeallocError } from "../errors";
import type { Machine } from "../targets/machine";
import { Activation, type Runnable, type World } from "./activation";
import type { Counts } from "./storage";
import { prepareSubject } from "./subject";

export type { Runnable };

/** What `interpret` needs besides the function and its machine. */
export interface RunOptions {
  /** For the entry block's parameters; if it has none, for the machine's argument registers. */
  readonly arguments?: readonly (number | bigint)[];
  /** The other functions that `call` can reach by name. */
  readonly callees?: readonly Runnable[];
  /** Ten million by default. A run that needs more instructions is an error. */
  readonly maxInstructions?: number;
}

/** What a run gave, printed and cost. */
export interface RunResult {
  /** The inputs of `return`, or of a `throw` that nothing caught. */
  readonly results: readonly bigint[];
  readonly threw: boolean;
  /** The inputs of each `print`. */
  readonly output: readonly (readonly bigint[])[];
  /** Over all functions. */
  readonly counts: Readonly<Counts>;
  /** By edge of the first function: how often it was taken. They can serve as edge weights. */
  readonly edgeCounts: readonly number[];
}

function toInteger(argument: number | bigint): bigint {
  if (typeof argument === "bigint" || Number.isInteger(argument)) return BigInt(argument);
  throw invalidOption(`the argument ${argument} is not an integer`);
}

/** Runs a function. Clobbered registers are trashed, so a wrong allocation gives a wrong result. */
export function interpret(main: Runnable, machine: Machine, options: RunOptions = {}): RunResult {
  const runnables = [...(options.callees ?? []), main].map((each) =>
    prepareSubject(each, machine, "interpret takes { fn }, with"),
  );
  const first = runnables[runnables.length - 1];
  const { maxInstructions = 10_000_000 } = options;
  if (!(Number.isInteger(maxInstructions) && maxInstructions > 0) && maxInstructions !== Infinity) {
    throw invalidOption("maxInstructions must be a whole number above zero");
  }
  const edgeCounts = new Array<number>(main.fn.edgeCount).fill(0);
  const world: World = {
    machine: first.machine,
    functions: new Map(runnables.map((runnable) => [runnable.fn.name, runnable])),
    memory: new Map(),
    output: [],
    counts: { instructions: 0, loads: 0, stores: 0, moves: 0, recomputations: 0, edges: 0 },
    edgeCounts: new Map([[first.fn, edgeCounts]]),
    sizers: new Map(),
    stepsLeft: maxInstructions,
  };
  const exit = new Activation(world, first, 0).run((options.arguments ?? []).map(toInteger));
  if (exit.kind === "longjmp") {
    throw new TreeallocError("execution", `function ${main.fn.name}: longjmp found no setjmp`);
  }
  const { output, counts } = world;
  return { results: exit.values, threw: exit.kind === "throw", output, counts, edgeCounts };
}
