// Links many allocations of assembly files into one program, and runs it.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { execute, inTemporaryFolder, ROOT } from "./tools.js";

export const ASSEMBLY_PROGRAMS = join(ROOT, "test/programs/assembly");

export const NATIVE_NEEDS = {
  "x86-64": ["gcc"],
  i386: ["gcc", "qemu-i386", "/usr/lib32/libc.a"],
};

/** The instructions that have no form for `%xmm` registers alone. */
export const NEEDS_YMM = /128$|^vperm(?:[dq]|p[sd])$|^vbroadcastsd$|2(?:ps|dq)y$/;

/** Gives what a program prints. One for i386 runs under QEMU where the kernel cannot run it. */
export async function runProgram(target, program, timeout = 60_000) {
  const { stdout } = await execute(program, [], { timeout }).catch((error) => {
    // Node hands a file that the kernel rejects to the shell, which then fails on it.
    const isForeign = error.code === "ENOEXEC" || /syntax error|exec format/i.test(error.stderr);
    if (target !== "i386" || !isForeign) throw error;
    return execute("qemu-i386", [program], { timeout });
  });
  return stdout;
}

/**
 * Each unit is `{ title, text, calls }`, and each call `{ name, args }`. A unit's own symbols
 * begin with `u_` or `.L`. Gives a line `title name(args) = result` for each call.
 */
export function runNatively(target, units) {
  const apart = (text, index) => text.replace(/(?<![\w.])(?:u_|\.L)/g, `$&${index}_`);
  const pointer = target === "i386" ? ".long" : ".quad";
  const table = units.flatMap(({ calls }, index) =>
    calls.map(({ name, args }) => `${pointer} ${apart(name, index)}, ${args.join(", ")}\n`),
  );
  const code = units.map(({ text }, index) => `.text\n${apart(text, index)}`).join("");
  const source = `${code}.data\n.globl cases\n.balign 8\ncases:\n${table.join("")}${pointer} 0\n`;

  return inTemporaryFolder(async (folder) => {
    const [path, program] = [join(folder, "units.s"), join(folder, "program")];
    writeFileSync(path, source);
    const support = ["driver.c", "guards.S"].map((name) => join(ASSEMBLY_PROGRAMS, name));
    const flags = target === "i386" ? ["-m32", "-static"] : [];
    const strict = ["-Wa,--fatal-warnings", "-Wl,--fatal-warnings"];
    await execute("gcc", [...flags, ...strict, ...support, path, "-o", program]);
    const results = (await runProgram(target, program)).split("\n").values();
    return units.flatMap(({ title, calls }) =>
      calls.map((call) => describeCall(title, { ...call, result: results.next().value })),
    );
  });
}

export function describeCall(title, { name, args, result }) {
  return `${title} ${name}(${args.join(", ")}) = ${result}`;
}
