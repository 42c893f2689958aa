// The targets that `treealloc cc` compiles for.

import { CommandError } from "../files";

export interface CompilerTarget {
  /** Our name for it, and the triple that this stands for. */
  readonly name: string;
  readonly triple: string;
  /** All the triples that it covers, as clang completes them. */
  readonly triples: RegExp;
  /** What both runs of `llc` need, so that the MIR records everything. */
  readonly llcFlags: readonly string[];
}

const TARGETS: readonly CompilerTarget[] = [
  {
    name: "x86-64",
    triple: "x86_64-linux-gnu",
    triples: /^(?:x86_64|amd64)-(?!.*(?:windows|mingw|cygwin|uefi|x32))/,
    llcFlags: ["-no-x86-call-frame-opt"],
  },
];

/** What clang is told for `--target`. */
export function tripleFor(name: string): string {
  const spelling = name.toLowerCase().replace("_", "-");
  return TARGETS.find((target) => target.name === spelling)?.triple ?? name;
}

export function targetFor(triple: string): CompilerTarget {
  const target = TARGETS.find(({ triples }) => triples.test(triple));
  if (target) return target;
  const known = TARGETS.map(({ name, triple }) => `${name} (${triple})`).join(", ");
  throw new CommandError(`treealloc cc: cannot compile for ${triple}; --target may be ${known}`);
}
