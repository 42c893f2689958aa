// Reads JSON and remembers where each part stands. `JSON.parse` gives no line for an error, and
// lets a repeated key overwrite the first.

import { type ErrorPosition, TreeallocError } from "../errors";
import { splitLines } from "./lines";

export type JsonPath = readonly (string | number)[];

export interface LocatedJson {
  readonly data: unknown;
  /** Of the part at a path, or else of the nearest part around it. */
  positionOf(path: JsonPath): ErrorPosition;
}

interface Token extends ErrorPosition {
  readonly text: string;
}

const TOKEN = /\/\/.*|"(?:[^"\\]|\\.)*"?|[-+.\w]+|\S/g;
const DEEPEST = 32;

function fail({ line, column }: Token, cause: string): never {
  throw new TreeallocError("syntax", cause, { line, column });
}

class JsonReader {
  readonly positions = new Map<string, ErrorPosition>();
  private readonly tokens: Token[] = [];
  private next = 0;

  constructor(text: string) {
    const lines = splitLines(text.trimEnd());
    lines.forEach((line, index) => {
      for (const { 0: token, index: start } of line.matchAll(TOKEN)) {
        if (!token.startsWith("//"))
          this.tokens.push({ text: token, line: index + 1, column: start + 1 });
      }
    });
    this.tokens.push({ text: "", line: lines.length, column: lines[lines.length - 1].length + 1 });
  }

  readAll(): unknown {
    const data = this.value([], this.token);
    return this.token.text === "" ? data : this.expected("the end of the file");
  }

  private get token(): Token {
    return this.tokens[this.next];
  }

  private accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.next++;
    return true;
  }

  private expected(what: string): never {
    const { text } = this.token;
    const found = text === "" ? "the file ends" : `found ${text.slice(0, 20)}`;
    return fail(this.token, `expected ${what}, but ${found}`);
  }

  private scalar(what: string): unknown {
    if (this.token.text.includes("\uFFFD"))
      fail(this.token, "this is not UTF-8; save the file as UTF-8");
    let value: unknown;
    try {
      value = JSON.parse(this.token.text);
    } catch {
      this.expected(what);
    }
    this.next++;
    return value;
  }

  private items(close: string, readItem: () => void): void {
    while (!this.accept(close)) {
      readItem();
      if (!this.accept(",") && this.token.text !== close) this.expected(`a comma or ${close}`);
    }
  }

  private value(path: JsonPath, { line, column }: Token): unknown {
    if (path.length > DEEPEST) fail(this.token, `this is nested more than ${DEEPEST} deep`);
    this.positions.set(JSON.stringify(path), { line, column });
    if (this.accept("[")) {
      const list: unknown[] = [];
      this.items("]", () => list.push(this.value([...path, list.length], this.token)));
      return list;
    }
    if (!this.accept("{")) return this.scalar("a JSON value");
    const fields = new Map<string, unknown>();
    this.items("}", () => {
      const start = this.token;
      const what = "a name in double quotes";
      const key = start.text.startsWith('"') ? (this.scalar(what) as string) : this.expected(what);
      if (fields.has(key)) fail(start, `${start.text} is given twice`);
      if (!this.accept(":")) this.expected("a colon");
      fields.set(key, this.value([...path, key], start));
    });
    return Object.fromEntries(fields);
  }
}

/** It also takes `//` comments, and a comma after the last item. */
export function readJson(text: string): LocatedJson {
  const reader = new JsonReader(text);
  const positionOf = (path: JsonPath): ErrorPosition =>
    reader.positions.get(JSON.stringify(path)) ?? positionOf(path.slice(0, -1));
  return { data: reader.readAll(), positionOf };
}
