// No command destroys an input, or one output with another, or changes anything when it fails.

import { spawnSync } from "node:child_process";
import {
  existsSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { writeAll } from "../../src/cli/output";
import { SAMPLES } from "../support/samples.js";
import { CLI } from "../support/tools.js";

// Nothing that a test may do makes a rename fail where a file could just be created.
vi.mock("node:fs", async (importOriginal) => {
  const fs = await importOriginal();
  const renameSync = (from, to) => {
    if (to.endsWith("busy")) throw new Error("it is busy");
    fs.renameSync(from, to);
  };
  return { ...fs, renameSync };
});

let folder;
const read = (name) => readFileSync(join(folder, name), "utf8");

function shell(line) {
  const script = `treealloc() { "${process.execPath}" "${CLI}" "$@"; }\n${line}`;
  return spawnSync("sh", ["-c", script], { cwd: folder, encoding: "utf8" });
}

function contents() {
  const isFile = (name) => lstatSync(join(folder, name)).isFile();
  return readdirSync(folder).map((name) => [name, isFile(name) && read(name)]);
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "treealloc-"));
  const files = { "x.ir": SAMPLES.ir, "m.json": SAMPLES.machine, g: SAMPLES.graph, old: "old" };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  shell("ln -s x.ir soft; ln x.ir hard; ln -s new dangling; ln -s . here");
});
afterEach(() => rmSync(folder, { recursive: true }));

function expectRefusal(line, message) {
  const before = contents();
  const { status, stdout, stderr } = shell(`treealloc ${line}`);
  expect(stderr).toMatch(message);
  expect(stderr.trimEnd().split("\n")).toHaveLength(1);
  expect([status, stdout]).toEqual([1, ""]);
  expect(contents()).toEqual(before);
}

test.each([
  "view x.ir -o x.ir",
  "view x.ir --dot flow -o ./here/x.ir",
  "view x.ir -o soft",
  "view soft -o hard",
  "view - -o x.ir < x.ir",
  "view x.ir >> x.ir",
  "alloc x.ir --stats x.ir",
  "alloc x.ir --target m.json -o m.json",
  "transform x.ir --rename --target m.json -o m.json",
  "compare x.ir >> x.ir",
  "run x.ir 3 >> x.ir",
  "color g >> g",
])("%s would overwrite an input", (line) => expectRefusal(line, /it is an input of this command/));

test.each([
  "-o old --stats old",
  "-o new --stats here/new",
  "-o dangling --stats new",
  "--stats old >> old",
])("alloc %s names one file twice", (flags) => {
  expectRefusal(`alloc x.ir ${flags}`, /the allocated code goes to the same file/);
});

test.each([
  ["-o old --stats ''", /is empty/],
  ["-o old --stats here", /^here: cannot write it: it is a directory/],
  ["-o old --stats new/", /^new\/: cannot write it/],
  ["-o old --stats old/below", /^old\/below: cannot write it: not a directory/],
])("alloc %s changes nothing", (flags, message) => expectRefusal(`alloc x.ir ${flags}`, message));

test
  .runIf(existsSync("/dev/full"))
  .each([
    "alloc x.ir --stats old > /dev/full",
    "alloc x.ir -o old --stats /dev/full",
    "color g > /dev/full",
  ])("%s changes nothing", (line) => expectRefusal(line, /cannot write it: no space left/));

test("when the last file cannot be put in place, those before it are taken back", async () => {
  const before = contents();
  const outputs = ["old", "new", "busy"].map((name) => ({
    path: join(folder, name),
    text: "text",
  }));
  await expect(writeAll(outputs)).rejects.toThrow(/busy: cannot write it/);
  expect(contents()).toEqual(before);
});

test("a file may be replaced by a new version of itself, and keeps its mode and its symbolic links", () => {
  const line =
    "chmod 666 x.ir; treealloc transform x.ir --rename -o x.ir && treealloc alloc x.ir -o soft --stats dangling";
  const names = [...readdirSync(folder), "new"].sort();
  expect(shell(line)).toMatchObject({ status: 0, stderr: "" });
  expect(read("x.ir")).toMatch("allocated function");
  expect(statSync(join(folder, "x.ir")).mode & 0o777).toBe(0o666);
  expect(JSON.parse(read("new")).functions).toBe(1);
  expect(readdirSync(folder).sort()).toEqual(names);
});

test("two outputs may share a stream, where neither is lost", () => {
  expect(shell("treealloc alloc x.ir -o /dev/null --stats /dev/null").status).toBe(0);
  expect(shell("treealloc alloc x.ir --stats - > both").status).toBe(0);
  expect(read("both")).toMatch(/allocated function.*"allocateMs"/s);
});
