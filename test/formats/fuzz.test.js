// Whatever the bytes, a reader gives a result or our own error, and what it gives can be used.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { allocate, check, genericMachine, limitRegisters, TreeallocError, x86_64 } from "../../src";
import { parseGraph, parseIr, printIr } from "../../src/formats";
import { decodeText } from "../../src/formats/decode";
import { detectFormat, parseAs } from "../../src/formats/detect";
import { splitLines } from "../../src/formats/lines";
import { parseMachine } from "../../src/formats/machine";
import { ASSEMBLY_PROGRAMS } from "../support/native.js";
import { forSeeds } from "../support/prove.js";
import { randomFunction } from "../support/random-function.js";
import { Random } from "../support/random.js";
import { SAMPLES } from "../support/samples.js";

const ODDITIES = [
  ..."\"'\\(){}[]%$@*:;,#=-+.\0\n",
  ...["/*", "->", "-1", "0", "99999999999999999999", "1e999", "0x", "__proto__", "constructor"],
];

function mutate(random, text) {
  const pieces = text.match(random.pick([/.*\n?/g, /\w+|\W/g, /\w+|\W/g]));
  const words = text.match(/\w+/g) ?? ODDITIES;
  for (let count = random.between(1, 3); count > 0 && pieces?.length > 0; count--) {
    const at = random.below(pieces.length);
    const other = random.pick([pieces, pieces, ODDITIES]);
    const kind = random.below(20);
    if (kind === 0) pieces.length = at;
    else if (kind === 1)
      pieces[at] = String.fromCharCode(...random.times(4, () => random.below(256)));
    else if (kind < 6) pieces.splice(at, 1);
    else if (kind < 10) pieces.splice(at, 0, random.pick(other));
    else pieces[at] = random.pick(/^\w+$/.test(pieces[at]) && kind < 17 ? words : other);
  }
  return Buffer.from(pieces.join(""), "latin1");
}

/** The action's result, or nothing if it throws our error, whose line must be in the text. */
function attempt(text, action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof TreeallocError))
      throw new Error(`${error}, for:\n${text.slice(0, 9000)}`, { cause: error });
    expect(error.position.line ?? 1).toBeLessThanOrEqual(splitLines(text).length);
    if (error.code === "syntax") expect(error.position.line, error.message).toBeGreaterThan(0);
    return undefined;
  }
}

function useProgram(text) {
  const document = parseAs(detectFormat(text), text);
  const machine = document.machine ?? x86_64;
  for (const { fn, assignment } of document.functions)
    if (assignment) check(fn, machine, assignment);
  return document.print(
    document.functions.map(({ fn }) => allocate(fn, machine)),
    machine,
  );
}

function allocatedIr() {
  const machine = limitRegisters(x86_64, 4);
  const { fn } = randomFunction(new Random(5), machine, { blocks: 2, variables: 6 });

  return printIr([{ fn, assignment: allocate(fn, machine) }], x86_64);
}

/** Each function of a sample on its own, so that one mistake does not hide the others. */
function assemblyFunctions(target) {
  const text = readFileSync(join(ASSEMBLY_PROGRAMS, `${target}.s`), "utf8");
  return text
    .replace(/#[ ].*\n/g, "")
    .split(/(?=\.globl)/)
    .slice(1);
}

const plainFunction = randomFunction(new Random(1), genericMachine(2), {
  plain: true,
  blocks: 1,
}).fn;

const READERS = {
  ir: [useProgram, [SAMPLES.ir, allocatedIr()]],
  assembly: [useProgram, [SAMPLES.asm, ...["x86-64", "i386"].flatMap(assemblyFunctions)]],
  MIR: [useProgram, [SAMPLES.mir]],
  DIMACS: [parseGraph, [SAMPLES.graph]],
  machine: [(text) => allocate(plainFunction, parseMachine(text)), [SAMPLES.machine]],
};

test.each(Object.entries(READERS))("damaged %s files", (_, [use, seeds]) => {
  const outcomes = new Set();
  forSeeds(1200, (random) => {
    const text = decodeText(mutate(random, random.pick(seeds)));
    outcomes.add(attempt(text, () => use(text)) !== undefined);
  });
  expect(outcomes).toEqual(new Set([true, false]));
});

test("random bytes are refused", () => {
  forSeeds(200, (random) => {
    const text = decodeText(
      Uint8Array.from(random.times(random.between(40, 200), () => random.below(256))),
    );
    for (const read of [parseIr, parseGraph, parseMachine, (each) => parseAs("mir", each)]) {
      attempt(text, () => read(text));
    }
    expect(attempt(text, () => parseAs(detectFormat(text), text).functions[0])).toBeUndefined();
  });
});

// A pattern that backtracks would take minutes on these, and run into the time limit.
test.each(Object.entries(READERS))(
  "very long runs in %s files",
  { timeout: 60_000 },
  (_, [use, [seed]]) => {
    const lines = seed.split("\n");
    const runs = [
      " ",
      "a",
      "1",
      '\\"',
      "(",
      "[",
      "/*",
      "a ",
      "%a:",
      "a,",
      "a:",
      "\n",
      "1+",
      "dead ",
      "$",
    ];
    let refused = 0;
    for (const run of runs) {
      for (const at of [0, lines.length - 4]) {
        const text = lines.with(at, lines[at] + run.repeat(60_000) + "?").join("\n");
        if (attempt(text, () => use(text)) === undefined) refused++;
      }
    }
    expect(refused).toBeGreaterThan(0);
  },
);
