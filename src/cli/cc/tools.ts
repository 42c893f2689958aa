// Finds LLVM's programs, and says what to install for one that is missing.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { CommandError } from "../files";

/** MIR changes from one release to the next, so no other will do. */
const LLVM_VERSION = 22;

const PACKAGES: readonly (readonly [program: RegExp, debianPackage: string])[] = [
  [/^clang/, `clang-${LLVM_VERSION}`],
  [/^llc/, `llvm-${LLVM_VERSION}`],
  [/lld/, `lld-${LLVM_VERSION}`],
  [/(?:^|-)(?:ld|as|objcopy)\b/, "binutils"],
];

export function missingTool(program: string): CommandError {
  const name = basename(program);
  const found = PACKAGES.find(([pattern]) => pattern.test(name));
  const cure = found ? `; on Debian or Ubuntu: apt install ${found[1]}` : "";
  return new CommandError(`treealloc cc: ${name} is needed, and is not on the PATH${cure}`);
}

/** Debian puts the version in the name. Elsewhere the program has to be asked for it. */
export function findLlvmTool(name: "clang" | "llc"): string {
  const versioned = `${name}-${LLVM_VERSION}`;
  const folders = (process.env.PATH ?? "").split(delimiter);
  if (folders.some((folder) => existsSync(join(folder, versioned)))) return versioned;
  const { stdout, error } = spawnSync(name, ["--version"], { encoding: "utf8" });
  if (!error && stdout.includes(`version ${LLVM_VERSION}.`)) return name;
  throw missingTool(versioned);
}
