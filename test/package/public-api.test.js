// Whatever is exported must keep working, so every change to it shows in a snapshot.
// After a change that is meant: npm run build && npx vitest run public-api --update

import { join } from "node:path";
import globals from "globals";
import ts from "typescript";
import { expect, test } from "vitest";
import { BUILD, ENTRIES } from "../support/entries.js";

const pathOf = (name) => join(BUILD, `${name}.d.ts`);
const program = ts.createProgram(
  ENTRIES.map(({ name }) => pathOf(name)),
  { module: ts.ModuleKind.Node16, noLib: true, types: [] },
);
const checker = program.getTypeChecker();

function exportsOf(name) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(pathOf(name)));
  return checker.getExportsOfModule(module);
}

function targetOf(symbol) {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

function isDocumented(symbol) {
  return targetOf(symbol).getDocumentationComment(checker).length > 0;
}

function isDeprecated(symbol) {
  return targetOf(symbol)
    .getJsDocTags(checker)
    .some(({ name }) => name === "deprecated");
}

/** The exported declarations and those that they mention, without comments or private members. */
function declarations() {
  const printer = ts.createPrinter({ removeComments: true });
  const isLinkage = (node) => ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
  return program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.startsWith(BUILD))
    .flatMap((file) =>
      file.statements
        .filter((node) => !isLinkage(node))
        .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, file)),
    )
    .map((text) => text.replace(/^ *private .*\n/gm, ""))
    .sort();
}

test.each(ENTRIES)("every name of $specifier is documented", ({ name }) => {
  const symbols = exportsOf(name);
  expect(symbols.length).toBeGreaterThan(0);
  expect(symbols.filter((symbol) => !isDocumented(symbol)).map((each) => each.name)).toEqual([]);
});

// A forgotten import of such a name is no error: it silently means the browser's.
test.each(ENTRIES)("$specifier shadows a global only with a deprecated name", ({ name }) => {
  const taken = { ...globals.builtin, ...globals.browser };
  const shadowing = exportsOf(name).filter((symbol) => Object.hasOwn(taken, symbol.name));
  expect(shadowing.filter((symbol) => !isDeprecated(symbol)).map((each) => each.name)).toEqual([]);
});

test("the exported declarations are those of the snapshot", async () => {
  const lists = ENTRIES.map(({ name, specifier }) => {
    const names = exportsOf(name).map((symbol) => symbol.name);
    return [`${specifier} exports`, ...names.sort()].join("\n    ");
  });
  const text = `${[...lists, ...declarations()].join("\n\n")}\n`;
  await expect(text).toMatchFileSnapshot("public-api.snapshot.txt");
});
