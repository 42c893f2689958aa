// Compiles assembly/ to build/kernels.wasm, unless that is up to date.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

const BINARY = "build/kernels.wasm";
const STAMP = "build/kernels.stamp";
const COMPILER = "node_modules/assemblyscript/bin/asc";
const OPTIMISER = "node_modules/binaryen/bin/wasm-opt";

/**
 * We optimise in a step of our own, since asc has no say in inlining. Small functions are inlined
 * everywhere: the V8 of Node 20 inlines none, and saves every register around a call. Large ones
 * stay apart even with one caller, because a running function never gets V8's optimised code.
 */
const OPTIMISATION = [
  "--all-features",
  "--always-inline-max-function-size=40",
  "--flexible-inline-max-function-size=120",
  "--one-caller-inline-max-function-size=300",
  "--inline-functions-with-loops",
  "-O3",
  "-O3",
];

/** It covers the binary too, since a debug build writes the same file. */
function fingerprint() {
  const sources = readdirSync("assembly", { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join("assembly", name));
  const hash = createHash("sha256");
  for (const path of [
    ...sources.sort(),
    "asconfig.json",
    "package.json",
    "scripts/kernels.js",
    BINARY,
  ]) {
    hash.update(path).update(existsSync(path) ? readFileSync(path) : "");
  }
  return hash.digest("hex");
}

async function run(...command) {
  const { stderr } = await promisify(execFile)(process.execPath, command);
  process.stderr.write(stderr);
}

export async function compileKernels() {
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === fingerprint()) return;
  await run(COMPILER, "--target", "release", "--optimizeLevel", "0");
  await run(OPTIMISER, BINARY, ...OPTIMISATION, "--output", BINARY);
  writeFileSync(STAMP, fingerprint());
}
