// Divides a file into functions and the text that passes through between them.

import { evaluate, INTEL_SYNTAX } from "./operands";
import { fail, type Statement, SYMBOL } from "./statements";

export interface FunctionText {
  /** A bare fragment has none. */
  readonly label?: Statement;
  /** Its instructions and labels, and any data that lies among them in a code section. */
  readonly body: Statement[];
  /** The directives and data from here to the next function. They are printed after the code. */
  readonly trailer: Statement[];
}

export interface Outline {
  readonly preamble: readonly Statement[];
  readonly functions: readonly FunctionText[];
  readonly codeLabels: ReadonlySet<string>;
  readonly entryLabels: ReadonlySet<string>;
  /** The symbols that are mentioned other than as the target of a jump or a call. */
  readonly addressTaken: ReadonlySet<string>;
  readonly dataSymbols: ReadonlySet<string>;
  readonly constants: ReadonlyMap<string, bigint>;
}

const DATA =
  /^\.(?:[248]?byte|short|value|word|hword|int|long|quad|octa|float|single|double|ascii|asciz|string|zero|space|skip|fill|incbin)$/;
const DECLARATION = /^\.(?:comm|lcomm|extern|set|equ|equiv)$/;
const EXPORT = /^\.(?:globl|global|weak)$/;
const EXPANSION = /^\.(?:rept|irpc?|if\w*)$/;

export const DATA_IN_CODE =
  "the code runs into this data; write instructions by name, and put data after .data";

export function isCall({ name }: Statement): boolean {
  return /^call[lq]?$/.test(name);
}

function isJump({ kind, name }: Statement): boolean {
  return kind === "instruction" && name.startsWith("j");
}

function symbolsIn({ rest }: Statement): string[] {
  return rest.includes('"') ? [] : (rest.match(SYMBOL) ?? []);
}

/** The statements that lie in a section of code. */
function inCodeSections(statements: readonly Statement[]): Statement[] {
  let [isCode, wasCode] = [true, true];
  const pushed: boolean[] = [];
  return statements.filter((statement) => {
    const { kind, name, rest } = statement;
    if (kind === "instruction" && !isCode) {
      fail(statement, "this instruction is in a data section; write .text before it");
    }
    if (kind !== "directive") return isCode;
    if (name === ".intel_syntax") fail(statement, INTEL_SYNTAX, "unsupported");
    if (name === ".macro" || name === ".include" || (isCode && EXPANSION.test(name))) {
      fail(statement, `${name} hides code from the allocator; write the code out`, "unsupported");
    }
    if (name === ".pushsection") pushed.push(isCode);
    if (name === ".popsection") isCode = pushed.pop() ?? isCode;
    else if (name === ".previous") [isCode, wasCode] = [wasCode, isCode];
    else if (/^\.(?:text|data|bss|section|pushsection)$/.test(name)) {
      [isCode, wasCode] = [name === ".text" || /^"?\.text|,\s*"\w*x/.test(rest), isCode];
    }
    return isCode;
  });
}

/** The labels that lead to an instruction, or that a jump names. */
function findCodeLabels(code: readonly Statement[]): Set<string> {
  const jumpedTo = new Set(code.filter(isJump).map(({ rest }) => rest));
  const labels = new Set<string>();
  let leadsToCode = false;
  let nextKind: Statement["kind"] | undefined;
  for (const statement of code.toReversed()) {
    const { kind, name } = statement;
    if (kind !== "directive") nextKind = kind;
    else if (DATA.test(name) && nextKind === "instruction") {
      fail(statement, DATA_IN_CODE, "unsupported");
    }
    if (kind === "instruction") leadsToCode = true;
    else if (kind === "directive") leadsToCode &&= !DATA.test(name) && name !== ".size";
    else if (leadsToCode || jumpedTo.has(name)) labels.add(name);
  }
  return labels;
}

/** A name on its own is a variable, so it takes no label's address. */
function addressesIn(statement: Statement): string[] {
  const { kind, name, rest } = statement;
  if (kind === "directive")
    return DATA.test(name) || DECLARATION.test(name) ? symbolsIn(statement) : [];
  if ((isJump(statement) || isCall(statement)) && !rest.startsWith("*")) return [];
  const operands = rest
    .replace(/^\*/, "")
    .replace(/\([^()]*\)/g, "()")
    .split(",");
  return operands.flatMap((text) =>
    /^\s*[A-Za-z_][\w.$]*\s*$/.test(text) ? [] : (text.match(SYMBOL) ?? []),
  );
}

