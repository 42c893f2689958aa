// The small Rollup plugins of the build.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

const PACKAGE_FOLDER = /^.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;

/** Strips types one file at a time, which is quick. `npm run lint` checks them. */
export function stripTypes() {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ".");
  const stripped = new Map();
  return {
    name: "strip-types",
    transform(code, fileName) {
      if (!fileName.endsWith(".ts")) return null;
      if (!stripped.has(code)) {
        const { outputText } = ts.transpileModule(code, { compilerOptions: options, fileName });
        stripped.set(code, outputText);
      }
      return { code: stripped.get(code), map: null };
    },
  };
}

function licenceIn(folder) {
  const name = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return readFileSync(join(folder, name), "utf8").trim();
}

/** Opens each chunk with the licences of the packages that are bundled into it. */
export function licenceNotices() {
  return {
    name: "licence-notices",
    banner({ moduleIds }) {
      const folders = new Map(
        moduleIds.flatMap((id) => (PACKAGE_FOLDER.exec(id) ? [PACKAGE_FOLDER.exec(id)] : [])),
      );
      return Array.from(
        folders,
        ([folder, name]) => `/*! Includes ${name}.\n\n${licenceIn(folder)}\n*/`,
      ).join("\n");
    },
  };
}

/** as-bind embeds AssemblyScript's loader, and the kernels embed its runtime. */
export function assemblyScriptLicence() {
  const folder = "node_modules/assemblyscript";
  return {
    name: "assemblyscript-licence",
    generateBundle() {
      const source = [
        "The bundles include the loader and parts of the runtime of AssemblyScript.",
        readFileSync(join(folder, "NOTICE"), "utf8").trim(),
        licenceIn(folder),
      ].join("\n\n");
      this.emitFile({ type: "asset", fileName: "THIRD-PARTY.txt", source: `${source}\n` });
    },
  };
}
