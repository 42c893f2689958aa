// `treealloc cc`: runs what clang would, with our allocator wherever code is generated.

import type { Command } from "commander";
import { lstatSync, rmSync } from "node:fs";
import { version } from "../../../package.json";
import { expectSeparate } from "../destinations";
import { CommandError, STANDARD_STREAM } from "../files";
import { allocatorFlags } from "./arguments";
import { generateCode, generatesCode } from "./generate";
import { type Job, planOf, sourceOf, valueOf } from "./plan";
import { targetFor, tripleFor } from "./targets";
import { findLlvmTool } from "./tools";
import { Workspace } from "./workspace";

/** Refuses, before any job has run, what we cannot compile and what would destroy a source. */
function expectFeasible(jobs: readonly Job[]): void {
  const sources: string[] = [];
  for (const job of jobs) {
    const [source, triple, path] = [sourceOf(job), valueOf(job, "-triple"), valueOf(job, "-o")];
    if (triple !== undefined) targetFor(triple);
    if (job.includes("-emit-llvm-bc") && job.some((word) => word.startsWith("-flto"))) {
      const cause = "with -flto the linker would allocate the registers; add -fno-lto";
      throw new CommandError(`treealloc cc: ${cause}`);
    }
    if (source !== undefined) sources.push(source);
    if (path !== undefined) expectSeparate(sources, [{ contents: "the output", path }]);
  }
}

/** LLVM's programs remove a half-written output when a signal ends them, but a linker may not. */
async function runAsPlanned(job: Job, workspace: Workspace): Promise<number> {
  const { status, wasKilled } = await workspace.run(job);
  const output = valueOf(job, "-o") ?? STANDARD_STREAM;
  if (wasKilled && output !== STANDARD_STREAM) {
    if (lstatSync(output, { throwIfNoEntry: false })?.isFile()) rmSync(output);
  }
  return status;
}

/** A failure skips only the jobs that need its output, so that every file gets its diagnostics. */
async function runJobs(
  jobs: readonly Job[],
  flags: readonly string[],
  workspace: Workspace,
): Promise<number> {
  const unmade = new Set<string | undefined>();
  let firstFailure = 0;
  for (const job of jobs) {
    let status = firstFailure;
    if (!job.some((word) => unmade.has(word))) {
      status = await (generatesCode(job)
        ? generateCode(job, flags, workspace)
        : runAsPlanned(job, workspace));
    }
    if (status !== 0) unmade.add(valueOf(job, "-o"));
    firstFailure ||= status;
  }
  return firstFailure;
}

export async function ccCommand(
  args: string[],
  { target }: { readonly target?: string },
  command: Command,
): Promise<void> {
  if (args.some((argument) => argument.startsWith("-MJ"))) {
    throw new CommandError("treealloc cc: -MJ is not supported; run clang itself for that file");
  }
  const triple = target === undefined ? [] : [`--target=${tripleFor(target)}`];
  const driver = [findLlvmTool("clang"), ...triple, ...args];
  process.exitCode = await Workspace.use(async (workspace) => {
    const { jobs, banner, warnings } = await planOf(driver, workspace);
    if (jobs.length === 0 || args.includes("-###")) {
      const { status } = await workspace.run(driver);
      // Build systems take the first version that they find for the compiler's.
      if (args.includes("--version")) process.stdout.write(`Allocator: treealloc ${version}\n`);
      return status;
    }
    expectFeasible(jobs);
    workspace.isVerbose = args.includes("-v");
    process.stderr.write(workspace.isVerbose ? banner + warnings : warnings);
    return runJobs(jobs, allocatorFlags(command), workspace);
  });
}
