import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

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
const FOLDERS = [...Object.keys(MAY_IMPORT), "cli"];
const NO_NODE = { group: ["node:*"], message: "Only src/cli may use Node." };

function forbid(files, ...patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function layer([folder, allowed]) {
  const others = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const regex = `^(\\.\\./)+(${[...others, "allocate$", "index$"].join("|")})(/|$)`;
  return forbid([`src/${folder}/**`], NO_NODE, { regex, message: "See docs/architecture.md." });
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
  forbid(["src/*.ts"], NO_NODE),
  Object.entries(MAY_IMPORT).map(layer),
  {
    ...forbid(["assembly/**"], NO_NODE, { group: ["**/src/**"] }),
    ignores: ["assembly/platform/js.ts"],
  },
);
