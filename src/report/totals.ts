import type { Allocation, Statistics } from "../ir/allocation";

export type Totals = Omit<Statistics, "registers" | "graph"> & { readonly frameBytes: number };

/** The statistics of several functions, added up. */
export function addUp(allocations: readonly Allocation[]): Totals {
  const sum = (key: keyof Omit<Statistics, "graph">): number =>
    allocations.reduce((total, { statistics }) => total + statistics[key], 0);
  return {
    loads: sum("loads"),
    stores: sum("stores"),
    moves: sum("moves"),
    recomputations: sum("recomputations"),
    copies: sum("copies"),
    stackOperands: sum("stackOperands"),
    weightedCost: sum("weightedCost"),
    frameBytes: allocations.reduce((total, { frame }) => total + frame.size, 0),
  };
}
