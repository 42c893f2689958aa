// Lifetimes by register. The code runs down the left; beside each line are the pressure, what each
// register holds, and the values that wait outside the registers.

import { type Bar, busyPools, type Lane, registerLanes, waitingLanes } from "./lanes";
import { CHARACTER_WIDTH, legend, markup, type Markup, note, type Part, svg } from "./markup";
import type { Holder } from "./occupancy";
import type { Spill } from "./spills";
import { clip, drawTokens, Speller, textOf, type Token } from "./tokens";
import type { Step, Trace } from "./trace";
import { counted, formatCount, shorten } from "./wording";

const ROW = 20;
const HEADING = 38;
const GAP = 12;
const INDENT = 12;
const GAUGE_NUMBER = 32;
/** A picture of many lanes is drawn tighter, to keep the waiting values in sight. */
const ROOMY = { lane: 46, gauge: 56, codeCharacters: 38, nameCharacters: 5 };
const TIGHT = { lane: 33, gauge: 32, codeCharacters: 28, nameCharacters: 4 };
const ROOMY_LANES = 10;
const WAITING_LANES_SHOWN = 12;
/** A long bar repeats its name, so that one is always in sight. */
const NAME_EVERY = 16 * ROW;

/** The lanes that fill first, in their given order. */
function earliest(lanes: readonly Lane[]): Lane[] {
  const startOf = ({ bars }: Lane): number => bars.at(0)?.start ?? Number.MAX_SAFE_INTEGER;
  const kept = lanes
    .toSorted((one, other) => startOf(one) - startOf(other))
    .slice(0, WAITING_LANES_SHOWN);
  return lanes.filter((lane) => kept.includes(lane));
}

class LifetimesPicture {
  readonly waiting: readonly Lane[];
  private readonly speller: Speller;
  private readonly code: readonly Token[][];
  private readonly pools: readonly number[];
  private readonly lanes: readonly { lane: Lane; x: number }[];
  private readonly size: typeof ROOMY;
  private readonly codeX: number;
  private readonly gaugesX: number;
  private readonly width: number;

  constructor(
    private readonly trace: Trace,
    spills: readonly Spill[],
  ) {
    const { lines } = trace.excerpt;
    const columns = (texts: string[]): number => Math.max(...texts.map(({ length }) => length));
    this.speller = new Speller(trace, false);
    this.code = lines.map((line) => this.speller.line(line));
    this.pools = busyPools(trace);
    this.waiting = waitingLanes(trace, spills);
    const lanes = [...registerLanes(trace), ...earliest(this.waiting)];
    this.size = lanes.length > ROOMY_LANES ? TIGHT : ROOMY;
    this.codeX = columns(lines.map((line) => this.speller.margin(line))) * CHARACTER_WIDTH + 16;
    const codeWidth =
      Math.min(columns(this.code.map(textOf)), this.size.codeCharacters) * CHARACTER_WIDTH;
    this.gaugesX = this.codeX + INDENT + codeWidth + GAP;

    let x = this.gaugesX + this.pools.length * (this.size.gauge + GAUGE_NUMBER);
    this.lanes = lanes.map((lane, index) => {
      if (index > 0) x += this.size.lane + (lane.kind === lanes[index - 1].kind ? 0 : GAP);
      return { lane, x };
    });
    this.width = x + this.size.lane + GAP;
  }

  /** It is a picture of its own, so that it can stay in place while the rest scrolls. */
  drawHeading(): Markup {
    const caption = (x: number, text: string): Markup =>
      markup`<text class="caption" x="${x}" y="11">${text}</text>`;
    const gauges = this.pools.map((pool, index) => {
      const { name, offered } = this.trace.registers.pools[pool];
      const x = this.gaugesX + index * (this.size.gauge + GAUGE_NUMBER);
      const text = `${offered.length} ${shorten(name, 5)}`;
      return markup`${index === 0 && caption(x, "pressure")}<text class="quiet" x="${x}" y="30"
        >${text}</text>`;
    });
    const captions = { register: "registers", slot: "stack", recomputed: "cheap" };
    const lanes = this.lanes.map(({ lane, x }, index) => {
      const isFirst = lane.kind !== this.lanes[index - 1]?.lane.kind;
      return markup`${isFirst && caption(x + 2, captions[lane.kind])}<text x="${x + this.size.lane / 2}"
        y="30" class="lane-name ${this.styleOf(lane)}">${shorten(lane.name, this.size.nameCharacters)}</text>`;
    });
    return svg(this.width, HEADING, "The columns of the lifetimes", [gauges, lanes]);
  }

  drawBody(): Markup {
    const { steps } = this.trace;
    const content = [
      steps.map((step, row) => this.drawLine(step, row)),
      this.pools.map((pool, index) =>
        this.drawGauge(pool, this.gaugesX + index * (this.size.gauge + GAUGE_NUMBER)),
      ),
      this.lanes.map(({ lane, x }) => this.drawLane(lane, x)),
    ];
    return svg(this.width, steps.length * ROW + 4, "Lifetimes by register", content);
  }

  private styleOf({ kind, name }: Lane): string {
    return kind === "register" ? this.trace.registers.styleOf(name) : "memory";
  }

