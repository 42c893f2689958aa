// The differential proof of the assembly reader: a compiler's `-S` output goes through treealloc,
// and the program must print what it printed before.

import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { crowd, ruinFreeRegisters } from "./crowding.js";
import { cached, digestOf } from "./llvm.js";
import { runProgram } from "./native.js";
import { execute, inTemporaryFolder, ROOT } from "./tools.js";

export const COMPILED_NEEDS = [
  "gcc",
  "clang-22",
  "csmith",
  "/usr/include/csmith/csmith.h",
  "qemu-i386",
  "/usr/lib32/libc.a",
  "/usr/include/xxhash.h",
  "/usr/include/stb/stb_dxt.h",
];
/** Their 128-bit integers exist only on x86-64. */
export const ONLY_64 = ["constructs", "extensions"];

/** All 64 ways to compile. */
export const BUILDS = ["gcc", "clang-22"].flatMap((compiler) =>
  ["-m64", "-m32"].flatMap((target) =>
    ["-O0", "-O1", "-O2", "-O3"].flatMap((level) =>
      ["-fno-pic", "-fPIC"].flatMap((model) =>
        [[], ["-g"]].map((debug) => ({ compiler, flags: [target, level, model, ...debug] })),
      ),
    ),
  ),
);

/** Some Csmith programs never end. */
const REFERENCE_TIMEOUT_MS = 3000;

/** The words by which docs/assembly.md lists each kind of refusal. */
export function listedRefusals() {
  const [, section] = readFileSync(join(ROOT, "docs/assembly.md"), "utf8").split(
    "## What is refused",
  );
  return Array.from(section.matchAll(/\| "(.+?)" +\|$/gm), ([, words]) => words);
}

function functionAt(text, line) {
  const labels = text
    .split("\n", line)
    .flatMap((each) => /^([A-Za-z_][\w.$]*):/.exec(each)?.[1] ?? []);
  return labels.findLast(
    (label) => text.includes(`.size\t${label}, .`) && !label.endsWith(".cold"),
  );
}

async function outputOf(linker, path, flags, timeout) {
  return inTemporaryFolder(async (folder) => {
    const program = join(folder, "program");
    const placement = flags.includes("-fno-pic") ? "-no-pie" : "-pie";
    await execute(linker, [
      flags[0],
      placement,
      "-x",
      "assembler",
      path,
      "-lm",
      "-latomic",
      "-o",
      program,
    ]);
    return runProgram(flags[0] === "-m32" ? "i386" : "x86-64", program, timeout);
  });
}

/** Gives the assembly and what it prints, or nothing if the compiler's own build crashes or does not end. */
async function compile(source, { compiler, flags }) {
  const hash = digestOf(readFileSync(source), `${compiler} ${flags}`);
  const stem = `${basename(source, ".c")}-${hash}`;
  const path = await cached(`${stem}.s`, (to) =>
    execute(compiler, [...flags, "-w", "-I/usr/include/csmith", "-S", source, "-o", to]),
  );
  const printed = await cached(`${stem}.printed`, async (to) => {
    const mayNotEnd = stem.startsWith("csmith");
    const output = await outputOf(
      compiler,
      path,
      flags,
      mayNotEnd ? REFERENCE_TIMEOUT_MS : undefined,
    ).catch((error) => {
      if (error.signal) return "";
      throw error;
    });
    writeFileSync(to, output);
  });
  const expected = readFileSync(printed, "utf8");
  return expected === "" ? undefined : { path, expected };
}

/** Counts the files that are read, refused and wrong. `library` is treealloc, from its source or its build. */
export class Comparison {
  /** The files as the compilers wrote them, and with variables added. */
  plain = { read: [], refused: [], wrong: [] };
  crowded = { read: [], refused: [], wrong: [] };
  /** The builds that fail without treealloc. */
  leftOut = [];
  #listed = listedRefusals();

  constructor(library) {
    this.library = library;
  }

  /** Tries the file as it is, and then crowded with variables that have so many registers. */
  async add(source, build, { registers = 4, allocator = "tree" } = {}) {
    const compiled = await compile(source, build);
    const name = `${build.compiler} ${build.flags.join(" ")} ${basename(source)}`;
    if (!compiled) return void this.leftOut.push(name);
    const text = readFileSync(compiled.path, "utf8");
    const title = `${name} (${basename(compiled.path)})`;
    const { flags } = build;
    const { expected } = compiled;
    await this.#try(this.plain, { title, flags, expected }, () =>
      this.#allocate(text, 16, allocator),
    );
    // A function that is refused is left alone the next time, so that the others are still tried.
    for (const leftAlone = new Set(); ;) {
      const crowded = crowd(text, leftAlone);
      const trial = { title: `${title}, crowded, ${allocator} in ${registers}`, flags, expected };
      const line = await this.#try(this.crowded, trial, () =>
        this.#allocate(crowded, registers, allocator, ruinFreeRegisters),
      );
      const name = line && functionAt(crowded, line);
      if (!name || leftAlone.has(name)) return;
      leftAlone.add(name);
    }
  }

  get wrong() {
    return [...this.plain.wrong, ...this.crowded.wrong];
  }

  summary() {
    const counts = ({ read, refused, wrong }) =>
      `${read.length} read, ${refused.length} refused, ${wrong.length} wrong`;
    return `As compiled: ${counts(this.plain)}\nWith variables: ${counts(this.crowded)}`;
  }

  #allocate(text, registers, allocator, change) {
    const { parseAssembly, allocate, check, limitRegisters } = this.library;
    const document = parseAssembly(text);
    const machine = limitRegisters(document.machine, registers);
    const assignments = document.functions.map(({ fn }) => {
      const assignment = allocate(fn, machine, { allocator });
      check(fn, machine, assignment);
      return change?.(fn, machine, assignment) ?? assignment;
    });
    return document.print(assignments, machine);
  }

  /** A refusal that the manual does not list counts as wrong. Gives the line of any other. */
  async #try({ read, refused, wrong }, { title, flags, expected }, allocated) {
    try {
      const text = allocated();
      const output = await inTemporaryFolder((folder) => {
        writeFileSync(join(folder, "allocated.s"), text);
        return outputOf("gcc", join(folder, "allocated.s"), flags);
      });
      if (output !== expected) throw new Error("it prints something else");
      read.push(title);
    } catch ({ code, message, position, signal }) {
      const isListed =
        code === "unsupported" && this.#listed.some((words) => message.includes(words));
      const place = position?.line ? `line ${position.line}: ` : "";
      (isListed ? refused : wrong).push(`${title}: ${place}${signal ?? message.slice(0, 400)}`);
      return isListed ? position.line : undefined;
    }
  }
}
