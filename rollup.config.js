import json from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import typescript from "@rollup/plugin-typescript";
import { dts } from "rollup-plugin-dts";
import { kernelModules } from "./kernel-modules.js";

const entries = {
  index: "src/index.ts",
  formats: "src/formats/index.ts",
  transforms: "src/transforms/index.ts",
};

export default [
  {
    input: { ...entries, cli: "src/cli/main.ts" },
    external: [/^node:/, "commander", "tinybench"],
    plugins: [
      kernelModules(),
      nodeResolve(),
      json(),
      typescript({ noEmit: false, noCheck: true, outDir: "build" }),
    ],
    output: {
      dir: "build",
      chunkFileNames: "chunks/[name].js",
      banner: (chunk) => (chunk.name === "cli" ? "#!/usr/bin/env node" : ""),
    },
  },
  {
    input: entries,
    plugins: [dts({ tsconfig: "tsconfig.json" })],
    output: { dir: "build", chunkFileNames: "chunks/[name].d.ts" },
  },
];
