import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { kernelRules } from "./scripts/kernel-rules.js";

/** What each folder of src/ may import, besides itself and errors.ts. Data flows one way. */
const MAY_IMPORT = {
  support: [],
  targets: ["support"],
  ir: ["support", "targets"],
  analysis: ["support", "ir", "backend"],
  trees: ["support", "targets", "ir", "analysis", "backend"],
  backend: ["support", "targets", "ir", "analysis"],
  allocators: ["support", "ir", "analysis", "trees", "backend"],
  rewrite: ["support", "targets", "ir", "analysis", "backend"],
  // The checker is worth something only while it shares no analysis with the allocators.
  check: ["targets", "ir"],
  formats: ["support", "targets", "ir"],
  transforms: ["support", "targets", "ir", "analysis", "backend"],
  report: ["support", "targets", "ir"],
};
/** The same for the rooms of assembly/. All may import the platform and encoding.ts. */
const MAY_ENTER = {
  support: [],
  model: ["support"],
  analysis: ["support", "model"],
  placement: ["support", "model", "analysis"],
  tree: ["support", "model", "analysis", "placement"],
  graph: ["support", "model"],
  ranges: ["support", "model", "analysis", "placement", "graph"],
};
const ROOMS = Object.keys(MAY_ENTER);
const FOLDERS = [...Object.keys(MAY_IMPORT), "cli"];
const NO_NODE = { group: ["node:*"], message: "Only src/cli may use Node." };
const NO_SOURCE = { group: ["**/src/**"], message: "Kernels know nothing of src/." };
const NO_ROOMS = { regex: "/assembly/.*/", message: "Use assembly/kernels.ts or encoding.ts." };
const ONLY_DOORS = {
  regex: `^(\\.\\.?/)+(${ROOMS.join("|")})/`,
  message: "Import another room through its door, the folder's index.ts.",
};

function forbid(files, ...patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function layers(root, mayImport, folders, ...patterns) {
  return Object.entries(mayImport).map(([folder, allowed]) => {
    const others = folders.filter((other) => other !== folder && !allowed.includes(other));
    const regex = `^(\\.\\./)+(${[...others, "allocate$", "kernels$", "index$"].join("|")})(/|$)`;
    const upward = { regex, message: "See docs/architecture.md." };
    return forbid([`${root}/${folder}/**`], upward, ...patterns);
  });
}

export default defineConfig(
  { ignores: ["build/", ".cache/"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.recommended],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  forbid(["src/*.ts"], NO_NODE, NO_ROOMS),
  layers("src", MAY_IMPORT, FOLDERS, NO_NODE, NO_ROOMS),
  forbid(["assembly/*.ts"], NO_NODE, NO_SOURCE, ONLY_DOORS),
  layers("assembly", MAY_ENTER, ROOMS, NO_NODE, NO_SOURCE, ONLY_DOORS),
  {
    files: ["assembly/**/*.ts"],
    ignores: ["assembly/platform/**"],
    plugins: { kernels: kernelRules(ROOMS) },
    rules: { "kernels/own-tables": "error", "kernels/no-circles": "error" },
  },
);
