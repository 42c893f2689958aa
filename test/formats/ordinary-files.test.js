// Files as editors and people leave them give the result of the clean file.

import { describe, expect, test } from "vitest";
import { allocate, x86_64 } from "../../src";
import { parseGraph } from "../../src/formats";
import { decodeText } from "../../src/formats/decode";
import { detectFormat, parseAs } from "../../src/formats/detect";
import { parseMachine } from "../../src/formats/machine";
import { SAMPLES } from "../support/samples.js";

function allocated(text) {
  const { functions, machine = x86_64, print } = parseAs(detectFormat(text), text);
  const output = print(
    functions.map(({ fn }) => allocate(fn, machine)),
    machine,
  );
  // MIR's module and fields pass through as they were typed, and only their indentation counts.
  return output
    .replace(/^\s*[#;].*\n|[ ]+$/gm, "")
    .replace(/(?<=\S) +/g, " ")
    .replace(/\n+/g, "\n")
    .trim();
}

const capitals = (pattern) => (text) => text.replace(pattern, (word) => word.toUpperCase());

const FORMATS = {
  ir: {
    read: allocated,
    comment: ";",
    capitals: capitals(
      /\b(?:function|target|x86|const|jump|mul|add|loop|return|fixed|rcx|rdx|weight)\b/g,
    ),
    joinLabels: (text) => text.replace(/:\n\s+/g, ": "),
  },
  asm: {
    read: allocated,
    comment: "#",
    capitals: capitals(/(?<=^ +)[.\w]+|%\w+/gm),
    joinLabels: (text) => text.replace(/:\n\s+/g, ": "),
  },
  mir: {
    read: allocated,
    comment: ";",
    capitals: capitals(/(?<!')\$\w+/g),
    joinLabels: (text) => text.replace("bb.2:\n    ", "bb.2: "),
  },
  graph: { read: parseGraph, comment: "c", capitals: (text) => text.toUpperCase() },
  machine: { read: parseMachine, comment: "//" },
};

const utf16 = (text) => Buffer.from(text, "utf16le");
const beforeLastTwoLines = (text, line) => text.replace(/(?:.*\n){2}$/, (end) => `${line}\n${end}`);

const CHANGES = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16": (text) => utf16(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  "big-endian UTF-16": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  "a comment in a legacy code page": (text, { comment }) =>
    Buffer.from(beforeLastTwoLines(text, `  ${comment} Größe für $rax, "%1 \x85`), "latin1"),
  tabs: (text) =>
    text.replace(/^ +/gm, (spaces) => spaces.replaceAll("  ", "\t")).replace(/(?<=[\w,]) /g, "\t"),
  "stray spaces": (text) =>
    text.replace(/(?<=[%$\w]\w*), (?=[%$\w])(?!.*\})/g, " ,  ").replaceAll("\n", " \n"),
  "no spaces": (text) => text.replace(/(?<!triple) = /g, "=").replace(/, (?=[%$])/g, ","),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n\n")}  \n`,
  "no last newline": (text) => text.trimEnd(),
  capitals: (text, format) => format.capitals?.(text),
  "a label and an instruction on one line": (text, format) => format.joinLabels?.(text),
};

describe.each(Object.entries(FORMATS))("%s", (name, format) => {
  const clean = SAMPLES[name];
  const variants = Object.entries(CHANGES)
    .map(([change, apply]) => [change, apply(clean, format)])
    .filter(([, changed]) => changed !== undefined && changed !== clean);

  test.each(variants)("%s", (_, changed) => {
    expect(format.read(decodeText(Buffer.from(changed)))).toEqual(format.read(clean));
  });
});

test.each([
  ["p col", (text) => text.replace("p edge", "p col")],
  ["a wrong edge count", (text) => text.replace("4 4", "4 99")],
  ["no edge count", (text) => text.replace("4 4", "4")],
  ["weight lines", (text) => text.replace("e 1 2", "n 1 7\nn 2 -3\ne 1 2 0.5")],
  ["edges twice and both ways", (text) => `${text}e 1 2\ne 2 1\n`],
  ["a bare list", (text) => text.replace(/^[cp].*\n|e /gm, "")],
])("a graph with %s is the same graph", (_, change) => {
  const canonical = ({ vertices, edges }) => [
    vertices,
    new Set(edges.map((edge) => edge.toSorted().join())),
  ];
  expect(canonical(parseGraph(change(SAMPLES.graph)))).toEqual([
    4,
    new Set(["0,1", "1,2", "0,2", "2,3"]),
  ]);
});

test("a machine is read as JSON.parse reads it, also with a comma after the last item", () => {
  expect(parseMachine(JSON.stringify(x86_64))).toEqual(x86_64);
  expect(parseMachine(SAMPLES.machine.replaceAll('"]', '",]'))).toEqual(
    JSON.parse(SAMPLES.machine),
  );
});

test("what a comment holds does not decide the format", () => {
  expect(detectFormat(`/*\nlong f(long n)\nfunction of n\n*/\n${SAMPLES.asm}`)).toBe("asm");
  expect(detectFormat(`; like *.s /* or\n${SAMPLES.ir}`)).toBe("ir");
});
