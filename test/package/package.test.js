// The package as users get it: from a tarball and from a git URL, installed outside the checkout.
// Both are made from a copy, since making them runs the build, and other suites are using build/.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ENTRIES } from "../support/entries.js";
import { canRun, execute, ROOT } from "../support/tools.js";

const INSTALL_TIMEOUT = 10 * 60_000;
const SPECIFIERS = ENTRIES.map(({ specifier }) => specifier);
/** Makes Node behave as the versions do that cannot `require` a module. */
const OLDER_NODE = process.features.require_module ? ["--no-experimental-require-module"] : [];

const USE = `
  const { fn } = formats.parseIr("function @f {\\nentry(%x):\\nreturn %x{fixed rdx}\\n}").functions[0];
  const allocation = treealloc.allocate(fn, treealloc.x86_64);
  treealloc.check(fn, treealloc.x86_64, allocation);
  console.log(allocation.backend, JSON.stringify(allocation.location(0, 0)));`;
const USED = 'wasm {"kind":"register","register":"rdx"}\n';

const TYPED = `
  import { allocate, type Allocation, x86_64 } from "treealloc";
  import { parseIr } from "treealloc/formats";
  ${SPECIFIERS.map((specifier, at) => `export * as entry${at} from "${specifier}";`).join("\n")}
  const { fn } = parseIr("").functions[0];
  export const allocation: Allocation = allocate(fn, x86_64, { allocator: "tree" });
  // @ts-expect-error There is no such allocator.
  allocate(fn, x86_64, { allocator: "best" });
  // @ts-expect-error The flat encoding is private.
  fn.flat;`;

let folder, checkout, tarball;

/** Under `npm test` the environment describes this checkout, which a user's would not. */
async function run(cwd, program, ...args) {
  const isOwn = ([name]) => /^(npm_(package|lifecycle|config_local_prefix)|GIT_)/.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter((entry) => !isOwn(entry)));
  try {
    return (await execute(program, args, { cwd, env })).stdout;
  } catch (cause) {
    throw new Error(`${cause.message}\n${cause.stdout}`, { cause });
  }
}

const tool = (name) => join(ROOT, "node_modules/.bin", name);

async function commitCopy() {
  const listed = await run(ROOT, "git", "ls-files", "-z", "-co", "--exclude-standard");
  for (const path of listed.split("\0").filter((each) => each && fs.existsSync(join(ROOT, each)))) {
    fs.cpSync(join(ROOT, path), join(checkout, path));
  }
  const identity = ["user.name=test", "user.email=test@example.invalid", "commit.gpgSign=false"];
  await run(checkout, "git", "init");
  await run(checkout, "git", "add", ".");
  await run(checkout, "git", ...identity.flatMap((each) => ["-c", each]), "commit", "-m", "Copy");
}

describe.runIf(canRun("the package suite", ["git", "npm", join(ROOT, ".git")]))("package", () => {
  beforeAll(async () => {
    folder = fs.mkdtempSync(join(tmpdir(), "treealloc-"));
    checkout = join(folder, "checkout");
    await commitCopy();
    fs.symlinkSync(join(ROOT, "node_modules"), join(checkout, "node_modules"));
    await run(checkout, "npm", "pack", "--pack-destination", folder);
    tarball = join(
      folder,
      fs.readdirSync(folder).find((name) => name.endsWith(".tgz")),
    );
  }, INSTALL_TIMEOUT);
  afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

  test("publint has no complaint", async () => {
    expect(await run(folder, tool("publint"), tarball, "--strict")).toContain("All good");
  });

  test("arethetypeswrong finds the right types for every entry point and resolver", async () => {
    const subpaths = SPECIFIERS.map((specifier) => specifier.replace("treealloc", "."));
    const report = await run(folder, tool("attw"), tarball, "--entrypoints", ...subpaths);
    expect(report).toContain("No problems found");
  });

  describe.each([
    ["a tarball", () => tarball],
    ["a git URL", () => `git+${pathToFileURL(checkout)}`],
  ])("from %s", (_, source) => {
    let project;
    const node = (...args) => run(project, process.execPath, ...args);

    beforeAll(async () => {
      project = fs.mkdtempSync(join(folder, "project-"));
      fs.writeFileSync(join(project, "package.json"), '{ "private": true }');
      await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source());
    }, INSTALL_TIMEOUT);

    test("it brings its bundles and their licences, and no compiler", () => {
      const installed = fs.readdirSync(join(project, "node_modules"));
      expect(installed.filter((name) => /assemblyscript|as-bind|binaryen/.test(name))).toEqual([]);
      const root = join(project, "node_modules/treealloc");
      const files = fs.readdirSync(root, { recursive: true });
      expect(files).toEqual(expect.arrayContaining(["LICENSE", "build/THIRD-PARTY.txt"]));
      expect(files.filter((path) => /^(src|test|assembly)\b|\.wasm$/.test(path))).toEqual([]);
      const withAsBind = files
        .filter((path) => /\.c?js$/.test(path))
        .map((path) => fs.readFileSync(join(root, path), "utf8"))
        .filter((text) => text.includes("as-bind_bindings"));
      expect(withAsBind).toHaveLength(2);
      for (const text of withAsBind) expect(text).toMatch(/Includes as-bind\.\s+MIT License/);
    });

    test("the command runs", async () => {
      const command = join(project, "node_modules/.bin/treealloc");
      const sample = join(ROOT, "examples/sum.ir");
      expect(await run(project, command, "run", sample, "10", "--registers", "2")).toBe("385\n");
    });

    test("import and require both work", async () => {
      const load = (how) =>
        `const treealloc = ${how}("treealloc"), formats = ${how}("treealloc/formats");${USE}`;
      expect(await node("--input-type=module", "-e", load("await import"))).toBe(USED);
      expect(await node("-e", load("require"))).toBe(USED);
      expect(await node(...OLDER_NODE, "-e", load("require"))).toBe(USED);
    });

    test.each(SPECIFIERS)("%s has the same names for import and require", async (specifier) => {
      const list = (how) => `console.log(Object.keys(${how}("${specifier}")).sort().join())`;
      const imported = await node("--input-type=module", "-e", list("await import"));
      expect(imported).toMatch(/\w/);
      expect(await node(...OLDER_NODE, "-e", list("require"))).toBe(imported);
    });

    test.each(["cli", "chunks/allocate", "build/index.js"])("%s is private", async (path) => {
      await expect(node("-e", `require("treealloc/${path}")`)).rejects.toThrow(
        /PATH_NOT_EXPORTED|MODULE_NOT_FOUND/,
      );
    });

    test("strict TypeScript compiles against it, as a module and as CommonJS", async () => {
      const files = ["module.mts", "common.cts"];
      for (const file of files) fs.writeFileSync(join(project, file), TYPED);
      const flags = ["--strict", "--noEmit", "--module", "node16", "--target", "es2022"];
      expect(await run(project, tool("tsc"), ...flags, ...files)).toBe("");
    });
  });
});
