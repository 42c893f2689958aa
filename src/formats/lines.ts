/** Splits text at any kind of line end, and drops a byte-order mark. */
export function splitLines(text: string): string[] {
  const body = text.startsWith("\uFEFF") ? text.slice(1) : text;
  return body.includes("\r") ? body.split(/\r\n?|\n/) : body.split("\n");
}
