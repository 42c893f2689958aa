import { atLine, TreeallocError } from "../../errors";
import type { RegisterClass } from "../../targets/machine";
import type { Document } from "../document";
import { splitLines } from "../lines";
import { readModule } from "./module";
import { printFunction } from "./print";
import { mirMachine } from "./registers";
import { checkSupported } from "./support";
import { readFunctionSyntax } from "./syntax";
import { translate, type TranslatedFunction } from "./translate";

/** Parses LLVM Machine IR for x86-64, as `llc -stop-before=greedy` writes it. */
export function parseMir(text: string): Document {
  const lines = splitLines(text);
  const starts: number[] = [];
  for (let index = 0; index < lines.length; index++)
    if (lines[index].startsWith("---")) starts.push(index);
  if (starts.length === 0) {
    throw new TreeallocError("syntax", 'this is not MIR: no line starts with "---"', { line: 1 });
  }
  const hasModule = lines[starts[0]].includes("|");
  if (hasModule) starts.shift();
  const moduleEnd = starts.at(0) ?? lines.length;
  const module = readModule(lines, moduleEnd);

  const classes = new Map<string, RegisterClass>();
  const functions = starts.map((start, position): TranslatedFunction => {
    const limit = starts.at(position + 1) ?? lines.length;
    let end = start + 1;
    while (end < limit && !lines[end].startsWith("...")) end++;
    if (end === lines.length) {
      throw new TreeallocError("syntax", 'the file is cut short: its last function has no "..."', {
        line: end,
      });
    }
    return atLine(
      () => start + 1,
      () => {
        const syntax = readFunctionSyntax(lines, start + 1, end);
        checkSupported(syntax);
        return translate(syntax, module, classes);
      },
    );
  });

  const preamble = lines
    .slice(0, moduleEnd)
    .map((line) => `${line}\n`)
    .join("");
  return {
    machine: mirMachine(classes),
    functions: functions.map(({ fn }) => ({ fn })),
    print: (assignments) =>
      preamble + functions.map((each, index) => printFunction(each, assignments[index])).join(""),
  };
}
