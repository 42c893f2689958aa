// What the pictures are drawn from, held against plain definitions, and then the drawings.

import { describe, expect, test } from "vitest";
import * as api from "../../src";
import { parseIr } from "../../src/formats";
import { drawComparison } from "../../src/report/comparison";
import { exportDot } from "../../src/report/dot";
import { takeExcerpt } from "../../src/report/excerpt";
import { linksOf, numberTrees } from "../../src/report/flow-graph";
import { buildInterference } from "../../src/report/interference-graph";
import { registerLanes, waitingLanes } from "../../src/report/lanes";
import { drawPictures } from "../../src/report/pictures";
import { findSpills, waitsAt } from "../../src/report/spills";
import { traceExcerpt } from "../../src/report/trace";
import { compareAllocators, study } from "../../src/study";
import { ALLOCATORS, forSeeds, parseFunction } from "../support/prove.js";
import { randomFunction } from "../support/random-function.js";
import { randomMachine } from "../support/random.js";
import { liveIns, peakPressure } from "../support/reference.js";
import { SHAPES } from "../support/shapes.js";

const { genericMachine } = api;
const UNLIMITED = { lines: Infinity, blocks: Infinity };

const traceOf = (subject, from = 0, limits = UNLIMITED) =>
  traceExcerpt(subject, takeExcerpt(subject, from, limits));
const studyText = (text, registers, options) =>
  study(parseFunction(`function @f {\n${text}\n}`), genericMachine(registers), options);
const sorted = (items) => [...items].sort();

function randomSubject(random, options) {
  const machine = options?.plain ? genericMachine(random.between(3, 6)) : randomMachine(random);
  const { fn } = randomFunction(random, machine, options);
  return study(fn, machine, { allocator: random.pick(ALLOCATORS) });
}

function causesIn(subject) {
  return findSpills(traceOf(subject)).map(({ value, home, cause }) => ({
    name: subject.fn.value(value).name,
    home,
    ...cause,
  }));
}

const CROWDED = `entry(%a, %b):
  %c = add %a, %a
  %d = add %a, %c
  %e = add %d, %b
  return %e`;

const DIAMOND = `top(%p):
  branch %p -> hot{weight 9}, cold{weight 1}
hot:
  jump -> join
cold:
  jump -> join
join:
  return %p`;

describe("the trace", () => {
  test("has the liveness and the pressure of the plain definitions", () => {
    let compared = 0;
    const runs = forSeeds(80, (random) => {
      const subject = randomSubject(random, { plain: true, variables: 50 });
      const { fn } = subject;
      // The reference counts an argument as read even if its parameter is not.
      const edges = Array.from({ length: fn.edgeCount }, (_, edge) => fn.edge(edge));
      const { steps } = traceOf(subject);
      const expected = liveIns(fn);
      const passes = edges.some((edge) => edge.arguments.length > 0);
      for (const { line, after } of steps.filter(({ line }) => line.kind === "label")) {
        const { parameters } = fn.block(line.block);
        const live = [...after.live].filter((value) => !parameters.includes(value));
        if (passes) expect([...expected[line.block]]).toEqual(expect.arrayContaining(live));
        else expect(sorted(live)).toEqual(sorted(expected[line.block]));
      }
      if (passes) return;
      compared++;
      expect(Math.max(...steps.map(({ pressure }) => pressure[0] ?? 0))).toBe(peakPressure(fn));
    });
    expect(compared).toBeGreaterThan(runs / 16);
  });

  test("follows each register back to where its parameter arrives", () => {
    forSeeds(200, (random) => {
      const subject = randomSubject(random);
      const { fn, assignment } = subject;
      const { steps } = traceOf(subject);
      const entry = steps.find(({ line }) => line.kind === "label" && line.block === 0);
      for (const [register, holders] of entry.after.occupancy) {
        for (const value of holders.filter((holder) => typeof holder === "number")) {
          const index = fn.block(0).parameters.indexOf(value);
          expect(assignment.parameterLocation(index)).toEqual({ kind: "register", register });
        }
      }
    });
  });

  test("accounts for every live value: it is in a register, or listed as spilled", () => {
    forSeeds(200, (random) => {
      const trace = traceOf(randomSubject(random, { plain: true }));
      const spilled = new Set(findSpills(trace).map(({ value }) => value));
      const lost = trace.steps
        .filter(({ line }) => line.kind === "instruction")
        .flatMap(({ before }) => [...before.live].filter((value) => waitsAt(before, value)))
        .filter((value) => !spilled.has(value));
      expect(lost).toEqual([]);
    });
  });

  test("is the same in a window as in the whole", () => {
    forSeeds(100, (random) => {
      const subject = randomSubject(random);
      const whole = new Map(traceOf(subject).steps.map((step) => [step.line.key, step]));
      const from = random.below(subject.fn.instructionCount);
      for (const step of traceOf(subject, from, { lines: 12, blocks: 3 }).steps) {
        if (step.line.isContinued || step.line.kind === "omitted") continue;
        const { pressure, before } = whole.get(step.line.key);
        expect([step.pressure, step.before.occupancy]).toEqual([pressure, before.occupancy]);
        expect(sorted(step.before.live)).toEqual(sorted(before.live));
      }
    });
  });

  test("keeps the old value alive past a throwing instruction that overwrites it", () => {
    const subject = studyText(
      `entry(%x):
        %x = call @g -> done, handler{exception}
      done:
        return
      handler:
        return %x`,
      4,
    );
    expect([...traceOf(subject).steps[0].after.live]).toEqual([0]);
    expect(causesIn(subject)).toMatchObject([{ name: "x", kind: "exception", instruction: 0 }]);
  });
});

