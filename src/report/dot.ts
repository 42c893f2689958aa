// Both graphs in the language of Graphviz. Nodes go by number, and names appear only in labels.

import { describeExcerpt, takeExcerpt } from "./excerpt";
import { linksOf, numberTrees } from "./flow-graph";
import { buildInterference, placesOf } from "./interference-graph";
import { printable } from "./markup";
import { findSpills } from "./spills";
import type { Subject } from "./subject";
import { traceExcerpt } from "./trace";
import { formatEstimate } from "./wording";

export const GRAPH_NAMES = ["flow", "interference"] as const;
export type GraphName = (typeof GRAPH_NAMES)[number];

/** Interference grows with the square of the values, so even an export has a limit. */
const EXCERPT_LIMITS = { lines: 3000, blocks: 1000 };
const VERTEX_LIMIT = 500;
const COLOURS = 12;

/** Graphviz reads escapes such as `\N`, and entities such as `&lt;`, inside a label. */
function label(...lines: (string | false | undefined)[]): string {
  const escaped = lines.flatMap((line) =>
    line ? printable(line).replace(/["\\]/g, "\\$&").replace(/&/g, "&amp;").split("\n") : [],
  );
  return `label="${escaped.join("\\n")}"`;
}

function fill(colour: number | undefined): string {
  return `fillcolor="${colour === undefined ? "white" : `/set312/${(colour % COLOURS) + 1}`}"`;
}

function graph(opening: string, statements: readonly string[]): string {
  return `${opening} {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}

function flowDot(subject: Subject): string {
  const { fn, frequency } = subject;
  const blocks = fn.blocksInLayout();
  const trees = numberTrees(subject);
  const nodes = blocks.map((block) => {
    const tree = trees && `tree ${trees[block] + 1}`;
    const text = label(fn.block(block).name, tree, `×${formatEstimate(frequency[block])}`);
    return `b${block} [${text}, ${fill(trees?.[block])}]`;
  });
  const links = linksOf(subject, blocks).map((link) => {
    let style = link.isInTree ? "penwidth=3" : "color=gray50";
    if (link.edge === undefined) style += ", style=dashed";
    return `b${link.source} -> b${link.target} [${label(link.label, ...link.inserted)}, ${style}]`;
  });
  const defaults = [label(fn.name), "node [shape=box, style=filled]"];
  return graph("digraph flow", [...defaults, ...nodes, ...links]);
}

function interferenceDot(subject: Subject, from: number): string {
  const excerpt = takeExcerpt(subject, from, EXCERPT_LIMITS);
  const trace = traceExcerpt(subject, excerpt);
  const built = buildInterference(trace, findSpills(trace), VERTEX_LIMIT);
  const nodes = built.vertices.map((vertex) => {
    const { value, name, registers, home } = vertex;
    const colour =
      registers.length > 0 ? subject.machine.registers.indexOf(registers[0]) : undefined;
    const style = home === undefined ? "" : ', style="filled,dashed"';
    return `v${value} [${label(name, placesOf(vertex).join(" "))}, ${fill(colour)}${style}]`;
  });
  return graph("graph interference", [
    label(
      subject.fn.name,
      !excerpt.isWhole && `only ${describeExcerpt(subject, excerpt)}`,
      built.omitsValues && `only the first ${nodes.length} values`,
    ),
    "layout=neato",
    "overlap=false",
    "node [style=filled]",
    ...nodes,
    ...built.conflicts.map(([one, other]) => `v${one} -- v${other}`),
    ...built.copies.map(([one, other]) => `v${one} -- v${other} [style=dashed]`),
  ]);
}

/** The flow graph is whole. That of interference starts at the instruction `from`. */
export function exportDot(name: GraphName, subject: Subject, from = 0): string {
  return name === "flow" ? flowDot(subject) : interferenceDot(subject, from);
}
