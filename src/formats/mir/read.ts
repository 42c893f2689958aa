import { atLine, TreeallocError } from "../../errors";
import type { IrFunction } from "../../ir/function";
import type { ParsedFile } from "../document";
import { normalizeLines } from "../lines";
import { ClassTable } from "./classes";
import { readModule } from "./module";
import { printFunction } from "./print";
import { mirMachine } from "./registers";
import { repair, shareExpressions } from "./repair";
import { checkSupported } from "./support";
import { type MirFunction, readFunctionSyntax } from "./syntax";
import { tidyLines } from "./tidy";
import { pairWith, translate } from "./translate";

/** One YAML document, from its `---` up to the next. */
interface Part {
  readonly text: string;
  readonly line: number;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** The first part is whatever precedes the first `---`. */
function cutParts(text: string): Part[] {
  const parts = [];
  let start = 0;
  let line = 1;
  for (const end of [
    ...Array.from(text.matchAll(/(?<![^\n])---/g), ({ index }) => index),
    text.length,
  ]) {
    const part = { text: text.slice(start, end), line };
    parts.push(part);
    line += countLines(part.text);
    start = end;
  }
  return parts;
}

function readSyntax({ text, line }: Part, isLast: boolean): MirFunction {
  const lines = tidyLines(repair(text).split("\n"), line);
  const end = lines.findIndex((each) => each.startsWith("..."));
  if (end < 0 && isLast) {
    const cause = 'the file is cut short: its last function has no "..."';
    throw new TreeallocError("syntax", cause, { line: line + lines.length - 1 });
  }
  return readFunctionSyntax(lines.slice(1, end < 0 ? undefined : end), line + 1);
}

/** Parses LLVM Machine IR for x86-64, as `llc -stop-before=greedy` writes it. */
export function parseMir(text: string): ParsedFile {
  const [before, ...parts] = cutParts(normalizeLines(text));
  if (parts.length === 0) {
    throw new TreeallocError("syntax", 'this is not MIR: no line starts with "---"', { line: 1 });
  }
  const head = before.text + (/^.*\|/.test(parts[0].text) ? parts.shift()?.text : "");
  const headLines = tidyLines(head.split("\n"), 1);
  const preamble = headLines.join("\n");
  const module = readModule(headLines);
  const classes = new ClassTable();

  // The syntax of a large file is millions of objects, which would slow every garbage collection
  // from here on. So it is dropped after each function, and read again for printing.
  const syntaxOf = (index: number): MirFunction =>
    readSyntax(parts[index], index === parts.length - 1);
  const functions = parts.map(({ line }, index): IrFunction =>
    atLine(
      () => line,
      () => {
        const syntax = syntaxOf(index);
        checkSupported(syntax, module);
        return translate(syntax, module, classes);
      },
    ),
  );
  return {
    machine: mirMachine(classes.all()),
    functions: functions.map((fn) => ({ fn })),
    print: (assignments) =>
      shareExpressions(
        preamble,
        functions
          .map((fn, index) =>
            printFunction(pairWith(fn, syntaxOf(index), module, classes), assignments[index]),
          )
          .join(""),
      ),
  };
}
