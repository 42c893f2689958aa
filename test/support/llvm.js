// The route from C to a running program, through treealloc or through one of LLVM's allocators.
// What does not depend on treealloc is kept in .cache/.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { CLI, execute, inTemporaryFolder, ROOT } from "./tools.js";

export const LLVM_NEEDS = [
  "clang-22",
  "llc-22",
  "gcc",
  "csmith",
  "/usr/include/csmith/csmith.h",
  "/usr/share/duktape/duktape.c",
  "/usr/include/stb/stb_image.h",
  "/usr/include/xxhash.h",
  "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
  "/usr/share/sounds/freedesktop/stereo/complete.oga",
];
export const REAL_PROGRAMS = [
  "duktape",
  "stb-image",
  "stb-truetype",
  "stb-vorbis",
  "stb-texture",
  "xxhash",
];
export const LLC_FLAGS = ["-O2", "-relocation-model=pic", "-no-x86-call-frame-opt"];

export const CACHE = join(ROOT, ".cache");

export function llc(...args) {
  return execute("llc-22", [...LLC_FLAGS, ...args]);
}

/** By path: the files that this process has made or is making, so that none is made twice. */
const making = new Map();

async function makeWhole(path, make) {
  mkdirSync(dirname(path), { recursive: true });
  const partial = `${path}.${crypto.randomUUID()}`;
  await make(partial);
  renameSync(partial, path);
}

/** The path of a cached file. `make` writes it, under a temporary name, if it is not there yet. */
export async function cached(name, make) {
  const path = join(CACHE, name);
  if (!making.has(path) && !existsSync(path)) making.set(path, makeWhole(path, make));
  await making.get(path);
  return path;
}

/** What `compute` gives, kept as JSON. */
export async function cachedJson(name, compute) {
  const write = async (path) => writeFileSync(path, JSON.stringify(await compute()));
  return JSON.parse(readFileSync(await cached(`${name}.json`, write), "utf8"));
}

export function programSource(name) {
  return join(ROOT, "test/programs", `${name}.c`);
}

export function csmithSource(seed) {
  return cached(`csmith-${seed}.c`, async (path) => {
    // Csmith leaves a file in its working directory.
    const { stdout } = await inTemporaryFolder((cwd) =>
      execute("csmith", ["--seed", `${seed}`], { cwd }),
    );
    writeFileSync(path, stdout);
  });
}

/** A short name for these contents. */
export function digestOf(...contents) {
  const hash = createHash("sha1");
  for (const content of contents) hash.update(content);
  return hash.digest("hex").slice(0, 12);
}

export function clangToIr(source, flags, ir, cwd = undefined) {
  return execute("clang-22", [...flags, "-w", "-fPIC", "-S", "-emit-llvm", source, "-o", ir], {
    cwd,
  });
}

/** `passes` are for `opt`, afterwards. */
export function compileToIr(source, flags = ["-O2"], passes = undefined) {
  const digest = digestOf(readFileSync(source), `${flags} ${passes}`);
  return cached(`${basename(source, ".c")}-${digest}.ll`, async (path) => {
    await clangToIr(source, [...flags, "-I/usr/include/csmith"], path);
    if (passes) await execute("opt-22", [`-passes=${passes}`, "-S", path, "-o", path]);
  });
}

/**
 * The MIR of a cached IR file, as greedy gets it, or else `raw`: before LLVM's coalescer, with
 * every copy that phi elimination and two-address form left.
 */
export function lowerToMir(ir, { raw = false, llcFlags = [] } = {}) {
  const variant = llcFlags.length > 0 ? `+${digestOf(`${llcFlags}`)}` : "";
  const stop = `-stop-before=${raw ? "register-coalescer" : "greedy"}`;
  return cached(`${basename(ir, ".ll")}${variant}${raw ? ".raw" : ""}.mir`, (path) =>
    llc(...llcFlags, stop, ir, "-o", path),
  );
}

/** Compiles C as far as the MIR before allocation. `passes` are for `opt`, in between. */
export async function compileToMir(source, flags = ["-O2"], llcFlags = [], passes = undefined) {
  return lowerToMir(await compileToIr(source, flags, passes), { llcFlags });
}

export async function link(object, binary) {
  await execute("gcc", [object, "-lm", "-o", binary]);
  return binary;
}

export const isRaw = (mir) => mir.endsWith(".raw.mir");
export const irOf = (mir) => mir.replace(/(\+\w+)?(\.raw)?\.mir$/, ".ll");

/** LLVM's scheduler runs after its coalescer, so whoever allocates raw MIR goes without it. */
function resumeAt(pass, mir) {
  const start = isRaw(mir)
    ? ["-enable-misched=false", "-start-before=register-coalescer"]
    : [`-start-before=${pass}`];
  return [...start, "-x", "mir", mir];
}

/** `own` is the ordinary build, in one step. */
export const LLVM_ALLOCATORS = {
  own: (mir) => [irOf(mir)],
  greedy: (mir) => resumeAt("greedy", mir),
  basic: (mir) => ["-regalloc=basic", ...resumeAt("regallocbasic", mir)],
  // The fast allocator has a pipeline of its own, which cannot begin where greedy does.
  fast: (mir) => ["-regalloc=fast", "-optimize-regalloc=false", irOf(mir)],
};

/** `own` and `fast` start from the IR, and may be given that. */
export function buildWithLlvm(mir, allocator = "own") {
  return cached(`${basename(mir, ".mir")}.${allocator}`, (path) =>
    inTemporaryFolder(async (folder) => {
      const object = join(folder, "program.o");
      await llc(...LLVM_ALLOCATORS[allocator](mir), "-filetype=obj", "-o", object);
      await link(object, path);
    }),
  );
}

/** Builds `program` in a folder from allocated MIR, with LLVM's verifier on. */
export async function buildAllocated(allocated, folder) {
  // After MIR, LLVM's own assembler no longer finds the labels of `asm goto`.
  const hasAsmGoto = readFileSync(allocated).includes("INLINEASM_BR");
  const object = join(folder, hasAsmGoto ? "program.s" : "program.o");
  const kind = hasAsmGoto ? "-no-integrated-as" : "-filetype=obj";
  await llc("-start-after=virtregrewriter", "-verify-machineinstrs", allocated, kind, "-o", object);
  return link(object, join(folder, "program"));
}

export async function buildWithTreealloc(mir, folder, flags = []) {
  const allocated = join(folder, "allocated.mir");
  await execute(process.execPath, [CLI, "alloc", mir, "--check", "-o", allocated, ...flags]);
  return buildAllocated(allocated, folder);
}

export async function outputOf(binary, timeout = 60_000) {
  return (await execute(binary, [], { timeout })).stdout;
}
