// Takes the place of a job in which clang would generate code: clang to IR, llc to MIR, treealloc,
// and llc again.

import { readFileSync } from "node:fs";
import { llcFlagsOf } from "./llc-flags";
import { type Job, sourceOf, valueOf } from "./plan";
import { targetFor } from "./targets";
import { findLlvmTool } from "./tools";
import type { Workspace } from "./workspace";

const ACTIONS = ["-emit-obj", "-S"];

export function generatesCode(job: Job): boolean {
  return job[1] === "-cc1" && job.some((word) => ACTIONS.includes(word));
}

/** The same job, stopping at optimised IR. It still writes the diagnostics and the dependencies. */
function frontEnd(job: Job, ir: string): Job {
  return job.map((word, index) => {
    if (job[index - 1] === "-o") return ir;
    return ACTIONS.includes(word) ? "-emit-llvm-bc" : word;
  });
}

function assembler(job: Job, assembly: string): Job {
  const kept = job.flatMap((word, index) =>
    ["-triple", "-o", "-I", "-split-dwarf-output"].includes(word) ? [word, job[index + 1]] : [],
  );
  return [job[0], "-cc1as", "-filetype", "obj", ...kept, assembly];
}

/** Gives the status of the first step that fails, or zero. */
export async function generateCode(
  job: Job,
  allocatorFlags: readonly string[],
  workspace: Workspace,
): Promise<number> {
  const [ir, mir, allocated, assembly] = ["bc", "mir", "allocated.mir", "s"].map((extension) =>
    workspace.path(`unit.${extension}`),
  );
  const { llcFlags } = targetFor(valueOf(job, "-triple") ?? "");
  const llc = [findLlvmTool("llc"), ...llcFlags, ...llcFlagsOf(job)];
  const run = async (step: Job): Promise<number> => (await workspace.run(step)).status;

  // In a process of its own, which a signal stops at once, and which may run out of memory.
  async function allocate(): Promise<number> {
    const alloc = [process.execPath, process.argv[1], "alloc", ...allocatorFlags];
    const { status, messages } = await workspace.run([...alloc, mir, "-o", allocated], true);
    const [before, ...places] = messages.split(mir);
    const causes = places.map((text) => `${sourceOf(job)}: error${text.replace(/^:\d+:\d+/, "")}`);
    process.stderr.write(before + causes.join(""));
    return status;
  }

  async function finish(): Promise<number> {
    const resume = [...llc, "-start-after=virtregrewriter", allocated];
    if (allocatorFlags.includes("--check")) resume.push("-verify-machineinstrs");
    // After MIR, llc's own assembler no longer finds the labels of `asm goto`.
    const hasAsmGoto = readFileSync(allocated).includes("INLINEASM_BR");
    if (hasAsmGoto && !resume.includes("-no-integrated-as")) resume.push("-no-integrated-as");
    const output = `-o=${valueOf(job, "-o")}`;
    if (job.includes("-S")) return run([...resume, output]);
    if (!hasAsmGoto) return run([...resume, "-filetype=obj", output]);
    return (await run([...resume, "-o", assembly])) || run(assembler(job, assembly));
  }

  return (
    (await run(frontEnd(job, ir))) ||
    (await run([...llc, "-stop-before=greedy", ir, "-o", mir])) ||
    (await allocate()) ||
    finish()
  );
}
