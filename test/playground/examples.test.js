// The playground's examples must show what their comments say.

import { expect, test } from "vitest";
import { EXAMPLES } from "../../playground/examples";
import { readLink, writeLink } from "../../playground/link";
import { chooseMachine } from "../../src/formats/choose-machine";
import { detectFormat, parseAs } from "../../src/formats/detect";
import { machineNamed } from "../../src/targets/names";
import { allocateChecked } from "../support/prove.js";

function statisticsOf(id, overrides = {}) {
  const { text, settings } = EXAMPLES.find((example) => example.id === id);
  const format = detectFormat(text);
  const { allocator, registers, target } = { ...settings, ...overrides };
  const given = target && machineNamed(target);
  const document = parseAs(format, text, given);
  const machine = chooseMachine(format, document, { registers, target }, given);
  return allocateChecked(document.functions[0].fn, machine, { allocator }).statistics;
}

test.each(EXAMPLES.map(({ id }) => id))("%s allocates under its own settings", (id) => {
  expect(statisticsOf(id).registers).toBeGreaterThan(0);
});

test.each([
  ["loop", {}, { loads: 1, stores: 1 }],
  ["loop", { registers: 5 }, { loads: 0, stores: 0 }],
  ["call", {}, { loads: 1, stores: 1 }],
  ["rotation", {}, { loads: 1, stores: 1, moves: 2 }],
  ["rong-4", {}, { loads: 0, stores: 0, moves: 1, registers: 2 }],
  ["matz", {}, { stores: expect.toSatisfy((stores) => stores > 0) }],
  ["matz", { allocator: "briggs" }, { loads: 0, stores: 0, registers: 2 }],
  ["textbook", {}, { loads: 0, stores: 0, registers: 3 }],
  ["survey", {}, { loads: 1, stores: 1 }],
])("%s makes its point with %j", (id, overrides, expected) => {
  expect(statisticsOf(id, overrides)).toMatchObject(expected);
});

test("a link carries the text and every setting", async () => {
  const settings = {
    allocator: "tree-ebb",
    target: "i386",
    registers: 3,
    function: "a&b",
    from: 7,
  };
  for (const text of ["", "; é \u{1F600} <script> #&=\n", EXAMPLES[1].text]) {
    const state = { text, settings, tab: "output" };
    expect(await readLink(await writeLink(state))).toEqual(state);
  }
});

test.each(["#code=AAAA", "#code=%", "#example=none", "#allocator=none"])(
  "the damaged link %s is refused",
  (link) => expect(readLink(link)).rejects.toThrow(),
);
