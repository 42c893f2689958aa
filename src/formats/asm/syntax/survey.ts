// What the file as a whole says about its symbols, before any instruction is decoded.

import { evaluate } from "./expressions";
import { findSections, type Section } from "./sections";
import { fail, type Statement, symbolsIn } from "./statements";

export interface Survey {
  readonly statements: readonly Statement[];
  /** By statement. */
  readonly sections: readonly Section[];
  /** Whether gcc or clang has signed the file. */
  readonly isCompiled: boolean;
  /** Whether the code computes the address of the global offset table. */
  readonly findsOffsetTable: boolean;
  readonly labels: ReadonlySet<string>;
  /** The labels that lead to an instruction, or that a jump names. */
  readonly codeLabels: ReadonlySet<string>;
  readonly dataSymbols: ReadonlySet<string>;
  readonly constants: ReadonlyMap<string, bigint>;
  /** The symbols that `.set` makes other names of. */
  readonly aliases: ReadonlyMap<string, string>;
  readonly exported: ReadonlySet<string>;
  readonly weak: ReadonlySet<string>;
  /** Those with the `.type` of a function, other than the cold parts that gcc splits off. */
  readonly typed: ReadonlySet<string>;
  readonly called: ReadonlySet<string>;
  readonly jumpedTo: ReadonlySet<string>;
  /** The symbols that are mentioned other than as the target of a jump or a call. */
  readonly addressTaken: ReadonlySet<string>;
  /** The labels from which the distance to the global offset table is measured. */
  readonly origins: ReadonlySet<string>;
  /** By data label: the symbols in the data that follows it. */
  readonly tables: ReadonlyMap<string, readonly string[]>;
}

export const OFFSET_TABLE = "_GLOBAL_OFFSET_TABLE_";
export const DATA =
  /^\.(?:[248]?byte|short|value|word|hword|int|long|quad|octa|float|single|double|ascii|asciz|string|zero|space|skip|fill|incbin|[su]leb128|dc\.\w)$/;

const ASSIGNMENT = /^\.(?:set|equ|equiv|eqv)$/;
const BARE_NAME = /^\s*[A-Za-z_][\w.$]*\s*$/;
const TRANSFER = /^(?:(?:notrack|bnd)\s+)?(j\w+|loop\w*|call[lq]?)\s+([^*].*)$/is;

/** The operands, with what stands in parentheses taken out. */
function outerOperands(rest: string): string[] {
  return rest
    .replace(/^(?:[a-z]+\s+)?\*/i, "")
    .replace(/\((?:\s*[%,][^()]*|[\w\s,%]*)\)/g, "()")
    .split(",");
}

/** Where `call f@PLT` or `jne f` goes. */
function directTarget({ name, rest }: Statement): { isCall: boolean; symbol: string } | undefined {
  const match = TRANSFER.exec(`${name} ${rest}`);
  if (!match) return undefined;
  return { isCall: /^call/i.test(match[1]), symbol: match[2].replace(/@plt$/i, "") };
}

/** Bytes that gcc writes in the middle of a thread-local sequence, as prefixes of the call. */
export function isPrefixData(statements: readonly Statement[], index: number): boolean {
  const { name, rest } = statements[index];
  return (
    /^\.(?:byte|value|word)$/.test(name) &&
    /^0x(?:66)+$/.test(rest) &&
    statements[index + 1]?.name === "rex64"
  );
}

class Surveyor implements Survey {
  readonly sections: readonly Section[];
  isCompiled = false;
  findsOffsetTable = false;
  readonly labels = new Set<string>();
  readonly codeLabels = new Set<string>();
  readonly dataSymbols = new Set<string>();
  readonly constants = new Map<string, bigint>();
  readonly aliases = new Map<string, string>();
  readonly exported = new Set<string>();
  readonly weak = new Set<string>();
  readonly typed = new Set<string>();
  readonly called = new Set<string>();
  readonly jumpedTo = new Set<string>();
  readonly addressTaken = new Set<string>();
  readonly origins = new Set<string>();
  readonly tables = new Map<string, string[]>();
  /** The symbols that clang lists for its linker. */
  private readonly listed: string[] = [];
  /** By section: the list that its data goes to. Labels in a row share one. */
  private readonly openTables = new Map<Section, { symbols: string[]; hasData: boolean }>();

  constructor(readonly statements: readonly Statement[]) {
    this.sections = findSections(statements);
    statements.forEach((statement, index) => {
      const section = this.sections[index];
      if (statement.kind === "label") this.noteLabel(statement, section);
      else if (statement.kind === "instruction") this.noteInstruction(statement, section);
      else if (!section.isDebug || !DATA.test(statement.name))
        this.noteDirective(statement, section);
    });
    for (const [alias, symbol] of this.aliases) {
      for (const set of [this.called, this.jumpedTo, this.exported])
        if (set.has(alias)) set.add(symbol);
    }
    this.findCodeLabels();
    for (const symbol of this.listed) if (!this.labels.has(symbol)) this.dataSymbols.add(symbol);
    for (const label of this.labels) {
      if (this.codeLabels.has(label)) this.tables.delete(label);
      else this.dataSymbols.add(label);
    }
  }

  private noteLabel(statement: Statement, section: Section): void {
    const { name } = statement;
    if (this.labels.has(name)) fail(statement, `the label ${name} is defined twice`);
    this.labels.add(name);
    let table = this.openTables.get(section);
    if (!table || table.hasData)
      this.openTables.set(section, (table = { symbols: [], hasData: false }));
    this.tables.set(name, table.symbols);
  }

