// Draws the interference graph, as d3-force lays it out. The simulation is deterministic.

import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import type { Value } from "../ir/model";
import {
  buildInterference,
  type InterferenceGraph,
  type Pair,
  placesOf,
  type Vertex,
} from "./interference-graph";
import { legend, markup, type Markup, note, svg } from "./markup";
import type { Spill } from "./spills";
import type { Trace } from "./trace";
import { counted, shorten } from "./wording";

interface Placed extends Vertex {
  x: number;
  y: number;
}

interface Spring {
  readonly source: Placed;
  readonly target: Placed;
}

const VERTICES_SHOWN = 40;
const RADIUS = 20;
const MARGIN = 44;
const TICKS = 300;
const LARGEST_RING = 20;
const RING_SPACING = 88;

/** Whether a line passes under a vertex that is not one of its ends, and so seems to end there. */
function passesUnder({ source, target }: Spring, node: Placed): boolean {
  if (node === source || node === target) return false;
  const [dx, dy] = [target.x - source.x, target.y - source.y];
  const along = ((node.x - source.x) * dx + (node.y - source.y) * dy) / (dx * dx + dy * dy);
  const distance = Math.hypot(source.x + along * dx - node.x, source.y + along * dy - node.y);
  return along > 0 && along < 1 && distance < RADIUS + 4;
}

function formRing(nodes: readonly Placed[]): void {
  const radius = Math.max(5 * RADIUS, (nodes.length * RING_SPACING) / (2 * Math.PI));
  nodes.forEach((node, index) => {
    const angle = (2 * Math.PI * index) / nodes.length;
    node.x = radius * Math.cos(angle);
    node.y = radius * Math.sin(angle);
  });
}

/** In this order neighbours mostly follow each other, so a ring of them starts out untangled. */
function depthFirst(nodes: readonly Placed[], springs: readonly Spring[]): Placed[] {
  const visited = new Set<Placed>();
  function visit(node: Placed): void {
    if (visited.has(node)) return;
    visited.add(node);
    for (const { source, target } of springs) {
      if (source === node || target === node) visit(source === node ? target : source);
    }
  }
  nodes.forEach(visit);
  return [...visited];
}

function place({ vertices, conflicts, copies }: InterferenceGraph): Map<Value, Placed> {
  const nodes = vertices.map((vertex): Placed => ({ ...vertex, x: 0, y: 0 }));
  const placed = new Map(nodes.map((node) => [node.value, node]));
  const springs = [...conflicts, ...copies].map(([source, target]) => ({
    source: placed.get(source) as Placed,
    target: placed.get(target) as Placed,
  }));
  formRing(depthFirst(nodes, springs));
  forceSimulation(nodes)
    .stop()
    .force("springs", forceLink(springs).distance(4.5 * RADIUS))
    .force("repulsion", forceManyBody().strength(-600))
    .force("room", forceCollide(RADIUS + 16))
    .force("x", forceX().strength(0.12))
    .force("y", forceY().strength(0.16))
    .tick(TICKS);
  const isUnclear = (spring: Spring): boolean => nodes.some((node) => passesUnder(spring, node));
  if (nodes.length <= LARGEST_RING && springs.some(isUnclear)) {
    formRing(
      nodes.toSorted((one, other) => Math.atan2(one.y, one.x) - Math.atan2(other.y, other.x)),
    );
  }
  for (const axis of ["x", "y"] as const) {
    const least = Math.min(...nodes.map((node) => node[axis]));
    for (const node of nodes) node[axis] += MARGIN - least;
  }
  return placed;
}

/** A disc with a slice for each register. */
function drawVertex({ registers }: Trace, vertex: Placed): Markup {
  const { x, y, value, name, home } = vertex;
  const count = vertex.registers.length;
  const rim = (slice: number): Markup => {
    const angle = (2 * Math.PI * slice) / count;
    return markup`${x - RADIUS * Math.sin(angle)} ${y - RADIUS * Math.cos(angle)}`;
  };
  const disc = (style: string): Markup =>
    markup`<circle class="${style}" cx="${x}" cy="${y}" r="${RADIUS}"/>`;
  const slices = vertex.registers.map((register, slice) => {
    const style = `slice ${registers.styleOf(register)}`;
    if (count === 1) return disc(style);
    return markup`<path class="${style}"
      d="M${x} ${y}L${rim(slice)}A${RADIUS} ${RADIUS} 0 0 0 ${rim(slice + 1)}z"/>`;
  });
  const places = placesOf(vertex).join(" ");
  return markup`<g class="vertex" data-value="${value}"><title>${name}: ${places}</title
    >${disc("ground")}${slices}${disc(home === undefined ? "rim" : "rim spilled")}
    <text x="${x}" y="${y + 4}">${shorten(name, 5)}</text>
    <text class="places" x="${x}" y="${y + RADIUS + 12}">${shorten(places, 13)}</text></g>`;
}

export function drawInterference(trace: Trace, spills: readonly Spill[]): Markup {
  const graph = buildInterference(trace, spills, VERTICES_SHOWN);
  if (graph.vertices.length === 0) return note("There are no values here.");
  const placed = place(graph);
  const nodes = [...placed.values()];
  const drawPair = (style: string, pair: Pair): Markup => {
    const [one, other] = pair.map((value) => placed.get(value) as Placed);
    return markup`<path class="${style}" data-value="${pair.join(" ")}"
      d="M${one.x} ${one.y}L${other.x} ${other.y}"/>`;
  };
  const picture = svg(
    Math.max(...nodes.map(({ x }) => x)) + MARGIN,
    Math.max(...nodes.map(({ y }) => y)) + MARGIN,
    "The interference graph",
    [
      graph.conflicts.map((pair) => drawPair("conflict", pair)),
      graph.copies.map((pair) => drawPair("affinity", pair)),
      nodes.map((node) => drawVertex(trace, node)),
    ],
  );
  return markup`<div class="scroller graph fitted">${picture}</div>${legend([
    ["conflict", "live at once"],
    ["affinity", "joined by a copy"],
    ["spilled", "spilled"],
  ])}${graph.omitsValues && note(`Only the first ${counted(nodes.length, "value")} are drawn.`)}`;
}
