import { TreeallocError } from "../errors";
import type { Machine } from "../targets/machine";
import { INTEL_SYNTAX } from "./asm/syntax/operands";
import { parseAssembly } from "./asm/read";
import type { ParsedFile } from "./document";
import { parseIr } from "./ir/read";
import { splitLines } from "./lines";
import { parseMir } from "./mir/read";

export type FormatName = "ir" | "asm" | "mir";

const BINARY_SHOWS_WITHIN = 64;
const IR_HEADER = /^[^\S\r\n]*(?:allocated\s+)?function\s*@/im;
/** Lines that show a mistyped `.ir` file for what it is. */
const IR_LINE = /^(?:function\s+\w|target\s+\w|\w+\s+@[\w.]+\s*\{|%[\w.]+\s*=)/i;

/** Files that people hand over by mistake, by a line that gives each away. */
const OTHER_FORMATS: readonly [RegExp, string][] = [
  [
    /^(?:define\s.*@|target triple|target datalayout|source_filename\s*=\s*")/,
    "this is LLVM IR, not MIR; make MIR from it with llc -stop-before=greedy",
  ],
  [/^p\s+(?:edges?|col)\s+\d/i, "this is a DIMACS graph; colour it with treealloc color"],
  [
    /^(?:int|void|long|static)\s[\w\s*]+\(/,
    "this is C; make MIR from it with clang -S -emit-llvm and llc -stop-before=greedy",
  ],
  [/^(?:section\s+\.|global\s+\w+$|bits\s+\d)/i, INTEL_SYNTAX],
  [/^\{?\s*"(?:name|registers)"\s*:/, "this is JSON; a machine goes after --target"],
];

/** The contents decide, so that standard input and odd extensions work. */
export function detectFormat(text: string): FormatName {
  if (text.startsWith("BC\uFFFD")) {
    const cause = "this is LLVM bitcode, not MIR; make MIR from it with llc -stop-before=greedy";
    throw new TreeallocError("unsupported", cause);
  }
  if (text.slice(0, BINARY_SHOWS_WITHIN).includes("\0")) {
    throw new TreeallocError("unsupported", "this is a binary file; give .ir, .s or .mir text");
  }
  if (/^\uFEFF?---(?:[ \t]*\|?[ \t]*$|[ \t]+\|)/m.test(text)) return "mir";
  if (IR_HEADER.test(text)) return "ir";
  const code = text.replace(/\/\*.*?(?:\*\/|$)/gs, (comment) => comment.replace(/[^\r\n]+/g, " "));
  const lines = splitLines(code).map((line) => line.trim());
  lines.forEach((line, index) => {
    const cause = OTHER_FORMATS.find(([pattern]) => pattern.test(line))?.[1];
    if (cause) throw new TreeallocError("unsupported", cause, { line: index + 1 });
  });
  const isIr =
    lines.some((line) => IR_LINE.test(line)) || lines.every((line) => /^(?:;|$)/.test(line));
  return isIr ? "ir" : "asm";
}

/** Only assembly is read differently for different machines. */
export function parseAs(format: FormatName, text: string, machine?: Machine): ParsedFile {
  if (format === "asm") return parseAssembly(text, machine);
  return format === "mir" ? parseMir(text) : parseIr(text);
}
