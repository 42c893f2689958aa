// All the pictures of one allocated function, as the playground and `treealloc view` show them.

import type { Allocation } from "../ir/allocation";
import { drawCode } from "./code";
import { describeExcerpt, takeExcerpt } from "./excerpt";
import { drawFlow } from "./flow";
import { drawInterference } from "./interference";
import { drawLifetimes } from "./lifetimes";
import { markup, type Markup, type Part } from "./markup";
import { drawReasons } from "./reasons";
import { findSpills } from "./spills";
import type { Subject } from "./subject";
import { type Trace, traceExcerpt } from "./trace";
import { formatCount, formatEstimate } from "./wording";

export function card(name: string, title: string, content: Part): Markup {
  return markup`<section class="card" data-picture="${name}"><h3>${title}</h3>${content}</section>`;
}

/** The statistics of the whole function, however little of it the pictures show. */
export function drawSummary({ statistics, frame }: Allocation): Markup {
  const figures = {
    registers: formatCount(statistics.registers),
    loads: formatCount(statistics.loads),
    stores: formatCount(statistics.stores),
    moves: formatCount(statistics.moves + statistics.copies),
    recomputed: formatCount(statistics.recomputations),
    "frame bytes": formatCount(frame.size),
    "weighted cost": formatEstimate(statistics.weightedCost),
  };
  const items = Object.entries(figures).map(
    ([name, figure]) => markup`<div><dt>${name}</dt><dd>${figure}</dd></div>`,
  );
  return markup`<dl class="summary">${items}</dl>`;
}

/** `from` is the first instruction to show. */
export function drawPictures(subject: Subject, from = 0): { pictures: Markup; trace: Trace } {
  const excerpt = takeExcerpt(subject, from);
  const trace = traceExcerpt(subject, excerpt);
  const spills = findSpills(trace);
  const cards = [
    card("lifetimes", "Lifetimes by register", [
      drawLifetimes(trace, spills),
      drawReasons(trace, spills),
    ]),
    card("flow", "Control flow and trees", drawFlow(trace)),
    card("code", "Allocated code", drawCode(trace)),
    card("interference", "Interference", drawInterference(trace, spills)),
  ];
  const notice =
    !excerpt.isWhole &&
    markup`<p class="notice">The pictures show ${describeExcerpt(subject, excerpt)}.</p>`;
  return { pictures: markup`${notice}<div class="cards">${cards}</div>`, trace };
}
