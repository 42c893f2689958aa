// Prints the file. A function that has changed is written where it began, from the model. All else
// stays where it was, except what would now describe the code wrongly.

import { FreshNames } from "../../../support/fresh-names";
import type { ParsedFunction } from "../../document";
import type { Code } from "../flow/blocks";
import { namesVariable } from "../flow/routines";
import { SECTION_SWITCH } from "../syntax/sections";
import { type Statement, statementText } from "../syntax/statements";
import type { Reading } from "./frame";
import { FunctionPrinter } from "./function";

/** Hints for LLVM's linker, which the GNU assembler does not know. */
const CLANG_HINT = /^\.addrsig/;

/** The statements of the rewritten functions, and of code that nothing reaches and that cannot stay. */
function findReplaced(
  rewritten: readonly Reading[],
  readings: readonly Reading[],
  code: Code,
): Set<Statement> {
  const replaced = new Set(
    rewritten.flatMap(({ routine }) => routine.blocks.flatMap(({ sources }) => sources)),
  );
  const reached = new Set(readings.flatMap(({ routine }) => routine.blocks));
  const regions = new Set(rewritten.map(({ routine }) => routine.entry.region));
  for (const block of code.blocks) {
    if (reached.has(block) || !(regions.has(block.region) || block.steps.some(namesVariable)))
      continue;
    for (const statement of block.sources) if (statement.kind !== "label") replaced.add(statement);
  }
  return replaced;
}

/** The `.cfi_` directives of each procedure whose code is replaced, and those outside any. */
function findStaleUnwinding(
  statements: readonly Statement[],
  replaced: ReadonlySet<Statement>,
): Statement[] {
  const procedures: { directives: Statement[]; isStale: boolean }[] = [];
  const outside = { directives: [] as Statement[], isStale: true };
  let current = outside;
  for (const statement of statements) {
    const { kind, name } = statement;
    if (kind === "instruction") current.isStale ||= replaced.has(statement);
    if (kind !== "directive" || !name.startsWith(".cfi_") || name === ".cfi_sections") continue;
    if (name === ".cfi_startproc") procedures.push((current = { directives: [], isStale: false }));
    current.directives.push(statement);
    if (name === ".cfi_endproc") current = outside;
  }
  return [outside, ...procedures].flatMap(({ directives, isStale }) => (isStale ? directives : []));
}

/** It is one web of addresses and registers for the whole file, so it stays whole or not at all. */
function findDebugInformation({ statements, sections }: Code): Statement[] {
  return statements.filter(({ kind, name, rest }, index) => {
    if (kind === "directive" && (name === ".loc" || (name === ".file" && /^\d/.test(rest))))
      return true;
    return sections[index].isDebug && !(kind === "directive" && SECTION_SWITCH.test(name));
  });
}

export function printFile(
  given: readonly ParsedFunction[],
  readings: readonly Reading[],
  code: Code,
): string {
  const context = { code, labels: new FreshNames([...code.labels, ...code.dataSymbols]) };
  const printers = new Map<Statement, FunctionPrinter>();
  const rewritten = readings.filter((reading, index) => {
    if (reading.plan.isFinished && given[index].fn === reading.fn) return false;
    printers.set(
      reading.routine.entry.sources[0],
      new FunctionPrinter(given[index], reading, context),
    );
    return true;
  });
  const replaced = findReplaced(rewritten, readings, code);
  const dropped = new Set([
    ...replaced,
    ...findStaleUnwinding(code.statements, replaced),
    ...(rewritten.length > 0 ? findDebugInformation(code) : []),
  ]);
  const lines = code.statements.flatMap((statement) => {
    const isDropped =
      dropped.has(statement) || (statement.kind === "directive" && CLANG_HINT.test(statement.name));
    return printers.get(statement)?.print() ?? (isDropped ? [] : statementText(statement));
  });
  // Without this note the linker warns, and makes the stack executable.
  const isAllocated = given.every(({ assignment }) => assignment);
  if (isAllocated && !lines.some((line) => line.includes(".note.GNU-stack"))) {
    lines.push('    .pushsection .note.GNU-stack,"",@progbits', "    .popsection");
  }
  return `${lines.join("\n")}\n`;
}
