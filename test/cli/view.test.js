import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ALLOCATORS } from "../support/prove.js";
import { inTemporaryFolder, ROOT, treealloc } from "../support/tools.js";

const LOOP = join(ROOT, "playground/examples/spill-in-loop.ir");
const functions = (count) =>
  Array.from({ length: count }, (_, n) => `function @f${n} {\nentry:\n return\n}\n`).join("");
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

test("view writes one file with every picture and every allocator", () =>
  inTemporaryFolder((folder) => {
    const output = join(folder, "loop.html");
    const run = treealloc(["view", LOOP, "--registers", "4", "--check", "-o", output]);
    expect(run).toMatchObject({ status: 0, stdout: "", stderr: "" });
    const html = readFileSync(output, "utf8");
    expect(all(html, /data-picture="(\w+)"/g)).toEqual([
      "lifetimes",
      "flow",
      "code",
      "interference",
      "comparison",
    ]);
    expect(all(html, /data-allocator="([\w-]+)"/g)).toEqual(ALLOCATORS);
    expect(html).toContain("At line 13 (shr), 5 values need a register at once");
  }));

test("view shows the first ten functions and says so, or the one that is named", () => {
  const input = functions(12);
  const { stdout } = treealloc(["view", "-", "--no-comparison"], { input });
  expect(all(stdout, /<h2>(\w+)/g)).toHaveLength(10);
  expect(stdout).toContain("the first 10 of 12 functions");
  expect(stdout).not.toContain("<table");
  const named = treealloc(["view", "-", "--function", "f11"], { input });
  expect(all(named.stdout, /<h2>(\w+)/g)).toEqual(["f11"]);
});

test("view starts its window where it is told to", () => {
  expect(treealloc(["view", LOOP, "--from", "4"]).stdout).toContain("instructions 4 to 12 of 13");
});

test("view shows assembly in its own syntax", () => {
  const input = "f:\n movq %rdi, n\n movq 8(n,n,4), m\n addq $1, m\n movq m, %rax\n retq\n";
  const { stdout } = treealloc(["view", "-", "--no-comparison"], { input });
  const lines = all(stdout, /<code>(.*?)<\/code>/g).map((line) => line.replace(/<.*?>|@\w+/g, ""));
  expect(lines).toEqual(expect.arrayContaining(["movq %rdi, n", "movq 8(n,n,4), m", "addq $1, m"]));
});

test("view writes either graph as DOT, with the trees that the flags choose", () => {
  const flow = treealloc(["view", LOOP, "--dot", "flow", "--trees", "blocks"]).stdout;
  expect(flow).toMatch(/^digraph flow \{/);
  expect(all(flow, /tree (\d)/g)).toEqual(["1", "2", "3", "4", "5"]);
  expect(treealloc(["view", LOOP, "--dot", "interference"]).stdout).toContain("v0 -- v1;");
});

test.each([
  [["--function", "g"], functions(2), /there is no function g; there are f0, f1/],
  [["--from", "1"], functions(1), /--from is past the end: f0 has 1 instruction/],
  [[], "function @f {\nentry:\n  jump -> nowhere\n}", /in\.ir:3:11: unknown label nowhere/],
])("view fails with a message and writes nothing: %j", (flags, text, message) =>
  inTemporaryFolder((folder) => {
    const [input, output] = [join(folder, "in.ir"), join(folder, "out.html")];
    writeFileSync(input, text);
    const { status, stderr } = treealloc(["view", input, "-o", output, ...flags]);
    expect([status, existsSync(output)]).toEqual([1, false]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  }),
);
