import { atLine, invalidOption } from "../../errors";
import type { IrFunction } from "../../ir/function";
import { FreshNames } from "../../support/fresh-names";
import type { Machine } from "../../targets/machine";
import type { Document, ParsedFunction } from "../document";
import { buildGraph } from "./blocks";
import { addConventionOperands } from "./convention";
import { markBorrowedCounters, markPartialWrites } from "./live-bytes";
import type { Scope } from "./operands";
import { type FunctionText, type Outline, outline } from "./outline";
import { FunctionPrinter } from "./print";
import { followStack } from "./stack";
import { readStatements, type Statement } from "./statements";
import { chooseTarget, type Target } from "./target";
import { translate } from "./translate";

function readFunction(text: FunctionText, file: Outline, scope: Scope): IrFunction {
  const graph = buildGraph(text, file, scope);
  followStack(graph.blocks, scope);
  addConventionOperands(graph.blocks, scope.target, text !== file.functions.at(-1));
  markPartialWrites(graph.blocks);
  markBorrowedCounters(graph.blocks, scope.target);
  return translate(text.label?.name ?? "fragment", graph, scope);
}

function passThrough({ kind, name, rest }: Statement): string {
  return kind === "label" ? `${name}:` : `    ${name} ${rest}`.trimEnd();
}

function printFile(functions: readonly ParsedFunction[], file: Outline, target: Target): string {
  const labels = new FreshNames([...file.codeLabels, ...file.dataSymbols]);
  const code = file.functions.flatMap((text, index) => [
    ...new FunctionPrinter(functions[index], text, { file, target, labels }).print(),
    ...text.trailer.map(passThrough),
  ]);
  const lines = [...file.preamble.map(passThrough), ...code];
  // Without this note the linker warns, and makes the stack executable.
  const isAllocated = functions.every(({ assignment }) => assignment);
  if (isAllocated && !lines.some((line) => line.includes(".note.GNU-stack"))) {
    lines.push('    .pushsection .note.GNU-stack,"",@progbits', "    .popsection");
  }
  return `${lines.join("\n")}\n`;
}

/**
 * Parses x86 assembly in AT&T syntax, in which a bare name is a variable.
 * `machine` is x86-64 or i386; without it, the code decides.
 */
export function parseAssembly(text: string, machine?: Machine): Document {
  const statements = readStatements(text);
  const target = chooseTarget(statements, machine);
  const file = outline(statements);
  const scope = { ...file, target };
  const functions = file.functions.map((each) => ({
    fn: atLine(
      () => each.body[0].line,
      () => readFunction(each, file, scope),
    ),
  }));

  function printWith(given: readonly ParsedFunction[], { name }: Machine): string {
    if (name !== target.machine.name) {
      throw invalidOption(`this assembly is for ${target.machine.name}, not ${name}`);
    }
    if (
      given.length !== functions.length ||
      given.some(({ fn }, at) => fn.name !== functions[at].fn.name)
    ) {
      throw invalidOption("give one function for each of the file's, in order");
    }
    return printFile(given, file, target);
  }
  return {
    machine: target.machine,
    functions,
    print: (assignments, allocatedFor) =>
      printWith(
        functions.map(({ fn }, index) => ({ fn, assignment: assignments[index] })),
        allocatedFor,
      ),
    printWith,
  };
}
