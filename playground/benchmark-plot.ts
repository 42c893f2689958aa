// The benchmark's rows as a plot of speed-ups and a table of times.

import type { BenchmarkRow } from "../src/benchmark";
import { CHARACTER_WIDTH, markup, type Markup, note, svg } from "../src/report/markup";
import { card } from "../src/report/pictures";
import { formatCount, formatEstimate } from "../src/report/wording";

const PLOT_WIDTH = 640;
const BAR = 11;
const GAP = 10;
const AXIS = 24;
const MARGIN = 48;

/** Browsers round the clock to 0.1 ms, or to 0.005 ms in a page that is isolated from other sites. */
const SHORTEST_MS = 3 * (crossOriginIsolated ? 0.005 : 0.1);

function isTimed({ medianMs }: BenchmarkRow["wasm"]): boolean {
  return medianMs >= SHORTEST_MS;
}

function isCompared({ wasm, js }: BenchmarkRow): boolean {
  return isTimed(wasm) && isTimed(js);
}

function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Set(items)];
}

/** Bars start at equal speed, on a scale where twice as fast and twice as slow are equally long. */
function drawPlot(rows: readonly BenchmarkRow[]): Markup {
  const subjects = distinct(rows.map(({ subject }) => subject));
  const sizes = distinct(rows.map(({ instructions }) => instructions)).sort((a, b) => a - b);
  const powers = rows.map(({ speedup }) => Math.log2(speedup));
  const [least, most] = [Math.floor(Math.min(0, ...powers)), Math.ceil(Math.max(1, ...powers))];
  const nameWidth = Math.max(...subjects.map(({ length }) => length)) * CHARACTER_WIDTH;
  const xOf = (power: number): number =>
    nameWidth + MARGIN + ((power - least) / (most - least)) * PLOT_WIDTH;
  const band = sizes.length * BAR + GAP;
  const height = AXIS + subjects.length * band;

  const grid = Array.from({ length: most - least + 1 }, (_, index) => {
    const power = least + index;
    return markup`<path class="${power === 0 ? "even" : "grid"}" d="M${xOf(power)} ${AXIS - 6}V${height}"/>
      <text class="tick quiet" x="${xOf(power)}" y="12">${formatEstimate(2 ** power)}×</text>`;
  });
  const names = subjects.map(
    (name, index) => markup`<text y="${AXIS + (index + 0.5) * band - GAP / 2 + 4}">${name}</text>`,
  );
  const bars = rows.map(({ subject, instructions, speedup }, index) => {
    const size = sizes.indexOf(instructions);
    const y = AXIS + subjects.indexOf(subject) * band + size * BAR;
    const [start, end] = [Math.min, Math.max].map((pick) => xOf(pick(0, powers[index])));
    return markup`<g class="speedup hue${size}"><rect x="${start}" y="${y}" width="${end - start}"
      height="${BAR - 2}"/><text x="${end + 4}" y="${y + BAR - 2}">${formatEstimate(speedup)}×</text></g>`;
  });
  const key = sizes.map(
    (size, index) =>
      markup`<span><i class="sample size hue${index}"></i>${formatCount(size)} instructions</span>`,
  );
  const plot = svg(xOf(most) + MARGIN, height, "Speed-up by subject and size", [grid, names, bars]);
  return markup`<div class="fitted">${plot}</div><p class="legend">${key}</p>`;
}

function drawTable(rows: readonly BenchmarkRow[]): Markup {
  const time = (timing: BenchmarkRow["wasm"]): Markup =>
    isTimed(timing)
      ? markup`<td>${formatEstimate(timing.medianMs)}
          <span class="remark">±${Math.round(100 * timing.spread)}%</span></td>`
      : markup`<td class="remark">under ${formatEstimate(SHORTEST_MS)}</td>`;
  const body = rows.map(
    (row) => markup`<tr><th scope="row">${row.subject}</th><td>${row.kind}</td>
      <td>${formatCount(row.instructions)}</td>${time(row.wasm)}${time(row.js)}
      <td>${isCompared(row) && `${formatEstimate(row.speedup)}×`}</td>
      ${row.equal ? markup`<td>equal</td>` : markup`<td class="refusal">different</td>`}</tr>`,
  );
  const headings = [
    "subject",
    "kind",
    "instructions",
    "Wasm ms",
    "TypeScript ms",
    "speed-up",
    "results",
  ];
  return markup`<div class="scroller"><table class="figures"><thead><tr>${headings.map(
    (heading) => markup`<th scope="col">${heading}</th>`,
  )}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function drawBenchmark(rows: readonly BenchmarkRow[]): Markup {
  const compared = rows.filter(isCompared);
  const plot = [
    compared.length > 0 && drawPlot(compared),
    compared.length < rows.length && note("Runs too short for this browser's clock have no bar."),
  ];
  return markup`<div class="cards">${[
    card("speedups", "How many times as fast Wasm is", plot),
    card("times", "Median times", drawTable(rows)),
  ]}</div>`;
}
