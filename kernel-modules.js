// How the bundler and the test runner find the two modules that have no file of their own name.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** `platform` is the file that kernels get as "kernel-platform". */
export function kernelModules(platform = "assembly/platform/js.ts") {
  return {
    name: "kernel-modules",
    enforce: "pre",
    resolveId(id) {
      if (id === "kernel-platform") return path(platform);
      return id === "kernel-binary" ? "\0kernel-binary" : null;
    },
    load(id) {
      if (id !== "\0kernel-binary") return null;
      return `export default "${readFileSync(path("build/kernels.wasm"), "base64")}";`;
    },
  };
}
