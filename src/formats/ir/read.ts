import { atLine } from "../../errors";
import type { Machine } from "../../targets/machine";
import { machineNamed } from "../../targets/names";
import type { ParsedFile, ParsedFunction } from "../document";
import { splitLines } from "../lines";
import { printIr } from "./print";
import { FunctionReader } from "./read-function";
import { Scanner } from "./scanner";

const CLOSING_BRACE = /^\s*\}\s*(?:;.*)?$/s;

/** Parses the `.ir` text format, allocated or not. */
export function parseIr(text: string): ParsedFile {
  const lines = splitLines(text);
  const functions = new Map<string, ParsedFunction>();
  let machine: Machine | undefined;
  for (let index = 0; index < lines.length; index++) {
    const scanner = new Scanner(lines[index], index + 1);
    if (scanner.atEnd) continue;
    if (scanner.acceptWord("target")) {
      if (machine) scanner.fail("the file already has a target");
      const target = scanner.token("a target").toLowerCase();
      machine = atLine(
        () => scanner.line,
        () => machineNamed(target),
      );
      scanner.expectEnd();
      continue;
    }
    const isAllocated = scanner.acceptWord("allocated");
    if (!scanner.acceptWord("function")) scanner.expected('"function" or "target"');
    scanner.expect("@");
    const name = scanner.name("the function's name");
    if (functions.has(name)) scanner.fail(`the function ${name} is defined twice`, 1);
    scanner.expect("{");
    scanner.expectEnd();
    const start = index + 1;
    while (index < lines.length && !CLOSING_BRACE.test(lines[index])) index++;
    if (index === lines.length) scanner.fail(`the function ${name} has no closing brace`, 1);
    functions.set(name, new FunctionReader(name, isAllocated).read(lines, start, index));
  }
  const parsed = [...functions.values()];
  return {
    machine,
    functions: parsed,
    print: (assignments, target) =>
      printIr(
        parsed.map(({ fn }, index) => ({ fn, assignment: assignments[index] })),
        target,
      ),
    // Code that has no registers yet is not tied to a target that the file did not name.
    printWith: (given, target) =>
      printIr(given, machine || given.some(({ assignment }) => assignment) ? target : undefined),
  };
}
