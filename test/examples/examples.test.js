// The examples import the built package by its name, as a user's code does.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ALLOCATORS } from "../support/prove.js";
import { canRun, execute, inTemporaryFolder, ROOT, treealloc } from "../support/tools.js";

async function runExample(...args) {
  return (await execute(process.execPath, args, { cwd: join(ROOT, "examples") })).stdout;
}

test("the ten-line use", async () => {
  expect(await runExample("basic.js")).toMatch(/^{ kind: 'register', register: 'r\w+' }\n$/);
});

test("the README's example", async () => {
  const [, code] = /^```js\n(.*?)^```/ms.exec(readFileSync(join(ROOT, "README.md"), "utf8"));
  expect(await runExample("--input-type=module", "--eval", code)).toMatch(/register: 'r\w+'/);
});

test("a machine of one's own", async () => {
  const output = await runExample("own-machine.js");
  expect(output).toMatch(/mul %x@acc/);
  expect(output).toMatch(/%pointer:address@p\d/);
  expect(output).toContain("2 * 3 + 4 * 5 = 26\n");
});

test.each([
  ["sum.ir 10", "385\n"],
  ["sum.ir 10 --registers 2 --check", "385\n"],
  ["gcd.ir 84 36", "12 252\n"],
  ["gcd.ir 84 36 --allocator tree --check", "12 252\n"],
])("treealloc run %s", (line, stdout) => {
  const result = treealloc(["run", ...line.split(" ")], { cwd: join(ROOT, "examples") });
  expect(result).toMatchObject({ status: 0, stdout });
});

describe.runIf(process.arch === "x64" && canRun("the compiler example", ["gcc"]))(
  "the compiler's output runs",
  () => {
    const limited = ALLOCATORS.map((name) => `--allocator ${name} --registers 4`);
    test.each(["--allocator tree", ...limited])("%s", async (flags) => {
      const source = "compiler/numbers.expr";
      const assembly = await runExample("compiler/compile.js", source, ...flags.split(" "));
      const { stdout } = await inTemporaryFolder(async (cwd) => {
        writeFileSync(join(cwd, "numbers.s"), assembly);
        await execute("gcc", ["numbers.s", "-o", "numbers"], { cwd });
        return execute(join(cwd, "numbers"), [], { timeout: 10_000 });
      });
      expect(stdout).toBe("21\n6765\n111\n123456\n2028\n");
    });
  },
);
