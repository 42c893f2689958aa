// What `import { allocate } from "treealloc"` loads, and what it does not.

import { join, relative } from "node:path";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { rollup } from "rollup";
import { expect, test } from "vitest";
import { kernelModules } from "../../kernel-modules.js";
import { stripTypes } from "../../scripts/plugins.js";
import { execute, ROOT } from "../support/tools.js";

/** Everything that a module imports, however indirectly, whether it is used or not. */
async function loadedBy(path, plugins = []) {
  const bundle = await rollup({ input: join(ROOT, path), plugins, treeshake: false, onwarn() {} });
  const [{ code, imports, moduleIds }] = (await bundle.generate({})).output;
  return { code, external: imports, modules: moduleIds.map((id) => relative(ROOT, id)) };
}

test("the main entry's source imports no parser, picture or command", async () => {
  const plugins = [kernelModules(), nodeResolve({ extensions: [".ts", ".js"] }), stripTypes()];
  const { modules, external } = await loadedBy("src/index.ts", plugins);
  expect(modules).toContain("src/allocate.ts");
  expect(modules.filter((path) => /^src\/(formats|report|cli|benchmark)/.test(path))).toEqual([]);
  expect(external).toEqual([]);
});

test("the built entry imports no other package, and shares no chunk with a parser", async () => {
  const parser = /function parse(Ir|Mir)\(/;
  expect((await loadedBy("build/formats.js")).code).toMatch(parser);
  const { code, external } = await loadedBy("build/index.js");
  expect(external).toEqual([]);
  expect(parser.test(code) || code.includes("<svg")).toBe(false);
});

test("npm run size reports the gzipped size", async () => {
  const { stdout } = await execute(process.execPath, [join(ROOT, "scripts/size.js")]);
  const [, minified, gzipped] = /^allocate: (\S+) kB minified, (\S+) kB gzipped/.exec(stdout);
  expect(Number(gzipped)).toBeLessThan(Number(minified) / 2);
  expect(Number(gzipped)).toBeLessThan(150);
});
