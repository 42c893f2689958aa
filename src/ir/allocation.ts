// The result of allocation, as printers, the checker and the interpreter read it.

import type { Edge, Instruction, Value } from "./model";

/** A register by its name, or a slot by its index in the frame. */
export type ValueLocation =
  | { readonly kind: "register"; readonly register: string }
  | { readonly kind: "slot"; readonly slot: number };

/**
 * The older name of `ValueLocation`.
 * @deprecated It shadows the DOM's `Location`.
 */
export type Location = ValueLocation;

/** An inserted instruction. It must leave the condition flags and all other registers alone. */
export type Edit = {
  /** How many low bytes of the register matter. */
  readonly size: number;
  /** The value concerned, or one that was joined with it, for display. It is absent where a register is saved whatever it holds. */
  readonly value?: Value;
} & (
  | { readonly kind: "move"; readonly from: string; readonly to: string }
  | { readonly kind: "load"; readonly slot: number; readonly to: string }
  | { readonly kind: "store"; readonly from: string; readonly slot: number }
  /** Repeats a cheap instruction, with its result in `to` and its uses, if any, in `inputs`. */
  | {
      readonly kind: "recompute";
      readonly instruction: Instruction;
      readonly to: string;
      readonly inputs?: readonly string[];
    }
  /** Occurs only between two registers of one `swappable` class, and within its size. */
  | { readonly kind: "swap"; readonly first: string; readonly second: string }
);

/** A place in the frame. Values that are never live together may share one. */
export interface Slot {
  /** Bytes from the start of the frame. */
  readonly offset: number;
  readonly size: number;
  readonly alignment: number;
}

/** The spill area. It has no room for saving callee-saved registers. */
export interface Frame {
  readonly size: number;
  readonly alignment: number;
  readonly slots: readonly Slot[];
}

/** Where everything lives and what to insert. Implement it to check an allocator of your own. */
export interface Assignment {
  /**
   * The location of an instruction's operand, by its index. A pair's is its first register.
   * A literal has none, and neither have the operands of a copy that has vanished.
   */
  location(instruction: Instruction, operand: number): ValueLocation | undefined;
  /** Where the function expects a parameter of its entry block. An unused one has no location. */
  parameterLocation(index: number): ValueLocation | undefined;
  /** To run in order, just before the instruction. */
  editsBefore(instruction: Instruction): readonly Edit[];
  /** To run in order when the edge is taken. They include the passing of block arguments. */
  editsOn(edge: Edge): readonly Edit[];
  readonly frame: Frame;
  /** The callee-saved registers that the function writes, and so has to save and restore. */
  readonly calleeSaved: readonly string[];
}

/** Counts are static: an instruction counts once, however often it runs. */
export interface Statistics {
  readonly loads: number;
  readonly stores: number;
  /** Inserted moves and swaps. */
  readonly moves: number;
  readonly recomputations: number;
  /** Copies in the input whose two operands ended in different places. */
  readonly copies: number;
  /** Operands that ended in a stack slot. */
  readonly stackOperands: number;
  /** The expected executions of all the above in one call, with memory accesses counted twice. */
  readonly weightedCost: number;
  /** How many different registers hold a value at some point. */
  readonly registers: number;
  /** Absent for the tree allocators, which have no graph and no rounds. */
  readonly graph?: GraphStatistics;
}

/** Sums over the machine's banks of registers. */
export interface GraphStatistics {
  /** The size of the first round's interference graph. */
  readonly nodes: number;
  readonly edges: number;
  readonly rounds: number;
  /** The variables that a local allocator took, and that the graph therefore lacks. */
  readonly localValues: number;
}

/** Where the kernels run: as WebAssembly with SIMD, or as JavaScript. */
export type BackendName = "wasm" | "js";

/** What `allocate` returns: an assignment, its cost, and the backend that made it. */
export interface Allocation extends Assignment {
  readonly statistics: Statistics;
  readonly backend: BackendName;
}

export function sameLocation(
  first: ValueLocation | undefined,
  second: ValueLocation | undefined,
): boolean {
  if (first?.kind === "register") {
    return second?.kind === "register" && first.register === second.register;
  }
  return first !== undefined && second?.kind === "slot" && first.slot === second.slot;
}
