import { GRAPH_OPTIONS, TREE_OPTIONS } from "../allocators/options";
import { check } from "../check/check";
import { interpret, type Runnable } from "../check/interpreter";
import { invalidOption, TreeallocError } from "../errors";
import type { IrFunction } from "../ir/function";
import { didYouMean } from "../support/nearest";
import { allocateAll, type AllocationFlags } from "./allocation";
import { expectSeparate } from "./destinations";
import { CommandError } from "./files";
import { type Input, inputPaths, withInput } from "./input";

interface RunFlags extends AllocationFlags {
  readonly function?: string;
  readonly maxInstructions?: number;
}

const ALLOCATING_FLAGS = [
  "allocator",
  "registers",
  ...Object.keys({ ...TREE_OPTIONS, ...GRAPH_OPTIONS }),
];

function parseArgument(text: string): bigint {
  const match = /^(-?)(0x[\da-f]+|\d+)$/i.exec(text);
  if (!match) throw new CommandError(`the argument ${text} is not an integer`);
  return match[1] ? -BigInt(match[2]) : BigInt(match[2]);
}

function chooseMain(callees: readonly Runnable[], name: string | undefined): Runnable {
  const main = callees.find(({ fn }) => fn.name === (name ?? "main"));
  if (main || name === undefined) return main ?? callees[0];
  const hint = didYouMean(
    name,
    callees.map(({ fn }) => fn.name),
  );
  throw invalidOption(`there is no function ${name}${hint}`);
}

function expectRunnable({ format }: Input): void {
  if (format === "ir") return;
  const cause =
    "only .ir files can be interpreted; build what treealloc alloc writes, and run that";
  throw new TreeallocError("unsupported", cause);
}

/** Runs the main function before allocation, and gives how often it took each edge. */
export function measureEdges(input: Input, texts: string): Map<IrFunction, readonly number[]> {
  expectRunnable(input);
  const callees = input.document.functions.map(({ fn }) => ({ fn }));
  const main = chooseMain(callees, undefined);
  const given = texts.split(",").filter(Boolean).map(parseArgument);
  return new Map([
    [main.fn, interpret(main, input.machine, { arguments: given, callees }).edgeCounts],
  ]);
}

export function runCommand(path: string, texts: string[], flags: RunFlags): void {
  const given = texts.map(parseArgument);
  expectSeparate(inputPaths([path], flags), [{ contents: "the results" }]);
  withInput(path, flags, (input) => {
    const { document, machine } = input;
    expectRunnable(input);
    let callees = document.functions;
    if (ALLOCATING_FLAGS.some((flag) => flag in flags)) {
      const { allocations } = allocateAll(input, flags);
      callees = callees.map(({ fn }, index) => ({ fn, assignment: allocations[index] }));
    } else {
      // The interpreter relies on a well-formed assignment, and a file can hold anything.
      for (const { fn, assignment } of callees) if (assignment) check(fn, machine, assignment);
    }
    const main = chooseMain(callees, flags.function);
    const { maxInstructions } = flags;
    const { output, results, threw, counts } = interpret(main, machine, {
      arguments: given,
      callees,
      maxInstructions,
    });
    for (const printed of output) process.stdout.write(`${printed.join(" ")}\n`);
    if (threw)
      throw new TreeallocError("execution", `function ${main.fn.name} threw ${results.join(" ")}`);
    if (results.length > 0) process.stdout.write(`${results.join(" ")}\n`);
    process.stderr.write(
      `${Object.entries(counts)
        .map(([name, count]) => `${name} ${count}`)
        .join(", ")}\n`,
    );
  });
}
