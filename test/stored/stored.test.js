// Files that a release wrote must open whole in every later one. Those in 0.1.0/ were written by
// commit 1dbe4e2, and must never be regenerated. `printed.txt` is what both of its programs print for 4.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { EXAMPLES } from "../../playground/examples";
import { readLink } from "../../playground/link";
import { check } from "../../src";
import { parseIr, printIr } from "../../src/formats";
import { parseMachine } from "../../src/formats/machine";
import { ROOT, treealloc } from "../support/tools.js";

const FOLDER = join(ROOT, "test/stored/0.1.0");
const read = (name) => readFileSync(join(FOLDER, name), "utf8");

function succeed(line) {
  const { status, stdout, stderr } = treealloc(line.split(" "), { cwd: FOLDER });
  expect(status, stderr).toBe(0);
  return stdout;
}

test.each(["unallocated.ir", "allocated.ir", "allocated-x86-64.ir"])("%s loses nothing", (name) => {
  const { functions, machine } = parseIr(read(name));
  expect(printIr(functions, machine)).toBe(read(name));
  for (const { fn, assignment } of functions) {
    if (assignment) check(fn, machine ?? parseMachine(read("machine.json")), assignment);
  }
});

test.each(["unallocated.ir", "unallocated.ir --allocator webs --check", "allocated.ir"])(
  "%s runs on the stored machine as it did",
  (line) => expect(succeed(`run ${line} 4 --target machine.json`)).toBe(read("printed.txt")),
);

test("the machine keeps every field", () => {
  expect(parseMachine(read("machine.json"))).toEqual(JSON.parse(read("machine.json")));
});

test("links to a text and to an example keep every setting", async () => {
  const [toText, toExample] = await Promise.all(read("links.txt").trim().split("\n").map(readLink));
  expect(toText).toMatchObject({
    text: read("unallocated.ir"),
    settings: { allocator: "webs", target: "x86-64", registers: 5, function: "risky", from: 1 },
    tab: "output",
  });
  expect(toExample).toMatchObject({
    text: EXAMPLES.find(({ id }) => id === "rotation").text,
    settings: { allocator: "tree-ebb", registers: 3, from: 0 },
    tab: "comparison",
  });
});

test("--stats has every stored field, with the same type and the same counts of the input", () => {
  const stored = JSON.parse(read("stats.json"));
  const { backend, allocator, functions, instructions } = stored;
  const line = `alloc unallocated.ir --target machine.json --allocator ${allocator}`;
  const today = JSON.parse(succeed(`${line} -o /dev/null --stats -`));
  for (const key of Object.keys(stored)) expect(typeof today[key], key).toBe(typeof stored[key]);
  expect(today).toMatchObject({ backend, allocator, functions, instructions });
});
