// MIR is read by patterns that expect the spacing of llc's own output. This restores that spacing
// to a file that went through an editor, and keeps every line at its number.

import { TreeallocError } from "../../errors";

const UNTIDY = /[^ -~]|[^ ] {2}| ,|,[^ ]|[^ ]=|=[^ ]|;|\$[a-z\d]*[A-Z]/;
/** Strings, comments and register masks, in which spacing is left alone. */
const VERBATIM = /("[^"]*"|\/\*.*?(?:\*\/|$)|CustomRegMask\([^)]*\)|;.*)/;

/** A tab is as wide as the least of 2, 4 and 8 that exceeds every run of spaces in an indentation. */
function tabWidth(lines: readonly string[]): number {
  const longest = lines.reduce(
    (most, line) => Math.max(most, /^\t*( *)\S/.exec(line)?.[1].length ?? 0),
    0,
  );
  return longest < 2 ? 2 : longest < 4 ? 4 : 8;
}

function tidyCode(code: string): string {
  return code
    .replace(/\s+/g, " ")
    .replace(/ ?, ?/g, ", ")
    .replace(/ ?= ?/g, " = ")
    .replace(/(?<![^ ])\$\w+/g, (register) => register.toLowerCase());
}

function tidyInstruction(text: string, line: number): string {
  let column = 1;
  const pieces = text.split(VERBATIM).map((piece, index) => {
    const stray = index % 2 === 0 ? piece.search(/[^!-~\s]/) : -1;
    if (stray >= 0) {
      const cause = "MIR has no such character outside strings; a comment starts with ;";
      throw new TreeallocError("syntax", cause, { line, column: column + stray });
    }
    column += piece.length;
    return index % 2 === 0 ? tidyCode(piece) : piece.startsWith(";") ? "" : piece;
  });
  return pieces.join("");
}

export function tidyLines(lines: readonly string[], firstLine: number): string[] {
  let tab: string | undefined;
  let isInBody = false;
  return lines.map((line, index) => {
    if (line.startsWith("...") || line.startsWith("---")) isInBody = false;
    if (isInBody)
      return UNTIDY.test(line.trimStart()) ? tidyInstruction(line, firstLine + index) : line;
    isInBody = line.startsWith("body:");
    if (!/[\t\u00a0]/.test(line)) return line;
    tab ??= " ".repeat(tabWidth(lines));
    return line
      .replace(/^\t+/, (tabs) => (tab as string).repeat(tabs.length))
      .replace(/[\t\u00a0]/g, " ");
  });
}
