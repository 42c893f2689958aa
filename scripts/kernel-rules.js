// Two ESLint rules for assembly/, beside the layers of eslint.config.js.

import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const WIDENING_CALL = "CallExpression[callee.name=/^writable/]";
const WIDENING_CAST = "TSAsExpression[typeAnnotation.typeName.name=/^(Ints|Floats)$/]";

function fileOf(importer, specifier) {
  const path = join(dirname(importer), specifier);
  return existsSync(`${path}.ts`) ? `${path}.ts` : join(path, "index.ts");
}

function importsOf(file) {
  const matches = readFileSync(file, "utf8").matchAll(/ from "(\.[^"]*)"/g);
  return Array.from(matches, ([, specifier]) => fileOf(file, specifier));
}

function reaches(start, goal) {
  const found = new Set([start]);
  for (const file of found) importsOf(file).forEach((imported) => found.add(imported));
  return found.has(goal);
}

/** `tsc` rejects a write to another room's table, and this rejects the ways round `tsc`. */
function ownTables(rooms, context) {
  const foreign = new Set();
  return {
    ImportDeclaration({ source, specifiers }) {
      const isDoor = rooms.some((room) => source.value.endsWith(`../${room}`));
      if (isDoor) specifiers.forEach(({ local }) => foreign.add(local.name));
    },
    [WIDENING_CALL](node) {
      const [table] = node.arguments;
      if (table.type === "Identifier" && !foreign.has(table.name)) return;
      context.report({ node, message: "Only a room's own tables are writable." });
    },
    [WIDENING_CAST]: (node) => context.report({ node, message: "Use `writable`." }),
  };
}

function noCircles(context) {
  return {
    "ImportDeclaration, ExportNamedDeclaration[source]"(node) {
      if (!node.source.value.startsWith(".")) return;
      const imported = fileOf(context.filename, node.source.value);
      if (!reaches(imported, context.filename)) return;
      context.report({ node, message: `${relative(context.cwd, imported)} imports this file.` });
    },
  };
}

export function kernelRules(rooms) {
  return {
    rules: {
      "own-tables": { create: (context) => ownTables(rooms, context) },
      "no-circles": { create: noCircles },
    },
  };
}
