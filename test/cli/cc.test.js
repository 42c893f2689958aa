import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { canRun, CLI, inTemporaryFolder, treealloc } from "../support/tools.js";

const FILES = {
  "sum.h": "long sum(long n);\nextern long table[2];\n",
  "sum.c": `#include "sum.h"
    static __thread long calls;
    long sum(long n) { long total = calls++; while (n) total += n-- * table[1]; return total; }`,
  "table.c": "long table[2] = {0, 2};",
  "seven.s": '.globl seven\nseven: mov $7, %eax\nret\n.section .note.GNU-stack,"",@progbits\n',
  "main.c": `#include <math.h>
    #include <stdio.h>
    #include "sum.h"
    int seven(void);
    int main(int argc, char **argv) { printf("%ld %d %g\\n", sum(argc + 3), seven(), cbrt(8 * argc)); }`,
  "goto.c": `int main(int argc, char **argv) {
      asm goto("cmp $1, %0; je %l1" : : "r"(argc) : : alone);
      return 1;
    alone:
      return 42;
    }`,
  "one.c": "int zero; int main(void) { return zero + 1; }",
  "broken.c": "int f(void) { return missing; }",
  Makefile: `CFLAGS = -O2 -g -MMD -Wall -Werror
program: main.o seven.s libsum.a
\t$(CC) main.o seven.s -L. -lsum -lm -o $@
libsum.a: sum.o table.o
\tar rc $@ $^
-include *.d
`,
};

/** Runs a test in a folder with the files above, and expects no temporary file to be left. */
function inProject(action) {
  return inTemporaryFolder(async (cwd) => {
    const path = (name) => join(cwd, name);
    const write = (name, text, options) => fs.writeFileSync(path(name), text, options);
    for (const [name, text] of Object.entries(FILES)) write(name, text);
    for (const folder of ["tmp", "bin"]) fs.mkdirSync(path(folder));
    const options = { cwd, env: { ...process.env, TMPDIR: path("tmp") }, encoding: "utf8" };
    const cc = (line, more) =>
      treealloc(["cc", ...(Array.isArray(line) ? line : line.split(" "))], { ...options, ...more });
    await action({
      path,
      write,
      options,
      cc,
      build(line, more) {
        const result = cc(line, more);
        expect(result).toMatchObject({ status: 0, stderr: "" });
        return result.stdout;
      },
      run: (program, ...args) => spawnSync(program, args, options),
      read: (name) => fs.readFileSync(path(name), "latin1"),
      has: (name) => fs.existsSync(path(name)),
    });
    expect(fs.readdirSync(path("tmp"))).toEqual([]);
  });
}

const NEEDS = ["clang-22", "llc-22", "make", "ar", "ld"];

