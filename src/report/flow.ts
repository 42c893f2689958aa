// Draws the control-flow graph, as dagre lays it out.

import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from "@dagrejs/dagre";
import type { Block } from "../ir/model";
import { type Link, linksOf, numberTrees } from "./flow-graph";
import { CHARACTER_WIDTH, legend, markup, type Markup, note, svg } from "./markup";
import { clip, drawTokens, Speller, textOf, type Token } from "./tokens";
import type { Trace } from "./trace";
import { counted, formatEstimate, shorten } from "./wording";

interface Position {
  readonly x: number;
  readonly y: number;
}

interface Box {
  readonly name: string;
  readonly detail: string;
  readonly rows: readonly { tokens: readonly Token[]; style: string }[];
  readonly width: number;
  readonly height: number;
}

export const TREE_STYLES = 8;
const LINKS_SHOWN = 120;
/** With more blocks than this, each is drawn without its code. */
const BLOCKS_WITH_CODE = 12;
/** A wider graph would be unreadable if it were shrunk to its card, so it scrolls. */
const WIDEST_FITTED = 1400;
const ROWS_SHOWN = 8;
const ROW_CHARACTERS = 26;
const ROW = 16;
const LABEL_ROW = 12;
const TITLE = 22;
const PADDING = 8;
const ARROW = 8;
const SMALL_CHARACTER_WIDTH = 6.1;

function measureBox(trace: Trace, block: Block, tree: number | undefined, leaving: number): Box {
  const { subject, excerpt } = trace;
  const speller = new Speller(trace, false);
  const remark = (text: string): Box["rows"][number] => ({
    tokens: [{ text, style: "remark" }],
    style: "omitted",
  });
  const lines = excerpt.lines.filter(
    (line) =>
      line.block === block &&
      (line.kind === "instruction" || (line.kind === "edit" && line.edge === undefined)),
  );
  let rows = (excerpt.blocks.length > BLOCKS_WITH_CODE ? [] : lines).map((line) => ({
    tokens: clip(speller.line(line), ROW_CHARACTERS),
    style: speller.styleOf(line),
  }));
  if (rows.length > ROWS_SHOWN) {
    const rest = remark(`… ${counted(rows.length - ROWS_SHOWN + 2, "more line")}`);
    rows = [...rows.slice(0, ROWS_SHOWN - 2), rest, ...rows.slice(-1)];
  }
  if (leaving > 0) rows.push(remark(`${counted(leaving, "edge")} not drawn`));

  const name = shorten(subject.fn.block(block).name, 20);
  const frequency = `×${formatEstimate(subject.frequency[block])}`;
  const detail = tree === undefined ? frequency : `tree ${tree + 1} · ${frequency}`;
  const width = Math.max(
    (name.length + 1) * CHARACTER_WIDTH + detail.length * SMALL_CHARACTER_WIDTH,
    ...rows.map(({ tokens }) => textOf(tokens).length * CHARACTER_WIDTH),
  );
  const height = TITLE + (rows.length > 0 ? rows.length * ROW + 6 : 0);
  return { name, detail, rows, width: width + 2 * PADDING, height };
}

function drawBox({ name, detail, rows, width, height }: Box, at: Position, style: string): Markup {
  const code = rows.map(({ tokens, style: rowStyle }, row) => {
    const y = TITLE + 3 + row * ROW;
    return markup`<g class="row ${rowStyle}"><rect x="1" y="${y}" width="${width - 2}"
      height="${ROW}"/><text class="code" x="${PADDING}" y="${y + 12}"
      >${drawTokens(tokens, "tspan")}</text></g>`;
  });
  return markup`<g class="block ${style}" transform="translate(${at.x - width / 2} ${at.y - height / 2})"
    ><rect class="body" width="${width}" height="${height}" rx="5"/>
    <rect class="title" x="1" y="1" width="${width - 2}" height="${TITLE - 2}" rx="4"/>
    <text class="name" x="${PADDING}" y="15">${name}</text>
    <text class="detail" x="${width - PADDING}" y="15">${detail}</text>${code}</g>`;
}

/** A curve that rounds the corners of a polyline, and a head at its end. */
function drawArrow(points: readonly Position[]): Markup {
  const [before, tip] = points.slice(-2);
  const length = Math.hypot(tip.x - before.x, tip.y - before.y) || 1;
  const [dx, dy] = [tip.x - before.x, tip.y - before.y].map((delta) => (delta / length) * ARROW);
  const base = { x: tip.x - dx, y: tip.y - dy };
  const bends = points.slice(1, -1).map(({ x, y }, index, corners) => {
    const next = corners.at(index + 1);
    const end = next ? { x: (x + next.x) / 2, y: (y + next.y) / 2 } : base;
    return markup`Q${x} ${y} ${end.x} ${end.y}`;
  });
  return markup`<path class="shaft" d="M${points[0].x} ${points[0].y}${bends}L${base.x} ${base.y}"/>
    <path class="head" d="M${tip.x} ${tip.y}L${base.x - dy / 2} ${base.y + dx / 2}l${dy} ${-dx}z"/>`;
}

