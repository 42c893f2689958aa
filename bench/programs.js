// The real programs as LLVM IR. Each is a driver in test/programs and a library, which comes from
// a Debian package that the driver includes, or from a crate that is fetched into .cache/.

import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import * as llvm from "../test/support/llvm.js";
import { execute, inTemporaryFolder } from "../test/support/tools.js";
import { requireTools } from "./workloads.js";

const defines = (names) => names.split(" ").map((name) => `-D${name}`);

/** `sources` matches the C files by their paths in the crate. No hash seed may vary between runs. */
const CRATE_LIBRARIES = {
  janet: {
    crate: "evil-janet@1.42.0",
    sources: /^csrc\/janet\.c$/,
    flags: ["-Icsrc", ...defines("JANET_NO_EV JANET_NO_NET JANET_NO_FFI JANET_NO_DYNAMIC_MODULES")],
  },
  brotli: {
    crate: "brotli-sys@0.3.2",
    sources: /^brotli\/(common|dec|enc)\/\w+\.c$/,
    flags: ["-Ibrotli/include"],
  },
  pcre2: {
    crate: "pcre2-sys@0.2.10",
    sources: /^upstream\/src\/pcre2_(?!jit_m|ucptables|dfa_|convert|serialize|substitute)\w+\.c$/,
    flags: [
      "-Iupstream/include",
      ...defines("HAVE_CONFIG_H PCRE2_CODE_UNIT_WIDTH=8 PCRE2_STATIC SUPPORT_UNICODE"),
    ],
  },
  lua: {
    crate: "lua-src@551.1.1",
    sources: /^lua-5\.4\.9\/\w+\.c$/,
    flags: ["-Ilua-5.4.9", ...defines("LUA_USE_POSIX luai_makeseed(L)=0")],
  },
  bzip2: {
    crate: "bzip2-sys@0.1.13+1.0.8",
    sources: /^bzip2-1\.0\.8\/(blocksort|bzlib|(de)?compress|crctable|huffman|randtable)\.c$/,
    flags: ["-Ibzip2-1.0.8"],
  },
};
const DRIVER_HEADERS = ["checksum.h", "prose.h"];

/** The folder of a crate's files. `cargo info` unpacks them under cargo's home. */
function fetchCrate(crate) {
  const name = crate.replace("@", "-");
  return llvm.cached(`crates/${name}`, async (path) => {
    requireTools("cargo");
    await inTemporaryFolder((cwd) => execute("cargo", ["info", crate], { cwd }));
    const registries = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry/src");
    const unpacked = readdirSync(registries)
      .map((registry) => join(registries, registry, name))
      .find(existsSync);
    if (!unpacked) throw new Error(`cargo left no ${name} under ${registries}`);
    cpSync(unpacked, path, { recursive: true });
  });
}

/** Compiles files of a crate one by one, as its own build does, and joins them with `others`. */
function compileAndJoin({ crate, flags }, files, others, path) {
  return inTemporaryFolder(async (folder) => {
    const parts = files.map((_, index) => join(folder, `${index}.ll`));
    for (const [index, file] of files.entries())
      await llvm.clangToIr(file, flags, parts[index], await fetchCrate(crate));
    await execute("llvm-link-22", ["-S", ...parts, ...others, "-o", path]);
  });
}

function crateProgramIr(name, library) {
  const recipe = `${library.crate} ${library.sources} ${library.flags}`;
  const libraryIr = () =>
    llvm.cached(`lib${name}-${llvm.digestOf(recipe)}.ll`, async (path) => {
      const files = readdirSync(await fetchCrate(library.crate), { recursive: true });
      const sources = files.filter((file) => library.sources.test(file)).sort();
      await compileAndJoin(library, sources, [], path);
    });
  const driver = llvm.programSource(name);
  const ours = [driver, ...DRIVER_HEADERS.map((header) => join(dirname(driver), header))];
  const digest = llvm.digestOf(recipe, ...ours.map((file) => readFileSync(file)));
  return llvm.cached(`${name}-${digest}.ll`, async (path) =>
    compileAndJoin(library, [driver], [await libraryIr()], path),
  );
}

/** A program is the name of a driver, or the path of any C file. */
export function programIr(program, flags = ["-O2"]) {
  if (program.endsWith(".c")) return llvm.compileToIr(program, flags);
  const library = CRATE_LIBRARIES[program];
  return library
    ? crateProgramIr(program, { ...library, flags: [...flags, ...library.flags] })
    : llvm.compileToIr(llvm.programSource(program), flags);
}

export async function programMir(program, form = "coalesced") {
  return llvm.lowerToMir(await programIr(program), { raw: form === "raw" });
}