describe.runIf(process.arch === "x64" && canRun("treealloc cc", NEEDS))("treealloc cc", () => {
  test("serves make, which then knows the headers", () =>
    inProject(({ run, read }) => {
      const made = run("make", `CC="${process.execPath}" "${CLI}" cc --check`);
      expect(made).toMatchObject({ status: 0, stderr: "" });
      expect(run("./program").stdout).toBe("20 7 2\n");
      expect(read("sum.d")).toBe("sum.o: sum.c sum.h\n");
    }));

  test.each([
    "-O0 -g -fno-pic -no-pie --target x86_64",
    "-Os -fPIC -ffast-math --allocator briggs --registers=5",
  ])("compiles and links several files with %s", (flags) =>
    inProject(({ build, run }) => {
      build(`${flags} main.c sum.c table.c seven.s -lm`);
      expect(run("./a.out").stdout).toBe("20 7 2\n");
    }),
  );

  test("builds asm goto", () =>
    inProject(({ build, run }) => {
      build("-O3 -g goto.c");
      expect(run("./a.out").status).toBe(42);
    }));

  test("writes assembly that our allocator has shaped", () =>
    inProject(({ build, write, read }) => {
      const loads = [..."abcdef"].map((name) => `long ${name} = *p;`).join(" ");
      write(
        "six.c",
        `long f(volatile long *p) { ${loads} *p = a; *p = b; *p = c; *p = d; *p = e; return f; }`,
      );
      build("-O1 -S six.c");
      expect(read("six.s")).not.toContain("(%rsp)");
      expect(build("-O1 -S six.c --registers 3 --no-join-values -o -")).toContain("(%rsp)");
    }));

  test("tells llc what the IR does not record", () =>
    inProject(({ build }) => {
      const flags = "-ffunction-sections -fdata-sections -fno-zero-initialized-in-bss -masm=intel";
      const assembly = build(`${flags} -fno-pic -S one.c -o -`);
      for (const text of [".text.main", ".data.zero", ".intel_syntax", "[zero]"])
        expect(assembly).toContain(text);
    }));

  test("preprocesses, lists dependencies, reads standard input and answers questions", () =>
    inProject(({ build, read, has }) => {
      expect(build("-E -P -DX=5 -x c -", { input: "X" })).toBe("5\n");
      expect(build("-MM sum.c")).toBe("sum.o: sum.c sum.h\n");
      build("-c -MD -MF --check -x c - -o empty.o", { input: "" });
      expect([read("--check"), has("empty.o")]).toEqual([expect.stringMatching(/^empty.o:/), true]);
      expect(build("--version")).toMatch(/clang version 22.*treealloc \d/s);
    }));

  test("passes any name on unchanged, and any number of arguments", () =>
    inProject(({ build, write, run }) => {
      const name = 'é "$(a)"; \\b\n';
      write(`${name}.c`, FILES["one.c"]);
      build([`${name}.c`, "-o", name, ...Array(20_000).fill("-L/usr/lib")]);
      expect(run(`./${name}`).status).toBe(1);
    }));

  test("passes failures on, compiles the other files, and links nothing", () =>
    inProject(({ cc, has }) => {
      const { status, stderr } = cc("-c broken.c one.c -lm");
      expect(stderr).toMatch(/^.*'linker' input unused.*\nbroken.c:1:22: error: use of undeclared/);
      expect([status, has("broken.o"), has("one.o")]).toEqual([1, false, true]);
      expect(cc("broken.c").stderr).toMatch(/1 error generated.\n$/);
      expect(cc("seven.s")).toMatchObject({ status: 1, stderr: expect.stringContaining("main") });
      expect(has("a.out")).toBe(false);
    }));

  test.each([
    ["--target=aarch64-linux-gnu one.c", /cannot compile for aarch64.*may be x86-64/],
    ["-m32 one.c", /cannot compile for i386/],
    ["-flto one.c", /add -fno-lto/],
    ["-MJ one.json one.c", /-MJ is not supported/],
    ["one.c -o ./one.c", /would be overwritten/],
    ["one.c --allocator", /argument missing/],
    ["one.c --nonsense", /unknown argument|unsupported option/],
    ["one.c -fsplit-stack", /^one.c: error: .*compile without -fsplit-stack/],
  ])("refuses %s", (line, message) =>
    inProject(({ cc, has, read }) => {
      expect(cc(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
      expect([has("a.out"), read("one.c")]).toEqual([false, FILES["one.c"]]);
    }),
  );

  test("says what to install", () =>
    inProject(({ cc, run, path, options }) => {
      const bare = { env: { ...options.env, PATH: path("bin") } };
      expect(cc("one.c", bare).stderr).toContain("apt install clang-22");
      fs.symlinkSync(run("which", "clang-22").stdout.trim(), path("bin/clang"));
      expect(cc("one.c", bare)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("apt install llvm-22"),
      });
    }));

  test.each(["SIGINT", "SIGTERM"])("on %s, stops its program and cleans up", (signal) =>
    inProject(async ({ write, path, options, has }) => {
      write("bin/llc-22", "#!/bin/sh\necho started\nexec sleep 600\n", { mode: 0o755 });
      const env = { ...options.env, PATH: `${path("bin")}:${process.env.PATH}` };
      const child = spawn(process.execPath, [CLI, "cc", "one.c"], { ...options, env });
      await once(child.stdout, "data");
      expect(fs.readdirSync(path("tmp"))).toHaveLength(1);
      child.kill(signal);
      expect(await once(child, "close")).toEqual([null, signal]);
      expect(has("a.out")).toBe(false);
    }),
  );
});
