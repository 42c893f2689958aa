import { TreeallocError } from "../errors";
import type { ParsedFile, ParsedFunction } from "../formats/document";
import type { IrFunction } from "../ir/function";
import type { Machine } from "../targets/machine";
import {
  cloneBlocks,
  type CloneOptions,
  removeDeadCode,
  renameValues,
  unrollLoops,
} from "../transforms";
import { CommandError } from "./files";

/** A limit of a transform turns that transform on. */
export interface TransformFlags {
  readonly unroll?: boolean;
  readonly unrollCount?: number;
  readonly unrollInstructions?: number;
  readonly unrollBlocks?: number;
  readonly clone?: boolean;
  readonly cloneOrder?: CloneOptions["order"];
  readonly cloneBlocks?: number;
  readonly cloneDepth?: number;
  readonly maxGrowth?: number;
  readonly deadCode?: boolean;
  readonly rename?: boolean;
}

type Transform = (fn: IrFunction, machine: Machine) => IrFunction;

/** In the order in which each makes work for the next. */
export function chosenTransforms(flags: TransformFlags): Transform[] {
  const { maxGrowth } = flags;
  const unroll = {
    count: flags.unrollCount,
    maxInstructions: flags.unrollInstructions,
    maxBlocks: flags.unrollBlocks,
  };
  const clone = {
    order: flags.cloneOrder,
    maxBlocks: flags.cloneBlocks,
    maxDepth: flags.cloneDepth,
  };
  const transforms: Transform[] = [];
  if (flags.unroll || Object.values(unroll).some(Boolean)) {
    transforms.push((fn) => unrollLoops(fn, { ...unroll, maxGrowth }));
  }
  if (flags.clone || Object.values(clone).some(Boolean)) {
    transforms.push((fn) => cloneBlocks(fn, { ...clone, maxGrowth }));
  }
  if (maxGrowth !== undefined && transforms.length === 0) {
    throw new CommandError("--max-growth limits --unroll and --clone; give one of them too");
  }
  if (flags.deadCode) transforms.push(removeDeadCode);
  if (flags.rename) transforms.push(renameValues);
  return transforms;
}

export function printFunctions(
  document: ParsedFile,
  functions: readonly ParsedFunction[],
  machine: Machine,
): string {
  if (document.printWith) return document.printWith(functions, machine);
  const cause = "transformed MIR cannot be written; treealloc compare can measure it";
  throw new TreeallocError("unsupported", cause);
}

/** The document with its functions transformed. Any assignment that the file held no longer applies. */
export function transformDocument(
  document: ParsedFile,
  machine: Machine,
  transforms: readonly Transform[],
): ParsedFile {
  if (transforms.length === 0) return document;
  const functions = document.functions.map(({ fn }) => ({
    fn: transforms.reduce((result, transform) => transform(result, machine), fn),
  }));
  return {
    machine: document.machine,
    functions,
    print: (assignments, target) =>
      printFunctions(
        document,
        functions.map(({ fn }, index) => ({ fn, assignment: assignments[index] })),
        target,
      ),
    printWith: document.printWith,
  };
}
