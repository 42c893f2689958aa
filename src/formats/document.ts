import type { Assignment } from "../ir/allocation";
import type { IrFunction } from "../ir/function";
import type { Machine } from "../targets/machine";

/** A function that was read from a file, with its assignment if the file held one. */
export interface ParsedFunction {
  readonly fn: IrFunction;
  readonly assignment?: Assignment;
}

/** A parsed file of any format. */
export interface ParsedFile {
  /** The machine that the file names or implies, if it does. */
  readonly machine?: Machine;
  readonly functions: readonly ParsedFunction[];
  /** The file in the same format, given an assignment for each function and their machine. */
  print(assignments: readonly Assignment[], machine: Machine): string;
  /**
   * The file with other functions in place of its own, one for one, allocated or not.
   * They must come from its own by transforms. MIR cannot be printed this way.
   */
  printWith?(functions: readonly ParsedFunction[], machine: Machine): string;
}

/**
 * The older name of `ParsedFile`.
 * @deprecated It shadows the DOM's `Document`.
 */
export type Document = ParsedFile;
