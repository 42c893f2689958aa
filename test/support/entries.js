import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./tools.js";

export const BUILD = join(ROOT, "build");

/** The package's entry points: `name` is that of the files in build/. */
export const ENTRIES = readdirSync(BUILD)
  .filter((file) => file.endsWith(".d.ts"))
  .map((file) => file.slice(0, -".d.ts".length))
  .sort()
  .map((name) => ({ name, specifier: name === "index" ? "treealloc" : `treealloc/${name}` }));