  private noteInstruction(statement: Statement, section: Section): void {
    this.openTables.delete(section);
    const target = directTarget(statement);
    if (target) {
      (target.isCall ? this.called : this.jumpedTo).add(target.symbol);
    } else if (statement.rest.includes(OFFSET_TABLE)) {
      this.findsOffsetTable = true;
      for (const symbol of symbolsIn(statement.rest.split(",")[0])) this.origins.add(symbol);
    } else {
      // A name on its own is a variable, so it takes no label's address.
      for (const text of outerOperands(statement.rest)) {
        if (!BARE_NAME.test(text))
          for (const symbol of symbolsIn(text)) this.addressTaken.add(symbol);
      }
    }
  }

  private noteDirective(statement: Statement, section: Section): void {
    const { name, rest } = statement;
    const [symbol, argument = ""] = rest.split(",", 2).map((each) => each.trim());
    const addAll = (set: Set<string>): void => symbolsIn(rest).forEach((each) => set.add(each));
    if (DATA.test(name)) {
      addAll(this.addressTaken);
      const table = this.openTables.get(section);
      if (table) table.hasData = true;
      for (const each of symbolsIn(rest)) table?.symbols.push(each);
    } else if (ASSIGNMENT.test(name)) {
      this.noteAssignment(statement, symbol, argument, section);
    } else if (name === ".globl" || name === ".global" || name === ".weak") {
      addAll(this.exported);
      if (name === ".weak") addAll(this.weak);
    } else if (name === ".type") {
      if (/func/i.test(argument) && !/\.cold(?:\.\d+)?$/.test(symbol)) this.typed.add(symbol);
    } else if (name === ".extern") {
      addAll(this.dataSymbols);
    } else if (name === ".addrsig_sym") {
      this.listed.push(symbol);
    } else if (name === ".comm" || name === ".lcomm") {
      this.dataSymbols.add(symbol);
    } else if (name === ".ident") {
      this.isCompiled ||= /GCC: |clang version/.test(rest);
    }
  }

  private noteAssignment(
    statement: Statement,
    symbol: string,
    expression: string,
    { isDebug }: Section,
  ): void {
    // Directives move to the end of their function, so their order must not matter.
    if (this.constants.has(symbol)) fail(statement, `${symbol} is set twice`, "unsupported");
    const value = evaluate(expression, this.constants);
    const symbols = symbolsIn(expression);
    if (value !== undefined) this.constants.set(symbol, value);
    else if (symbols[0] === expression) this.aliases.set(symbol, expression);
    for (const each of isDebug ? [] : symbols) this.addressTaken.add(each);
    this.dataSymbols.add(symbol);
  }

  private findCodeLabels(): void {
    const { statements, sections } = this;
    const leadingToCode = new Set<Section>();
    for (let index = statements.length - 1; index >= 0; index--) {
      const { kind, name } = statements[index];
      const section = sections[index];
      if (!section.isCode) continue;
      if (kind === "instruction") leadingToCode.add(section);
      else if (kind === "label") {
        if (leadingToCode.has(section) || this.jumpedTo.has(name)) this.codeLabels.add(name);
      } else if (
        DATA.test(name) ||
        name === ".size" ||
        (this.isCompiled && name === ".cfi_endproc")
      ) {
        leadingToCode.delete(section);
      }
    }
  }
}

/**
 * Unless its code is position-independent, a compiler writes `movl stdout, %eax` without declaring
 * `stdout`. On x86-64 only clang does, and it lists such names unless it is told not to.
 */
function mayNameBareSymbols(
  { statements, isCompiled, findsOffsetTable }: Survey,
  is64: boolean,
): boolean {
  if (!isCompiled || findsOffsetTable) return false;
  const rulesOut = ({ name, rest }: Statement): boolean =>
    name === ".addrsig" ||
    (name === ".ident" && rest.includes("GCC: ")) ||
    rest.includes("@GOTPCREL");
  return !is64 || !statements.some(rulesOut);
}

/** All bare names, unless the file shows editing by hand: an `.extern`, or a name where only a variable can stand. */
function findBareSymbols(statements: readonly Statement[]): string[] {
  const names: string[] = [];
  for (const statement of statements) {
    const { kind, name } = statement;
    if (name === ".extern") return [];
    if (kind !== "instruction" || directTarget(statement) || /^(?:rep|data16)/.test(name)) continue;
    const rest = name === "lock" ? statement.rest.replace(/^\w+/, "") : statement.rest;
    const places = outerOperands(rest).filter((text) => !/^\s*(?:[%$]|$)/.test(text));
    const bare = places.filter((text) => BARE_NAME.test(text));
    if (
      (bare.length > 0 && places.length > 1) ||
      /[(,]\s*[a-z_]/i.test(/\([^()+-]*\)/.exec(rest)?.[0] ?? "")
    )
      return [];
    for (const each of bare) names.push(each.trim());
  }
  return names;
}

/** `is64` says that the code is known to be for x86-64. */
export function survey(statements: readonly Statement[], is64: boolean): Survey {
  const surveyor = new Surveyor(statements);
  if (mayNameBareSymbols(surveyor, is64))
    for (const name of findBareSymbols(statements)) surveyor.dataSymbols.add(name);
  return surveyor;
}
