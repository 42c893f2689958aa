import { TreeallocError } from "../../errors";

const SPACE = /\s*(?:;.*)?/sy;
const NAME = /[\w.]+|"(?:[^"\\]|\\.)*"/y;
const INTEGER = /-?(?:0x[\da-f]+|\d+)(?![\w.])/iy;
const NUMBER = /\d+(?:\.\d*)?(?:e[-+]?\d+)?/iy;
const REST = /[^\s;]+/y;

/** A name as the format writes it: bare if it can be, and else as a JSON string. */
export function quote(name: string): string {
  return /^[\w.]+$/.test(name) ? name : JSON.stringify(name);
}

/** Reads the tokens of one line. Spaces and a comment after a token are skipped with it. */
export class Scanner {
  private position = 0;

  constructor(
    private readonly text: string,
    readonly line: number,
  ) {
    this.skipSpace();
  }

  get atEnd(): boolean {
    return this.position === this.text.length;
  }

  get column(): number {
    return this.position + 1;
  }

  sees(text: string): boolean {
    return this.text.startsWith(text, this.position);
  }

  /** Whether the rest of the line matches a sticky pattern. */
  matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.text);
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.position += text.length;
    this.skipSpace();
    return true;
  }

  acceptWord(word: string): boolean {
    const start = this.position;
    if (this.take(NAME)?.toLowerCase() === word) return true;
    this.position = start;
    return false;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`"${text}"`);
  }

  expectWord(word: string): void {
    if (!this.acceptWord(word)) this.expected(`"${word}"`);
  }

  expectEnd(): void {
    if (!this.atEnd) this.expected("the end of the line");
  }

  name(what: string): string {
    const column = this.column;
    const token = this.take(NAME) ?? this.expected(what);
    if (!token.startsWith('"')) return token;
    try {
      return JSON.parse(token) as string;
    } catch {
      return this.fail("a quoted name follows the rules of a JSON string", column);
    }
  }

  /** A name from a vocabulary, such as an opcode or a register. Bare capitals count as lower case. */
  keyword(what: string): string {
    return this.sees('"') ? this.name(what) : this.name(what).toLowerCase();
  }

  /** A run of anything but spaces. */
  token(what: string): string {
    return this.take(REST) ?? this.expected(what);
  }

  integer(what: string): bigint {
    const token = this.take(INTEGER) ?? this.expected(what);
    return token.startsWith("-") ? -BigInt(token.slice(1)) : BigInt(token);
  }

  number(what: string): number {
    return Number(this.take(NUMBER) ?? this.expected(what));
  }

  /** Reads items separated by commas up to `close`, or without it for as long as commas follow. */
  list<Item>(readItem: () => Item, close?: string): Item[] {
    const items: Item[] = [];
    if (close !== undefined && this.accept(close)) return items;
    do items.push(readItem());
    while (this.accept(","));
    if (close !== undefined) this.expect(close);
    return items;
  }

  expected(what: string): never {
    const found = this.text.slice(this.position, this.position + 20).split(/\s/)[0];
    const hint = /^(?:#|\/[/*])/.test(found) ? "; a comment starts with ;" : "";
    return this.fail(
      `expected ${what}, but ${found ? `found "${found}"` : "the line ends"}${hint}`,
    );
  }

  fail(cause: string, column = this.column): never {
    throw new TreeallocError("syntax", cause, { line: this.line, column });
  }

  private take(pattern: RegExp): string | undefined {
    if (!this.matches(pattern)) return undefined;
    const token = this.text.slice(this.position, pattern.lastIndex);
    this.position = pattern.lastIndex;
    this.skipSpace();
    return token;
  }

  private skipSpace(): void {
    this.matches(SPACE);
    this.position = SPACE.lastIndex;
  }
}

/** As `quote`, for a name that `keyword` reads back. */
export function quoteKeyword(name: string): string {
  return name === name.toLowerCase() ? quote(name) : JSON.stringify(name);
}
