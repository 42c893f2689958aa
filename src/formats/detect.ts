import { TreeallocError } from "../errors";
import type { Document } from "./document";
import { parseIr } from "./ir/read";
import { parseMir } from "./mir/read";

export type FormatName = "ir" | "mir";

/** The contents decide, so that standard input and odd extensions work. */
export function detectFormat(text: string): FormatName {
  if (/^\uFEFF?---/m.test(text)) return "mir";
  const llvm = /^(?:define |target triple|target datalayout|source_filename)/m.exec(text);
  if (!llvm) return "ir";
  const line = text.slice(0, llvm.index).split("\n").length;
  const cause = "this is LLVM IR, not MIR; make MIR from it with llc -stop-before=greedy";
  throw new TreeallocError("unsupported", cause, { line });
}

export function parseAs(format: FormatName, text: string): Document {
  return format === "mir" ? parseMir(text) : parseIr(text);
}
