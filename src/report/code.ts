import { legend, markup, type Markup } from "./markup";
import { drawTokens, Speller } from "./tokens";
import type { Trace } from "./trace";

/** The allocated code, with each operand's location and the inserted instructions marked. */
export function drawCode(trace: Trace): Markup {
  const speller = new Speller(trace, true);
  const lines = trace.excerpt.lines.map((line) => {
    const text = drawTokens(speller.line(line), "span");
    const margin = markup`<span class="margin">${speller.margin(line)}</span>`;
    return markup`<div class="${speller.styleOf(line)}">${margin}<code>${text}</code></div>`;
  });
  return markup`<div class="scroller"><div class="listing">${lines}</div></div>${legend([
    ["store", "store"],
    ["load", "load"],
    ["move", "move or swap"],
    ["recompute", "recomputation"],
    ["dropped", "copy that is dropped"],
  ])}`;
}
