import { markup, type Markup, note, svg } from "./markup";
import type { Totals } from "./totals";
import { formatCount, formatEstimate } from "./wording";

/** How one allocator did, or why it refused the function. */
export type ComparisonRow = { readonly allocator: string; readonly summary: string } & (
  { readonly totals: Totals; readonly ms: number } | { readonly refusal: string }
);

const BAR_WIDTH = 140;
const COUNTS: Readonly<Record<string, (totals: Totals) => number>> = {
  loads: ({ loads }) => loads,
  stores: ({ stores }) => stores,
  moves: ({ moves, copies }) => moves + copies,
  recomputed: ({ recomputations }) => recomputations,
  "stack operands": ({ stackOperands }) => stackOperands,
  "frame bytes": ({ frameBytes }) => frameBytes,
};

/** A table of the allocators. `chosen` is the one that the other pictures show. */
export function drawComparison(rows: readonly ComparisonRow[], chosen: string): Markup {
  const costs = rows.flatMap((row) => ("totals" in row ? row.totals.weightedCost : []));
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  const drawCells = (row: ComparisonRow): Markup => {
    if ("refusal" in row) {
      const span = Object.keys(COUNTS).length + 3;
      return markup`<td class="refusal" colspan="${span}">${row.refusal}</td>`;
    }
    const cost = row.totals.weightedCost;
    const bar = markup`<rect class="${cost === least ? "best" : "cost"}" height="12" rx="2"
      width="${Math.max(2, (BAR_WIDTH * cost) / most || 0)}"/>`;
    const counts = Object.values(COUNTS).map(
      (count) => markup`<td>${formatCount(count(row.totals))}</td>`,
    );
    return markup`<td>${formatEstimate(cost)}</td><td>${svg(BAR_WIDTH, 12, "Relative cost", bar)}</td
      >${counts}<td>${row.ms.toFixed(1)}</td>`;
  };
  const body = rows.map(
    (
      row,
    ) => markup`<tr data-allocator="${row.allocator}" aria-current="${String(row.allocator === chosen)}"
      ><th scope="row" title="${row.summary}">${row.allocator}</th>${drawCells(row)}</tr>`,
  );
  const headings = ["allocator", "weighted cost", "", ...Object.keys(COUNTS), "ms"];
  return markup`<div class="scroller"><table class="figures"><thead><tr>${headings.map(
    (heading) => markup`<th scope="col">${heading}</th>`,
  )}</tr></thead><tbody>${body}</tbody></table></div>${note(
    "Weighted cost is the expected number of added instructions in one call, with memory " +
      "accesses counted twice; the lowest is green. Times are from one run, and only a rough guide.",
  )}`;
}
