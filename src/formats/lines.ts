/** Ends every line with a bare line feed, and drops a byte-order mark. */
export function normalizeLines(text: string): string {
  const body = text.startsWith("\uFEFF") ? text.slice(1) : text;
  return body.includes("\r") ? body.replace(/\r\n?/g, "\n") : body;
}

export function splitLines(text: string): string[] {
  return normalizeLines(text).split("\n");
}
