// Asks clang's driver what it would run. So every flag, kind of file and default name means what it
// does to clang, and we need not know any of them.

import { writeFileSync } from "node:fs";
import type { Workspace } from "./workspace";

/** A program and its arguments. */
export type Job = readonly string[];

export interface Plan {
  /** Empty if the driver has only a question to answer, or refuses its arguments. */
  readonly jobs: readonly Job[];
  /** The driver's version and installation, which `-v` shows. */
  readonly banner: string;
  readonly warnings: string;
}

const QUOTED = /"((?:[^"\\]|\\.)*)"/gs;
const RESPONSE =
  /\n Arguments passed via response file:\n(?<response>.*?)\n \(end of response file\)/;
const JOB = new RegExp(`^(?<line>(?: ${QUOTED.source})+)(?:${RESPONSE.source})?\n`, "gms");
const BANNER =
  /^(?:.*clang version \d|Target: |Thread model: |InstalledDir: |Build config: |.*onfiguration file.*: \/|Found |Selected |Candidate | \(in-process\)).*\n/gm;

export function valueOf(job: Job, flag: string): string | undefined {
  const index = job.indexOf(flag);
  return index < 0 ? undefined : job[index + 1];
}

/** The file that a run of clang's compiler or assembler reads. */
export function sourceOf(job: Job): string | undefined {
  return job[1]?.startsWith("-cc1") ? job.at(-1) : undefined;
}

/** The driver moves arguments that are too long to a response file, which a dry run only prints. */
function readJob({ line, response }: Partial<Record<string, string>> = {}): Job {
  const words = [...(line ?? "").matchAll(QUOTED)].map(([, word]) => word.replace(/\\(.)/gs, "$1"));
  const file = words.find((word) => word.startsWith("@"));
  if (file && response !== undefined) writeFileSync(file.slice(1), response);
  return words;
}

export async function planOf([clang, ...args]: Job, workspace: Workspace): Promise<Plan> {
  // The driver would decide on colours by our pipe.
  const colours = process.stderr.isTTY && process.stderr.hasColors() ? ["-fcolor-diagnostics"] : [];
  const { status, messages } = await workspace.run([clang, "-###", ...colours, ...args], true);
  const rest = messages.replace(JOB, "");
  return {
    jobs: status === 0 ? [...messages.matchAll(JOB)].map(({ groups }) => readJob(groups)) : [],
    banner: rest.match(BANNER)?.join("") ?? "",
    warnings: rest.replace(BANNER, ""),
  };
}