  private drawLine({ line }: Step, row: number): Markup {
    const y = row * ROW;
    const x = this.codeX + (line.kind === "label" ? 0 : INDENT);
    const text = drawTokens(clip(this.code[row], this.size.codeCharacters), "tspan");
    return markup`<g class="row ${this.speller.styleOf(line)}"><title>${textOf(this.code[row])}</title
      ><rect y="${y}" width="${this.width}" height="${ROW}"/>
      <text class="margin" x="${this.codeX - 8}" y="${y + 14}">${this.speller.margin(line)}</text>
      <text class="code" x="${x}" y="${y + 14}">${text}</text></g>`;
  }

  private drawGauge(pool: number, x: number): Markup {
    const { steps, registers } = this.trace;
    const supply = registers.pools[pool].offered.length;
    const unit =
      this.size.gauge / Math.max(supply, ...steps.map(({ pressure }) => pressure[pool] ?? 0));
    const rows = steps.map(({ line, pressure }, row) => {
      if (line.kind === "omitted") return false;
      const demand = pressure[pool];
      const y = row * ROW;
      const part = (style: string, from: number, to: number): Part =>
        to > from &&
        markup`<rect class="${style}" x="${x + from * unit}" y="${y + 3}"
          width="${(to - from) * unit}" height="${ROW - 6}"/>`;
      const number = demand < 1000 ? demand : `${Math.floor(demand / 1000)}k`;
      return markup`<g><title>${formatCount(demand)} live, ${supply} on offer</title
        >${part("within", 0, Math.min(demand, supply))}${part("excess", supply, demand)}<text
        class="${demand > supply ? "too-many" : "quiet"}" x="${x + this.size.gauge + 5}" y="${y + 14}"
        >${number}</text></g>`;
    });
    const limit = markup`<path class="limit" d="M${x + supply * unit} 0v${steps.length * ROW}"/>`;
    return markup`<g class="gauge">${rows}${limit}</g>`;
  }

  private drawLane(lane: Lane, x: number): Markup {
    const bars = lane.bars.map((bar) => this.drawBar(lane, bar, x));
    return markup`<g class="${this.styleOf(lane)}">${bars}${
      lane.kind === "register" &&
      this.trace.steps.map((step, row) => this.drawAccess(step, lane.name, x, row * ROW))
    }</g>`;
  }

  private drawAccess({ line, read, written }: Step, register: string, x: number, y: number): Part {
    const { subject, registers } = this.trace;
    const right = x + this.size.lane - 6;
    const isDestroyed =
      line.kind === "instruction" &&
      !written.includes(register) &&
      !registers.survives(register, subject.fn.instruction(line.instruction));
    return [
      read.includes(register) && markup`<circle class="read" cx="${right}" cy="${y + 5}" r="2"/>`,
      written.includes(register) &&
        markup`<circle class="written" cx="${right}" cy="${y + 15}" r="2"/>`,
      isDestroyed &&
        markup`<path class="destroyed" d="M${x + this.size.lane / 2 - 3} ${y + 12}l6 6m0-6l-6 6"/>`,
    ];
  }

  private drawBar(lane: Lane, { holders, start, end }: Bar, x: number): Markup {
    const { fn } = this.trace.subject;
    const nameOf = (holder: Holder): string =>
      typeof holder === "string" ? `$${holder}` : fn.value(holder).name;
    const values = holders.filter((holder) => typeof holder === "number");
    const names = holders.map(nameOf).join("=");
    const text = values.length === 0 ? "$" : shorten(names, this.size.nameCharacters);
    const top = (start * ROW) / 2 + 0.5;
    const height = ((end - start) * ROW) / 2 - 1;
    const labels = [];
    // A wait of half a line goes on, under its name, after the next label.
    const isNamed = lane.kind === "register" || end - start > 1;
    for (let offset = 0; isNamed && (offset === 0 || offset + ROW < height); offset += NAME_EVERY) {
      const y = top + offset + (height < ROW / 2 ? 7.5 : 11);
      labels.push(markup`<text x="${x + 4}" y="${y}">${text}</text>`);
    }
    const place = lane.kind === "recomputed" ? "to be recomputed" : `in ${lane.name}`;
    const pointable = values.length > 0 && markup` data-value="${values.join(" ")}"`;
    return markup`<g class="bar"${pointable}><title>${names} ${place}</title><rect x="${x + 1.5}"
      y="${top}" width="${this.size.lane - 3}" height="${height}" rx="3"/>${labels}</g>`;
  }
}

export function drawLifetimes(trace: Trace, spills: readonly Spill[]): Markup {
  const picture = new LifetimesPicture(trace, spills);
  const hidden = picture.waiting.length - WAITING_LANES_SHOWN;
  const namesRegisters = trace.steps.some(({ after }) =>
    [...after.occupancy].some(([register, holders]) => holders.includes(register)),
  );
  const omission =
    hidden > 0
      ? `${trace.omitsValues ? "Over " : ""}${counted(hidden, "more column")} of waiting values`
      : trace.omitsValues && "Some values that only pass through";
  return markup`<div class="scroller lifetimes"><div class="pinned">${picture.drawHeading()}</div
    >${picture.drawBody()}</div>${legend([
      ["written", "written"],
      ["read", "read"],
      ["destroyed", "clobbered"],
      ...(namesRegisters ? [["physical", "named by the code"] as const] : []),
      ["waiting", "live, but in no register"],
      ["excess", "more live than registers"],
    ])}${omission && note(`${omission} did not fit. The pressure counts them all.`)}`;
}
