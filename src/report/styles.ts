// The style sheet of the pictures. Colour means a register, except in the flow graph, where it
// means a tree. `--mark`, `--ink` and `--bold` are set only on the value that is pointed at.

const REGISTER_HUES = [212, 135, 275, 335, 178, 80, 245, 18, 195, 120, 305, 162, 350, 75, 228, 262];
const TREE_HUES = [212, 150, 285, 22, 182, 335, 85, 248];

function hueRules(prefix: string, hues: readonly number[]): string {
  const rules = hues.map(
    (hue, index) =>
      `.${prefix}${index} { --pale: hsl(${hue} 70% 87%); --strong: hsl(${hue} 65% 33%) }`,
  );
  return rules.join("\n");
}

export const STYLES = `
:root {
  color-scheme: light;
  --text: #1b2330; --quiet: #5f6b7c; --rule: #dde2ea; --ground: #f3f5f8; --accent: #1d5fb8;
  --danger: #c22f2f; --spill: #96590a;
  --sans: system-ui, "Segoe UI", sans-serif;
  --mono: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
${hueRules("hue", REGISTER_HUES)}
${hueRules("tree", TREE_HUES)}
.plain { --pale: #e6eaf0; --strong: #4d5868 }
.memory { --pale: #fdf0d5; --strong: var(--spill) }
.store { --tint: #ffe9d6 } .load { --tint: #dff3e0 } .recompute { --tint: #f0e6fb }
.move, .swap { --tint: #deecfc }

body { margin: 0; font: 13px/1.45 var(--sans); color: var(--text); background: var(--ground) }
body.report { max-width: 1400px; margin: auto; padding: 12px 24px 48px }
.report h1 { font-size: 22px; margin: 12px 0 4px; overflow-wrap: anywhere }
.report h2 { font: 600 17px var(--mono); margin: 28px 0 8px; overflow-wrap: anywhere }
.report .cards { margin: 12px 0 }
code { font: 12px var(--mono) }

.cards { display: flex; flex-wrap: wrap; gap: 12px }
.card {
  flex: 1 1 auto; box-sizing: border-box; min-width: min(300px, 100%); max-width: 100%;
  padding: 10px 14px; background: white; border: 1px solid var(--rule); border-radius: 8px;
}
.card h3 { margin: 0 0 8px; font-size: 14px }
.card h4 { margin: 12px 0 2px; font-size: 13px }
/* Prose takes the width that the picture gives it. */
.card > p, .card > ul { contain: inline-size }
.scroller { overflow: auto; max-height: 78vh }
.scroller > svg, .pinned > svg { display: block }
.graph > svg { margin: auto }
.fitted > svg { max-width: 100%; height: auto }
.pinned { position: sticky; top: 0; width: max-content; background: white }
.note, .legend { margin: 8px 0 0; color: var(--quiet); font-size: 12px }
.notice { margin: 0 0 12px; padding: 6px 12px; border-radius: 6px; background: #fdf0d5 }
.report .notice { margin-top: 12px }
.reasons { margin: 0; padding-left: 18px } .reasons li { margin: 3px 0 }
.summary { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 0 }
.summary div { display: flex; gap: 5px; align-items: baseline }
.summary dt { color: var(--quiet) } .summary dd { margin: 0; font-weight: 600 }

.legend { display: flex; flex-wrap: wrap; gap: 2px 14px }
.sample {
  display: inline-block; box-sizing: border-box; width: 14px; height: 11px; margin-right: 5px;
  border-radius: 2px; background: var(--tint); font-style: normal; line-height: 11px;
}
.sample:is(.store, .load, .move, .recompute) { border: 1px solid #0002 }
.sample:is(.read, .written) { width: 7px; height: 7px; border: 1px solid; border-radius: 50% }
.sample.written { background: currentColor }
.sample:is(.destroyed, .times, .physical) { width: auto }
.sample.physical::before { content: "$" } .sample.destroyed { color: var(--danger) }
.sample:is(.destroyed, .times)::before { content: "×" }
.sample:is(.waiting, .spilled) { border: 1px dashed var(--spill); background: #fdf0d5 }
.sample.spilled { width: 11px; border-radius: 50%; background: none }
.sample.excess { background: #ee7b72 }
.sample:is(.link, .in-tree, .no-edge, .conflict, .affinity, .dropped) {
  width: 20px; height: 5px; border-radius: 0; border-top: 1px solid;
}
.sample.in-tree { border-top: 3px solid var(--accent) }
.sample.no-edge { border-top: 3px dotted var(--accent) }
.sample.affinity { border-top: 2px dashed var(--accent) }

[data-value] { cursor: pointer }
span[data-value] { background: var(--mark, none); border-radius: 3px }
tspan[data-value] { stroke: var(--mark, none); stroke-width: 7px; stroke-linejoin: round; paint-order: stroke }
svg text { font: 12px var(--mono); fill: var(--text) }
svg .code { white-space: pre }
.name, .inserted .opcode { font-weight: 700 }
.place { color: var(--strong); fill: var(--strong) }
span.place { background: var(--pale); border-radius: 3px; padding: 0 2px }
.literal, .remark, svg :is(.quiet, .margin, .caption) { color: var(--quiet); fill: var(--quiet) }
.remark { font-style: italic }
.dropped :is(code, .code) { text-decoration: line-through; opacity: 0.6 }

.listing { width: max-content; min-width: 100%; font: 12px/20px var(--mono) }
.listing > div { display: flex; align-items: baseline; padding-right: 8px; background: var(--tint, none) }
.listing .margin { min-width: 4ch; padding-right: 1ch; text-align: right; color: var(--quiet) }
.listing code { white-space: pre; padding-left: 2ch } .listing .label code { padding-left: 0 }
.listing .label:not(:first-child) { margin-top: 6px }

.row > rect { fill: var(--tint, transparent) }
.row.label > rect { fill: #eef1f5 } .row.edge > rect { fill: #f7f8fa }
.lifetimes .row:hover > rect { fill: #e4e9f0 }
svg .margin { text-anchor: end }
svg .caption { font: 11px var(--sans) }
svg .lane-name { text-anchor: middle; font-weight: 700; fill: var(--strong) }
.within { fill: #c3ccd9 } .excess { fill: #ee7b72 }
svg .too-many { fill: var(--danger); font-weight: 700 }
.limit { stroke: var(--quiet); stroke-dasharray: 2 3 }
.bar rect { fill: var(--mark, var(--pale)); stroke: var(--ink, var(--strong)); stroke-width: 0.8px }
.memory .bar rect { stroke-dasharray: 3 2 }
svg .bar text { font-size: 10px }
circle.read, circle.written { fill: white; stroke: var(--strong); pointer-events: none }
circle.written { fill: var(--strong) }
path.destroyed { stroke: var(--danger); stroke-width: 1.4px }

.block .body { fill: white; stroke: var(--strong) } .block .title { fill: var(--pale) }
svg .detail { font-size: 10px; text-anchor: end; fill: var(--strong) }
.shaft { fill: none; stroke: #8793a4; stroke-width: 1.2px } .head { fill: #8793a4 }
.in-tree .shaft { stroke: var(--strong); stroke-width: 3px }
.in-tree .head { fill: var(--strong); stroke: var(--strong); stroke-width: 1.5px }
.no-edge .shaft { stroke-dasharray: 3 4 }
svg .link text, svg .places {
  font-size: 10px; text-anchor: middle; stroke: white; stroke-width: 5px; stroke-linejoin: round;
  paint-order: stroke;
}
svg .edits { fill: var(--spill); font-weight: 700 }

path.conflict, path.affinity { pointer-events: none }
path.conflict { stroke: var(--ink, #aab4c2); stroke-width: var(--bold, 1px) }
path.affinity { stroke: var(--accent); stroke-width: var(--bold, 1.5px); stroke-dasharray: 5 4 }
.vertex .ground { fill: var(--mark, white) } .slice { fill: var(--mark, var(--pale)); stroke: white }
.rim { fill: none; stroke: var(--ink, #4d5868); stroke-width: var(--bold, 1px) }
.rim.spilled { stroke: var(--spill); stroke-width: 2px; stroke-dasharray: 4 3 }
svg .vertex text { text-anchor: middle } svg .places { fill: var(--quiet) }

.figures { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
.figures :is(th, td) { padding: 4px 10px; text-align: right; border-bottom: 1px solid var(--rule) }
.figures thead th { color: var(--quiet); font-weight: 400; vertical-align: bottom }
.figures tr > :first-child, .figures .refusal, .figures td:has(svg) { text-align: left }
.figures tbody th { font: 12px var(--mono); white-space: nowrap }
.figures [aria-current="true"] { background: #e9f1fc } .figures [aria-current="true"] th { font-weight: 700 }
.refusal { color: var(--danger) }
rect.cost { fill: #9fb0c7 } rect.best { fill: #3a9d5d }
`;
