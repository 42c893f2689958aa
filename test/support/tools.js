import { execFile, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "build/cli.js");

/** Runs a program and gives its output. It rejects if the program fails. */
export function execute(program, args, options = {}) {
  return promisify(execFile)(program, args, { maxBuffer: 1 << 30, ...options });
}

export function treealloc(args, options = {}) {
  return spawnSync(process.execPath, [CLI, ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 30,
    ...options,
  });
}

/** The commands and absolute paths, of those given, that this machine lacks. */
export function missing(needs) {
  return needs.filter((need) =>
    need.startsWith("/") ? !existsSync(need) : spawnSync("which", [need]).status !== 0,
  );
}

/** Whether a suite can run. If not, it says why; under CI that is a failure. */
export function canRun(suite, needs) {
  const absent = missing(needs);
  if (absent.length === 0) return true;
  const message = `${suite} needs ${absent.join(", ")}; .ci/run lists the packages`;
  if (process.env.CI === "true") throw new Error(message);
  console.warn(`Skipped: ${message}`);
  return false;
}

export async function inTemporaryFolder(action) {
  const folder = mkdtempSync(join(tmpdir(), "treealloc-"));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Maps with a few actions under way at once. */
export async function mapConcurrently(items, width, action) {
  const results = [];
  const queue = items.entries();
  const work = async () => {
    for (const [index, item] of queue) results[index] = await action(item);
  };
  await Promise.all(Array.from({ length: width }, work));
  return results;
}