describe("the cause of a spill", () => {
  test("is the instruction at which too many values are live", () => {
    expect(causesIn(studyText(CROWDED, 2))).toEqual([
      { name: "b", home: 0, kind: "pressure", instruction: 0, demand: 3, supply: 2 },
    ]);
    expect(causesIn(studyText(CROWDED, 3))).toEqual([]);
  });

  test("is a call that preserves too few registers", () => {
    const causes = causesIn(studyText("entry(%a, %b):\n call @g\n return %a, %b", 3));
    expect(causes).toMatchObject([{ kind: "clobber", instruction: 0, demand: 2, supply: 1 }]);
  });

  test("is an operand that must be on the stack", () => {
    const causes = causesIn(studyText("entry(%a):\n %b = neg %a\n return %b{stack}", 3));
    expect(causes).toMatchObject([{ name: "b", kind: "stack operand", instruction: 1 }]);
  });

  test("is a cycle of moves with no register to spare", () => {
    const text = "entry:\n %a{fixed r0}, %b{fixed r1} = hash\n return %a{fixed r1}, %b{fixed r0}";
    expect(causesIn(studyText(text, 2))).toMatchObject([{ kind: "cycle" }]);
  });

  test("notes that a constant is computed again", () => {
    const text = "entry(%a):\n %k = const 7\n print %k\n %b = neg %a\n print %a, %b\n return %k";
    expect(causesIn(studyText(text, 2))).toMatchObject([{ name: "k", home: "recomputed" }]);
  });
});

test("a lane has a bar from each write to the last read, in half lines", () => {
  const text = "entry(%a):\n %b{fixed r1} = neg %a{fixed r0}\n nop\n return %b{fixed r1}";
  const lanes = registerLanes(traceOf(studyText(text, 2)));
  expect(lanes.map(({ name, bars }) => [name, bars])).toEqual([
    ["r0", [{ holders: [0], start: 0, end: 3 }]],
    ["r1", [{ holders: [1], start: 3, end: 7 }]],
  ]);
  const crowded = traceOf(studyText(CROWDED, 2));
  expect(waitingLanes(crowded, findSpills(crowded))).toMatchObject([
    { name: "[0]", bars: [{ holders: [1] }] },
  ]);
});

test("a pair takes two lanes, one for each part", () => {
  const plain = genericMachine(4);
  const pair = { registers: plain.registers, size: 16, span: 2 };
  const machine = { ...plain, classes: { ...plain.classes, pair } };
  const fn = parseFunction(
    "function @f {\nentry:\n %p:pair{fixed r2} = hash\n return %p{fixed r2}\n}",
  );
  const subject = study(fn, machine, { allocator: "webs" });
  const lanes = registerLanes(traceOf(subject)).map(({ bars }) =>
    bars.map(({ holders }) => subject.fn.value(holders[0]).name),
  );
  expect(lanes).toEqual([[], [], ["p.0"], ["p.1"]]);
  expect(() => study(fn, machine)).toThrow(/cannot place register pairs/);
});

test("a recomputation keeps its inputs in their registers until it has read them", () => {
  const [{ fn, assignment }] = parseIr(`allocated function @f {
    entry(%a@r0):
      %b@r1 = neg %a@r0 [cheap]
      nop
      + recompute.8 r1, r0, %b
      return %b@r1
    }`).functions;
  const trace = traceOf({ fn, assignment, machine: genericMachine(2) });
  expect(registerLanes(trace)[0].bars).toEqual([{ holders: [0], start: 0, end: 7 }]);
});

