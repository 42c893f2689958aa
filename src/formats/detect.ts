import { TreeallocError } from "../errors";
import type { Machine } from "../targets/machine";
import { parseAssembly } from "./asm/read";
import type { Document } from "./document";
import { parseIr } from "./ir/read";
import { splitLines } from "./lines";
import { parseMir } from "./mir/read";

export type FormatName = "ir" | "asm" | "mir";

const IR_LINE = /^(?:(?:allocated\s+)?function\s[^=]|target\s+\w|\w+\s+@[\w.]+\s*\{|%[\w.]+\s*=)/i;

/** Files that people hand over by mistake, by a line that gives each away. */
const OTHER_FORMATS: readonly [RegExp, string][] = [
  [
    /^(?:define\s.*@|target triple|target datalayout|source_filename\s*=\s*")/,
    "this is LLVM IR, not MIR; make MIR from it with llc -stop-before=greedy",
  ],
  [/^p\s+(?:edges?|col)\s+\d/i, "this is a DIMACS graph; colour it with treealloc color"],
  [
    /^#\s*include\s*<|^(?:int|void|long|static)\s[\w\s*]+\(/,
    "this is C; make MIR from it with clang -S -emit-llvm and llc -stop-before=greedy",
  ],
  [/^\{?\s*"(?:name|registers)"\s*:/, "this is JSON; a machine goes after --target"],
];

/** The contents decide, so that standard input and odd extensions work. */
export function detectFormat(text: string): FormatName {
  if (/^\uFEFF?---(?:[ \t]*\|?[ \t]*$|[ \t]+\|)/m.test(text)) return "mir";
  const lines = splitLines(text).map((line) => line.trim());
  lines.forEach((line, index) => {
    const cause = OTHER_FORMATS.find(([pattern]) => pattern.test(line))?.[1];
    if (cause) throw new TreeallocError("unsupported", cause, { line: index + 1 });
  });
  const isIr =
    lines.some((line) => IR_LINE.test(line)) || lines.every((line) => /^(?:;|$)/.test(line));
  return isIr ? "ir" : "asm";
}

/** Only assembly is read differently for different machines. */
export function parseAs(format: FormatName, text: string, machine?: Machine): Document {
  if (format === "asm") return parseAssembly(text, machine);
  return format === "mir" ? parseMir(text) : parseIr(text);
}
