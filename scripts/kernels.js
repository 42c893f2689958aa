// Compiles assembly/ to build/kernels.wasm, unless that is up to date.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

const BINARY = "build/kernels.wasm";
const STAMP = "build/kernels.stamp";
const COMPILER = "node_modules/assemblyscript/bin/asc";

/** It covers the binary too, since a debug build writes the same file. */
function fingerprint() {
  const sources = readdirSync("assembly", { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join("assembly", name));
  const hash = createHash("sha256");
  for (const path of [...sources.sort(), "asconfig.json", "package.json", BINARY]) {
    hash.update(path).update(existsSync(path) ? readFileSync(path) : "");
  }
  return hash.digest("hex");
}

export async function compileKernels() {
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === fingerprint()) return;
  const { stderr } = await promisify(execFile)(process.execPath, [COMPILER, "--target", "release"]);
  process.stderr.write(stderr);
  writeFileSync(STAMP, fingerprint());
}