test("the interference graph of the textbook's example is the textbook's", () => {
  const subject = studyText(
    `entry:
      %z = const 4
      %w = const 0
      %z = const 1
      %x = copy %w
      %x = add %x, %z
      %y = copy %w
      %y = add %y, %x
      %w = copy %y
      %w = add %w, %x
      return`,
    4,
  );
  const { conflicts, copies } = buildInterference(traceOf(subject), [], 10);
  const named = (pairs) =>
    sorted(pairs.map((pair) => sorted(pair.map((each) => subject.fn.value(each).name)).join("")));
  expect(named(conflicts)).toEqual(["wx", "wz", "xy", "xz"]);
  expect(named(copies)).toEqual(["wy"]);
});

test.each([
  ["tree-blocks", [0, 1, 2, 3], []],
  ["tree-ebb", [0, 0, 0, 1], ["0-1", "0-2"]],
  ["tree-spanning", [0, 0, 0, 0], ["0-1", "0-2", "1-3"]],
  ["tree-dominator", [0, 0, 0, 0], ["0-1", "0-2", "0-3 with no edge"]],
])("the flow graph shows the trees of %s", (allocator, trees, treeLinks) => {
  const subject = studyText(DIAMOND, 2, { allocator });
  const links = linksOf(subject, [0, 1, 2, 3]).filter(({ isInTree }) => isInTree);
  expect(numberTrees(subject)).toEqual(trees);
  expect(
    links.map(
      ({ source, target, edge }) =>
        `${source}-${target}${edge === undefined ? " with no edge" : ""}`,
    ),
  ).toEqual(treeLinks);
});

describe("the drawings", () => {
  test("mark each inserted instruction, and have no coordinate that is not a number", () => {
    forSeeds(20, (random) => {
      const subject = randomSubject(random);
      const { pictures, trace } = drawPictures(subject);
      expect(pictures.text).not.toMatch(/NaN|undefined|Infinity|=""/);
      if (!trace.excerpt.isWhole || pictures.text.includes('<div class="omitted"')) return;
      const marked = (kind) => pictures.text.split(`<div class="inserted ${kind}"`).length - 1;
      const { loads, stores, moves, recomputations } = subject.assignment.statistics;
      expect([
        marked("load"),
        marked("store"),
        marked("move") + marked("swap"),
        marked("recompute"),
      ]).toEqual([loads, stores, moves, recomputations]);
    });
  });

  test("say so when an allocator has no trees", () => {
    const { pictures } = drawPictures(studyText(DIAMOND, 2, { allocator: "briggs" }));
    expect(pictures.text).toContain("This allocator forms no trees");
    expect(pictures.text).not.toContain("in-tree");
  });

  test.each(Object.keys(SHAPES))("of a large function are a bounded window: %s", (shape) => {
    const { fn, machine } = SHAPES[shape](api, 5000);
    const subject = study(fn, machine);
    for (const from of [0, fn.instructionCount >> 1]) {
      const { text } = drawPictures(subject, from).pictures;
      expect(text).toContain(`The pictures show instructions ${from.toLocaleString("en-US")} to`);
      expect(text.length).toBeLessThan(1_500_000);
    }
  });

  test("of the comparison give a refusal in its row", () => {
    const fn = parseFunction("function @f {\nentry(%a, %b):\n return %a, %b\n}");
    const rows = [...compareAllocators(fn, genericMachine(1))];
    expect(rows.map(({ allocator }) => allocator)).toEqual(ALLOCATORS);
    expect(rows[0].refusal).toMatch(/more registers/);
    const fitting = [...compareAllocators(fn, genericMachine(2))][0];
    const { text } = drawComparison([fitting, rows[1]], "tree");
    expect(text.match(/class="(?:refusal|best)"/g)).toEqual(['class="best"', 'class="refusal"']);
  });
});

describe("DOT", () => {
  test("has every block and edge, with the tree's edges in bold", () => {
    const dot = exportDot("flow", studyText(DIAMOND, 2));
    expect(dot.match(/^ {2}b\d \[/gm)).toHaveLength(4);
    expect(dot.match(/b\d -> b\d(?=.*penwidth)/g)).toEqual(["b0 -> b1", "b0 -> b2", "b1 -> b3"]);
    expect(dot.match(/->/g)).toHaveLength(4);
  });

  test("has the conflicts", () => {
    const dot = exportDot("interference", studyText(CROWDED, 2));
    expect(sorted(dot.match(/v\d -- v\d/g))).toEqual([
      "v0 -- v1",
      "v0 -- v2",
      "v1 -- v2",
      "v1 -- v3",
    ]);
  });

  test("keeps names inside their labels", () => {
    const name = JSON.stringify('a"b\\N&lt;\\');
    const subject = studyText(`${name}(%${name}):\n return %${name}`, 2);
    for (const graph of ["flow", "interference"]) {
      expect(exportDot(graph, subject)).toContain(String.raw`[label="a\"b\\N&amp;lt;\\\n`);
    }
  });
});
