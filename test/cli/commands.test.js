// The commands alloc, compare, run and allocators, as a shell sees them.

import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { check, genericMachine, limitRegisters, x86_64 } from "../../src";
import { parseIr } from "../../src/formats";
import { ALLOCATORS } from "../support/prove.js";
import { ROOT, treealloc } from "../support/tools.js";

const PROGRAM = `function @square {
entry(%x):
  %y = mul %x, %x
  return %y
}
function @main {
entry(%a, %b):
  %c = add %a, %b
  %d = call @square, %c
  print %a, %b
  %e = select %d, %d, %c
  %e = select %a, %e, %b
  return %e
}
`;

let folder;
const write = (name, text) => writeFileSync(join(folder, name), text);
const read = (name) => readFileSync(join(folder, name), "utf8");
const run = (line, input) => treealloc(line.split(" "), { cwd: folder, input });

function succeed(line, input) {
  const { status, stdout, stderr } = run(line, input);
  expect(status, stderr).toBe(0);
  return stdout;
}

function expectFailure(line, message) {
  const { status, stdout, stderr } = run(line);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "treealloc-"));
  write("in.ir", PROGRAM);
});
afterEach(() => rmSync(folder, { recursive: true }));

describe("alloc", () => {
  test.each([
    ["--registers 3", genericMachine(3)],
    ["--target x86-64 --registers 4 --allocator tree-ebb", limitRegisters(x86_64, 4)],
    ["--target toy.json --check", { ...genericMachine(3), name: "toy" }],
  ])("%s writes an allocation for that machine", (flags, machine) => {
    write("toy.json", JSON.stringify(machine));
    const { functions } = parseIr(succeed(`alloc in.ir ${flags}`));
    expect(functions.map(({ fn }) => fn.name)).toEqual(["square", "main"]);
    for (const { fn, assignment } of functions) check(fn, machine, assignment);
  });

  test("files, standard streams and both backends give the same text", () => {
    expect(succeed("alloc in.ir -o out.ir")).toBe("");
    expect(succeed("alloc - --backend js", PROGRAM)).toBe(read("out.ir"));
    succeed("alloc in.ir -o in.ir");
    expect(read("in.ir")).toBe(read("out.ir"));
  });

  test.each(["wasm", "js"])("--stats describes the run on %s", (backend) => {
    const text = succeed(`alloc in.ir --registers 3 --backend ${backend} --stats stats.json`);
    const stats = JSON.parse(read("stats.json"));
    const count = (edit) => text.split(` ${edit}.8 `).length - 1;
    expect(stats).toMatchObject({ backend, allocator: "tree", functions: 2, instructions: 8 });
    expect(stats).toMatchObject({ loads: count("load"), stores: count("store") });
    expect(stats.stores).toBeGreaterThan(0);
    expect(stats.allocateMs).toBeGreaterThan(0);
  });

  test.each([
    ["bad.ir", /bad\.ir:3:\d+: .*nowhere/],
    ["absent.ir", /absent\.ir: cannot read it/],
    ["in.ir --registers 2", /in\.ir:11:\d+: function main, instruction 3 \(select/],
    ["in.ir --registers 0", /above zero/],
    ["in.ir --allocator best", /best/],
    ["in.ir --target vax", /unknown target vax/],
    ["in.ir --target bad.json", /bad\.json:1:2: expected a name/],
    ["in.ir --stats absent/stats.json", /absent\/stats\.json: cannot write it/],
  ])("%s fails, and leaves every file as it was", (line, message) => {
    write("bad.ir", "function @f {\nentry:\n  jump -> nowhere\n}");
    write("bad.json", "{");
    write("in.ir", PROGRAM.replace("%d, %d, %c", "%d, %a, %c"));
    write("out.ir", "precious");
    const files = readdirSync(folder);
    expectFailure(`alloc ${line} -o out.ir`, message);
    expectFailure(`alloc ${line} -o new.ir`, message);
    expect(read("out.ir")).toBe("precious");
    expect(readdirSync(folder)).toEqual(files);
  });
});

describe("run", () => {
  test("prints the same before allocation, with it, and from an allocated file", () => {
    succeed("alloc in.ir --registers 3 -o out.ir");
    for (const line of ["in.ir", "in.ir --registers 3 --check", "out.ir"]) {
      expect(succeed(`run ${line} 0x10 -4`)).toBe("16 -4\n144\n");
    }
  });

  test("reports counts on standard error", () => {
    expect(run("run in.ir 1 2").stderr).toMatch(/instructions 8, loads 0, stores 0/);
    expect(run("run in.ir 1 2 --registers 3").stderr).toMatch(/loads [1-9]/);
  });

  test("--function picks another than main", () => {
    expect(succeed("run in.ir 9 --function square")).toBe("81\n");
  });

  test.each([
    ["in.ir 1", /takes 2 arguments, not 1/],
    ["in.ir 1 two", /two is not an integer/],
    ["in.ir --function cube", /no function cube/],
    ["in.ir 1 2 --max-instructions 2", /instruction limit/],
    ["wrong.ir 1", /wrong\.ir:3:\d+: .*reads %x from r1/],
  ])("%s fails", (line, message) => {
    write("wrong.ir", "allocated function @f {\nentry(%x@r0):\n  return %x@r1\n}");
    expectFailure(`run ${line}`, message);
  });
});

const firstWords = (text) => text.match(/^\S+/gm);

test("allocators lists one a line, the default first", () => {
  expect(firstWords(succeed("allocators"))).toEqual(ALLOCATORS);
  expect(ALLOCATORS[0]).toBe("tree");
});

test("compare has a row for each allocator, with the totals of alloc", () => {
  succeed("alloc in.ir --registers 3 --stats stats.json");
  const { loads, stores } = JSON.parse(read("stats.json"));
  const table = succeed("compare in.ir --registers 3 --check");
  expect(firstWords(table).filter((word) => ALLOCATORS.includes(word))).toEqual(ALLOCATORS);
  expect(table).toMatch(/loads +stores +moves .*weighted cost +frame/);
  expect(table).toMatch(new RegExp(`^tree +[\\d.]+ +${loads} +${stores} `, "m"));
});

test("compare takes several files and a choice of allocators", () => {
  write("other.ir", PROGRAM);
  const rows = firstWords(succeed("compare in.ir other.ir --allocators tree-ebb"));
  expect(rows.filter((word) => /^tree|\.ir$/.test(word)).join()).toBe(
    "in.ir,tree-ebb,other.ir,tree-ebb",
  );
});

test("the version is the package's, and an unknown command fails", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(succeed("--version")).toBe(`${version}\n`);
  expectFailure("allocate in.ir", /unknown command/);
});
