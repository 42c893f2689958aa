// Small programs and written-out MIR, for the tests of the MIR reader.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildWithTreealloc, llc, outputOf } from "./llvm.js";
import { execute, inTemporaryFolder, ROOT } from "./tools.js";

export const MIR_NEEDS = ["clang-22", "llc-22", "gcc"];
/** Where llc stops: after its coalescer, or before. */
export const STAGES = ["greedy", "register-coalescer"];

export const words = (text) => text.split(" ").filter(Boolean);
export const mirProgram = (name) => join(ROOT, "test/programs/mir", name);

export function cpuHas(feature) {
  return readFileSync("/proc/cpuinfo", "utf8").includes(` ${feature} `);
}

/** Leaves `input.mir` in the folder. The source is C or LLVM IR. */
export async function writeMir(source, folder, { flags = "-O2", stage = "greedy" } = {}) {
  const [ir, mir] = [join(folder, "input.ll"), join(folder, "input.mir")];
  const isIr = source.endsWith(".ll");
  if (!isIr)
    await execute("clang-22", [
      ...words(flags),
      "-w",
      "-fPIC",
      "-S",
      "-emit-llvm",
      source,
      "-o",
      ir,
    ]);
  await llc(`-stop-before=${stage}`, isIr ? source : ir, "-o", mir);
  return mir;
}

/** What a program prints after treealloc has allocated it. */
export function allocatedOutput(source, { options = "", ...how } = {}) {
  return inTemporaryFolder(async (folder) =>
    outputOf(await buildWithTreealloc(await writeMir(source, folder, how), folder, words(options))),
  );
}

/**
 * A file of MIR. Each function has a `body`, which gives the class at each definition of a register,
 * and may have a `name`, `attributes` and more `fields`. `module` is more LLVM IR.
 */
export function mirText(functions, module = "") {
  const nameOf = ({ name = "subject" }) => name;
  const definitions = functions.map(
    (each) =>
      `  define void @${nameOf(each)}(ptr %0) nounwind ${each.attributes ?? ""} { ret void }\n`,
  );
  const documents = functions.map((each) => {
    const lines = each.body.trim().split(/\s*\n\s*/);
    const classes = new Map(
      Array.from(each.body.matchAll(/%(\d+)(?:\.\w+)?:(\w+)/g), ([, id, name]) => [id, name]),
    );
    const registers = Array.from(classes, ([id, name]) => `  - { id: ${id}, class: ${name} }\n`);
    if (!lines[0].startsWith("bb.")) lines.unshift("bb.0:", "liveins: $rdi");
    const body = lines.map((line) => `${line.startsWith("bb.") ? "  " : "    "}${line}\n`);
    return (
      `---\nname: ${nameOf(each)}\ntracksRegLiveness: true\nisSSA: false\n` +
      `registers:\n${registers.join("")}${each.fields ?? ""}\nbody: |\n${body.join("")}...\n`
    );
  });
  const head = `--- |\n  target triple = "x86_64-pc-linux-gnu"\n${definitions.join("")}`;
  return `${head}${module.replace(/^/gm, "  ")}\n...\n${documents.join("")}`;
}
