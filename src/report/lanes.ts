// The columns of the lifetimes picture, and the bars in them. Time is counted in half lines:
// a line reads in its upper half and writes in its lower half.

import type { Holder } from "./occupancy";
import { type Spill, waitsAt } from "./spills";
import type { Point, Step, Trace } from "./trace";

export interface Bar {
  readonly holders: readonly Holder[];
  readonly start: number;
  end: number;
}

export interface Lane {
  readonly kind: "register" | "slot" | "recomputed";
  readonly name: string;
  readonly bars: readonly Bar[];
}

/** Up to this many registers on offer, an idle one still gets its column. */
const IDLE_REGISTERS_SHOWN = 8;

function barsOf(
  steps: readonly Step[],
  holdersAt: (point: Point) => readonly Holder[],
  isWrittenBy: (step: Step) => boolean = () => false,
): Bar[] {
  const bars: Bar[] = [];
  const extend = (half: number, holders: readonly Holder[], isNew: boolean): void => {
    if (holders.length === 0) return;
    const last = bars.at(-1);
    const continues = last?.end === half && holders.every((each) => last.holders.includes(each));
    if (continues && !isNew) last.end++;
    else bars.push({ holders, start: half, end: half + 1 });
  };
  steps.forEach((step, row) => {
    // Control does not simply fall from the line above into a label or an edge.
    const { kind } = step.line;
    extend(2 * row, holdersAt(step.before), kind === "label" || kind === "edge");
    extend(2 * row + 1, holdersAt(step.after), isWrittenBy(step));
  });
  return bars;
}

/** The pools that the excerpt has any use for, in the machine's order of registers. */
export function busyPools({ subject, registers: { pools }, steps }: Trace): number[] {
  const rank = (pool: number): number =>
    subject.machine.registers.indexOf(pools[pool].registers[0]);
  const isBusy = (pool: number): boolean =>
    steps.some(
      ({ pressure, read, written }) =>
        pressure[pool] > 0 ||
        [...read, ...written].some((each) => pools[pool].registers.includes(each)),
    );
  return [...pools.keys()].filter(isBusy).sort((left, right) => rank(left) - rank(right));
}

export function registerLanes(trace: Trace): Lane[] {
  return busyPools(trace).flatMap((pool) => {
    const { registers, offered } = trace.registers.pools[pool];
    const showsIdle = offered.length <= IDLE_REGISTERS_SHOWN;
    return registers.flatMap((name): Lane[] => {
      const bars = barsOf(
        trace.steps,
        ({ occupancy }) => occupancy.get(name) ?? [],
        ({ written, before, after }) =>
          // An update in place goes on in the same bar.
          written.includes(name) &&
          before.occupancy.get(name)?.[0] !== after.occupancy.get(name)?.[0],
      );
      const isShown = bars.length > 0 || (showsIdle && offered.includes(name));
      return isShown ? [{ kind: "register", name, bars }] : [];
    });
  });
}

/** A lane for each slot, and then as few as will hold the values that are recomputed. */
export function waitingLanes({ steps }: Trace, spills: readonly Spill[]): Lane[] {
  const waits = (group: readonly Spill[]): Bar[] =>
    barsOf(steps, (point) =>
      group.map(({ value }) => value).filter((value) => waitsAt(point, value)),
    );
  const slots = [...new Set(spills.flatMap(({ home }) => (home === "recomputed" ? [] : home)))];
  const slotLanes = slots
    .sort((left, right) => left - right)
    .map((slot): Lane => {
      const bars = waits(spills.filter(({ home }) => home === slot));
      return { kind: "slot", name: `[${slot}]`, bars };
    });

  const packed: Bar[][] = [];
  for (const spill of spills.filter(({ home }) => home === "recomputed")) {
    const bars = waits([spill]);
    const fits = (lane: Bar[]): boolean =>
      lane.every(({ start, end }) => bars.every((bar) => bar.end <= start || end <= bar.start));
    const lane = packed.find(fits);
    if (lane) lane.push(...bars);
    else packed.push(bars);
  }
  return [
    ...slotLanes,
    ...packed.map((bars): Lane => ({ kind: "recomputed", name: "none", bars })),
  ];
}