/** A loop on the right side of a block, out to its label. */
function selfLoop(box: Box, { x, y }: Position, label: EdgeLabel): Position[] {
  const side = x + box.width / 2;
  const far = Math.max(side + 18, (label.x ?? 0) - (label.width ?? 0) / 2 - 4);
  const reach = Math.min(box.height / 2 - 3, 16);
  return [side, far, far, side].map((at, index) => ({
    x: at,
    y: index < 2 ? y + reach : y - reach,
  }));
}

function drawLink(link: Link, route: EdgeLabel, points: Position[], tree: string): Markup {
  const texts = [
    { text: link.label, style: "quiet" },
    ...link.inserted.map((text) => ({ text, style: "edits" })),
  ].filter(({ text }) => text !== "");
  const labels = texts.map(({ text, style }, row) => {
    const y = (route.y ?? 0) + 4 + (row - (texts.length - 1) / 2) * LABEL_ROW;
    return markup`<text class="${style}" x="${route.x}" y="${y}">${text}</text>`;
  });
  const style = link.isInTree ? `in-tree ${tree}${link.edge === undefined ? " no-edge" : ""}` : "";
  return markup`<g class="link ${style}">${drawArrow(points)}${labels}</g>`;
}

export function drawFlow(trace: Trace): Markup {
  const { subject, excerpt } = trace;
  const trees = numberTrees(subject);
  const styleOf = (block: Block): string => (trees ? `tree${trees[block] % TREE_STYLES}` : "plain");
  const isForest = trees?.some((tree) => tree > 0);
  const all = linksOf(subject, excerpt.blocks);
  const links = all
    .filter(({ target }) => excerpt.blocks.includes(target))
    .sort((left, right) => Number(right.isInTree) - Number(left.isInTree))
    .slice(0, LINKS_SHOWN)
    // dagre puts the later of two edges on the left.
    .sort((left, right) => (right.edge ?? -1) - (left.edge ?? -1));

  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ nodesep: 20, edgesep: 16, ranksep: 32, marginx: 12, marginy: 8 });
  const boxes = new Map<Block, Box>();
  for (const block of excerpt.blocks) {
    const leaving = (some: Link[]): number => some.filter(({ source }) => source === block).length;
    const box = measureBox(
      trace,
      block,
      isForest ? trees?.[block] : undefined,
      leaving(all) - leaving(links),
    );
    boxes.set(block, box);
    graph.setNode(`b${block}`, { width: box.width, height: box.height });
  }
  links.forEach(({ source, target, isInTree, label, inserted }, index) => {
    const lengths = [label, ...inserted].map(({ length }) => length).filter(Boolean);
    const width = Math.max(0, ...lengths) * SMALL_CHARACTER_WIDTH;
    const height = lengths.length * LABEL_ROW;
    const route = { width, height, weight: isInTree ? 3 : 1, labelpos: "c" as const };
    graph.setEdge(`b${source}`, `b${target}`, route, String(index));
  });
  layout(graph);

  const centre = (block: Block): Position => graph.node(`b${block}`) as Position;
  const arrows = links.map((link, index) => {
    const { source, target } = link;
    const route = graph.edge(`b${source}`, `b${target}`, String(index));
    const points =
      source === target
        ? selfLoop(boxes.get(source) as Box, centre(source), route)
        : (route.points as Position[]);
    return drawLink(link, route, points, styleOf(target));
  });
  const blocks = [...boxes].map(([block, box]) => drawBox(box, centre(block), styleOf(block)));
  const { width = 0, height = 0 } = graph.graph();
  const key = legend([
    ["in-tree", "tree edge"],
    ["link", "other edge"],
    ...(links.some(({ edge }) => edge === undefined)
      ? [["no-edge", "parent that is no predecessor"] as const]
      : []),
    ["times", "expected runs per call"],
  ]);
  return markup`<div class="scroller graph${width <= WIDEST_FITTED && " fitted"}">${svg(
    width,
    height,
    "The control-flow graph",
    [arrows, blocks],
  )}</div>${trees ? key : note("This allocator forms no trees.")}`;
}