/**
 * A function starts at a label that is exported, typed as a function or called. So does one whose
 * address is taken, if control cannot run into it and no indirect jump nearby could be meant for it.
 */
function findEntries(
  statements: readonly Statement[],
  code: readonly Statement[],
  addressTaken: ReadonlySet<string>,
): Set<string> {
  const entries = new Set<string>();
  for (const statement of statements) {
    const { kind, name, rest } = statement;
    if (kind === "label") continue;
    if (EXPORT.test(name)) for (const symbol of symbolsIn(statement)) entries.add(symbol);
    if (name === ".type" && /func/i.test(rest.split(",")[1]))
      entries.add(rest.split(",")[0].trim());
    if (isCall(statement)) entries.add(rest.replace(/@plt$/i, ""));
  }
  const jumpedTo = new Set(code.filter(isJump).map(({ rest }) => rest));
  let candidates: string[] = [];
  let jumpsIndirectly = false;
  let runsOn = false;
  const settle = (): void => {
    if (!jumpsIndirectly) for (const name of candidates) entries.add(name);
    [candidates, jumpsIndirectly] = [[], false];
  };
  for (const statement of code) {
    const { kind, name, rest } = statement;
    if (kind === "instruction") {
      jumpsIndirectly ||= isJump(statement) && rest.startsWith("*");
      runsOn = !/^(?:jmp|ret)[lq]?$|^ud2$/.test(name);
    } else if (kind === "label" && entries.has(name)) {
      settle();
      runsOn = true;
    } else if (kind === "label" && !runsOn && addressTaken.has(name) && !jumpedTo.has(name)) {
      candidates.push(name);
    }
  }
  settle();
  return entries;
}

function findData(
  statements: readonly Statement[],
  codeLabels: ReadonlySet<string>,
): Pick<Outline, "dataSymbols" | "constants"> {
  const labels = new Set<string>();
  const dataSymbols = new Set<string>();
  const constants = new Map<string, bigint>();
  for (const statement of statements) {
    const { kind, name, rest } = statement;
    if (kind === "label") {
      if (labels.has(name)) fail(statement, `the label ${name} is defined twice`);
      labels.add(name);
      if (!codeLabels.has(name)) dataSymbols.add(name);
    } else if (name === ".extern") {
      for (const symbol of symbolsIn(statement)) dataSymbols.add(symbol);
    } else if (DECLARATION.test(name)) {
      const [symbol, expression = ""] = rest.split(",").map((each) => each.trim());
      // Directives move to the end of their function, so their order must not matter.
      if (constants.has(symbol)) fail(statement, `${symbol} is set twice`, "unsupported");
      const value = name.endsWith("comm") ? undefined : evaluate(expression, constants);
      if (value !== undefined) constants.set(symbol, value);
      dataSymbols.add(symbol);
    }
  }
  return { dataSymbols, constants };
}

export function outline(statements: readonly Statement[]): Outline {
  const code = inCodeSections(statements);
  const codeLabels = findCodeLabels(code);
  const addressTaken = new Set(statements.flatMap(addressesIn));
  const entryLabels = findEntries(statements, code, addressTaken);
  const isInCode = new Set(code);
  const preamble: Statement[] = [];
  const functions: FunctionText[] = [];
  for (const statement of statements) {
    const { kind, name } = statement;
    const current = functions.at(-1);
    const isCodeLabel = kind === "label" && codeLabels.has(name);
    if (isCodeLabel && (entryLabels.has(name) || !current)) {
      functions.push({ label: statement, body: [statement], trailer: [] });
    } else if (isCodeLabel || kind === "instruction") {
      if (current) current.body.push(statement);
      else functions.push({ body: [statement], trailer: [] });
    } else if (!name.startsWith(".cfi_") || kind === "label") {
      // Unwinding directives would describe a frame that no longer exists.
      (current?.trailer ?? preamble).push(statement);
      if (kind === "directive" && DATA.test(name) && isInCode.has(statement))
        current?.body.push(statement);
    }
  }
  return {
    preamble,
    functions,
    codeLabels,
    entryLabels,
    addressTaken,
    ...findData(statements, codeLabels),
  };
}
