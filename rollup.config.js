import { readFileSync, rmSync } from "node:fs";
import json from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { dts } from "rollup-plugin-dts";
import { kernelModules } from "./kernel-modules.js";
import { compileKernels } from "./scripts/kernels.js";
import { assemblyScriptLicence, licenceNotices, stripTypes } from "./scripts/plugins.js";

/** A line here makes `treealloc/NAME`, for `import` and `require`, with its types. */
const entries = {
  index: "src/index.ts",
  formats: "src/formats/index.ts",
  benchmark: "src/benchmark/index.ts",
  transforms: "src/transforms/index.ts",
};

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
rmSync("build/chunks", { recursive: true, force: true });

// The kernels compile in another process while the declarations are written.
const kernels = compileKernels();
const plugins = [
  { name: "await-kernels", buildStart: () => kernels },
  kernelModules(),
  nodeResolve({ extensions: [".ts", ".js"] }),
  json(),
  stripTypes(),
  licenceNotices(),
];

function output(extension, options) {
  const entryFileNames = `[name].${extension}`;
  return { dir: "build", entryFileNames, chunkFileNames: `chunks/${entryFileNames}`, ...options };
}

export default [
  {
    input: entries,
    plugins: [dts({ tsconfig: "tsconfig.json" })],
    output: [output("d.ts"), output("d.cts")],
  },
  {
    input: { ...entries, cli: "src/cli/main.ts" },
    external: [/^node:/, ...Object.keys(dependencies)],
    plugins: [...plugins, assemblyScriptLicence()],
    output: output("js", { banner: ({ name }) => (name === "cli" ? "#!/usr/bin/env node" : "") }),
  },
  // For versions of Node that cannot `require` a module. Dependencies go in, as some are modules too.
  { input: entries, plugins, output: output("cjs", { format: "cjs" }) },
];
