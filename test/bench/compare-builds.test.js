import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { inTemporaryFolder, ROOT } from "../support/tools.js";

function compareWith(other) {
  const flags = "--only digests --workloads random --seeds 9 --allocators tree,webs".split(" ");
  const command = [join(ROOT, "bench/compare-builds.js"), other, ...flags];
  return spawnSync(process.execPath, command, { encoding: "utf8" });
}

/** This build, but for the body of `allocate`, which may call the `real` one. */
function compareWithAltered(body) {
  const urlOf = (file) => JSON.stringify(pathToFileURL(join(ROOT, "build", file)));
  return inTemporaryFolder((folder) => {
    mkdirSync(join(folder, "build"));
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    writeFileSync(join(folder, "build/formats.js"), `export * from ${urlOf("formats.js")};`);
    writeFileSync(
      join(folder, "build/index.js"),
      `import { allocate as real } from ${urlOf("index.js")};
      export * from ${urlOf("index.js")};
      export function allocate(fn, machine, options) { ${body} }`,
    );
    return compareWith(folder);
  });
}

test("a build is the same as itself", () => {
  const stdout = "random: the same in 36 allocations\n";
  expect(compareWith(ROOT)).toMatchObject({ status: 0, stdout });
});

test("edits that differ under equal statistics are found, on the backend that has them", async () => {
  const { status, stdout } = await compareWithAltered(`
    const result = real(fn, machine, options);
    if (options.allocator !== "webs" || options.backend !== "js") return result;
    return Object.create(result, { editsOn: { value: () => [] } });`);
  expect(status).toBe(1);
  expect(stdout.match(/^\S.*:/gm)).toEqual(["random, webs on js:"]);
});

test("a crash is not an outcome to compare", async () => {
  const { status, stderr } = await compareWithAltered("return undefined;");
  expect(status).toBe(1);
  expect(stderr).toContain("crashes on seed 0");
});
