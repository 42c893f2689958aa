// Which section each statement lies in. Control runs on within a section, whatever lies between.

import { INTEL_SYNTAX } from "./operands";
import { fail, type Statement } from "./statements";

export interface Section {
  readonly isCode: boolean;
  /** It describes the code to a debugger, so the labels that it names are never jumped to. */
  readonly isDebug: boolean;
}

export const SECTION_SWITCH =
  /^\.(?:text|data|bss|section|subsection|pushsection|popsection|previous)$/;

const EXPANSION = /^\.(?:rept|irpc?|if\w*)$/;

function checkDirective(statement: Statement, { isCode }: Section): void {
  const { name } = statement;
  if (name === ".intel_syntax") fail(statement, INTEL_SYNTAX, "unsupported");
  if (name === ".macro" || name === ".include" || (isCode && EXPANSION.test(name))) {
    fail(statement, `${name} hides code from the allocator; write the code out`, "unsupported");
  }
  if (name === ".cfi_lsda") {
    const cause = "exception tables are not supported; compile with -fno-exceptions";
    fail(statement, cause, "unsupported");
  }
}

/** By statement. A subsection counts as a section of its own. */
export function findSections(statements: readonly Statement[]): Section[] {
  const known = new Map<string, Section>();
  const enter = (name: string, part: string, flags = ""): { name: string; section: Section } => {
    const key = `${name} ${Number(part) || 0}`;
    const isCode = /^\.(?:text|init$|fini$)/.test(name) || /^\s*"\w*x/.test(flags);
    const section = known.get(key) ?? {
      ...(known.get(`${name} 0`) ?? { isCode, isDebug: /^\.z?debug|^\.stab/.test(name) }),
    };
    known.set(key, section);
    return { name, section };
  };
  let current = enter(".text", "");
  let previous = current;
  const pushed: [typeof current, typeof current][] = [];

  return statements.map((statement) => {
    const { kind, name, rest } = statement;
    if (kind === "instruction" && !current.section.isCode) {
      fail(statement, "this instruction is in a data section; write .text before it");
    }
    if (kind !== "directive") return current.section;
    checkDirective(statement, current.section);
    if (!SECTION_SWITCH.test(name)) return current.section;
    if (name === ".pushsection") pushed.push([current, previous]);
    const [first, second = ""] = rest.split(",");
    if (name === ".popsection") [current, previous] = pushed.pop() ?? [current, previous];
    else if (name === ".previous") [current, previous] = [previous, current];
    else if (name === ".subsection") [current, previous] = [enter(current.name, first), current];
    else if (!name.endsWith("section")) [current, previous] = [enter(name, first), current];
    else [current, previous] = [enter(first.trim().replaceAll('"', ""), second, second), current];
    return current.section;
  });
}
