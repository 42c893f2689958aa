import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { SAMPLES } from "../support/samples.js";
import { treealloc } from "../support/tools.js";

const root = mkdtempSync(join(tmpdir(), "treealloc-"));
afterAll(() => rmSync(root, { recursive: true }));

/** Runs a command in a new folder that holds `files`. */
function run(command, files = {}, input = "") {
  const cwd = join(root, String(readdirSync(root).length));
  mkdirSync(cwd);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return { cwd, ...treealloc(command.split(" "), { cwd, input }) };
}

test.each(["ir", "asm", "mir"])(
  "%s is known by its contents, in any file or on standard input",
  (format) => {
    const piped = run("alloc - --check", {}, Buffer.from(`\uFEFF${SAMPLES[format]}`, "utf16le"));
    expect(piped.stdout).toMatch(format === "ir" ? /%square@rcx/ : /rax/);
    expect(run("alloc odd.TXT", { "odd.TXT": SAMPLES[format] }).stdout).toBe(piped.stdout);
  },
);

test("a machine may have any file name, and a graph may come on standard input", () => {
  const files = { "f.ir": SAMPLES.ir, "tiny.txt": SAMPLES.machine };
  expect(run("run f.ir 3 --target tiny.txt --allocator BRIGGS", files).stdout).toBe("14\n");
  expect(JSON.parse(run("color - --json", {}, SAMPLES.graph).stdout).colours).toBe(3);
});

describe("transforms", () => {
  test("run takes them, and a part of a preset makes it allocate", () => {
    const { stdout, stderr } = run(
      "run - 4 --unroll-count 3 --clone --rename --no-neighbour-hints",
      {},
      SAMPLES.ir,
    );
    expect(stdout).toBe("30\n");
    expect(stderr).toMatch(/^instructions 15,/);
    expect(run("run - 4 --coalescing none", {}, SAMPLES.ir).stderr).toMatch(
      /does not apply to tree/,
    );
  });

  test.each(["transform", "alloc"])("%s writes unrolled assembly", (command) => {
    expect(
      run(`${command} - --unroll-count 3`, {}, SAMPLES.asm).stdout.match(/imulq/g),
    ).toHaveLength(3);
  });

  test("compare takes them for every format, but transformed MIR is not written", () => {
    const { stdout } = run(
      "compare ir asm mir --unroll --dead-code --allocators tree,webs",
      SAMPLES,
    );
    expect(stdout.match(/^(?:tree|webs) /gm)).toHaveLength(6);
    expect(run("alloc mir --clone", SAMPLES).stderr).toMatch(
      /^mir: transformed MIR cannot be written/,
    );
  });
});

test("compare notes the allocators that cannot take a file, and tabulates the others", () => {
  const registers = ["a", "b"];
  const files = {
    "f.ir": "function @f {\nentry:\n%p:pair = hash 1\nreturn %p\n}",
    "m.json": JSON.stringify({
      name: "m",
      registers,
      classes: { pair: { registers, size: 16, span: 2 } },
    }),
  };
  const { stdout } = run("compare f.ir --target m.json --allocators tree,webs", files);
  expect(stdout).toMatch(/\nwebs +\d.*\ntree: .*webs/);
  expect(run("compare f.ir --target m.json --allocators tree", files).status).toBe(1);
});

test("a failure shows the place and the line, and leaves the output as it was", () => {
  const files = { "f.ir": SAMPLES.ir.replace("-> top\n", "-> tpo\n"), out: "old" };
  const { status, stdout, stderr, cwd } = run("alloc f.ir -o out --stats stats", files);
  expect({ status, stdout, stderr }).toEqual({
    status: 1,
    stdout: "",
    stderr: "f.ir:6:11: unknown label tpo (did you mean top?)\n  jump -> tpo\n          ^\n",
  });
  expect(readdirSync(cwd)).toEqual(["f.ir", "out"]);
  expect(readFileSync(join(cwd, "out"), "utf8")).toBe("old");
});

test.each([
  ["alloc ir --allocator brigs", /no brigs \(did you mean briggs\?\)/],
  ["compare ir --allocators tree,chaitn", /no chaitn \(did you mean chaitin\?\)/],
  ["alloc ir --target x86-46", /unknown target x86-46 \(did you mean x86-64\?\)/],
  ["alloc ir --target absent.json", /^absent.json: cannot read it: no such file/],
  ["alloc ir --target graph", /^graph:1:1: expected a JSON value/],
  ["alloc asm --target generic", /assembly is for x86-64 or i386/],
  ["run ir --function mian", /no function mian \(did you mean main\?\)/],
  ["run asm", /only .ir files can be interpreted/],
  ["transform ir", /name a transform/],
  ["alloc ir --max-growth 2", /give one of them too/],
  ["alloc -", /^<stdin>: there is no function in it/],
])("%s is refused", (command, message) => {
  const { status, stdout, stderr } = run(command, SAMPLES);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, stdout]).toEqual([1, ""]);
});
