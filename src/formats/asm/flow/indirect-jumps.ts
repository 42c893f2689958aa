// Decides where a `jmp *x` goes: to labels of its own function, or to another function, in which
// case the epilogue must come first. The answer lies in where x came from.

import { isVariable, runsOn } from "../instructions/step";
import type { Memory } from "../syntax/operands";
import { isPrivateName, symbolsIn } from "../syntax/statements";
import { OFFSET_TABLE } from "../syntax/survey";
import { blockNamedBy, type Code, type CodeBlock, isAddressTaken, type Region } from "./blocks";
import type { CodeAddress, Contents } from "./knowledge";

/** No targets make a tail call. */
export interface Destination {
  readonly targets: readonly CodeBlock[];
  /** It may be a tail call as well, so no frame can be inserted. */
  readonly isAmbiguous?: boolean;
}

interface Origin {
  readonly labels: readonly CodeBlock[];
  readonly hasFunctions: boolean;
}

export const AMBIGUOUS_JUMP =
  "this may jump to a label of this function, or to another function; give each function a .type, and write a tail call as a call and a ret";

const THROUGH_OFFSET_TABLE = /@GOT(?:PCREL)?\b/i;

/** Whether code from this block on reads a variable that it has not defined, and so is no function. */
export function needsVariables(start: CodeBlock, code: Code): boolean {
  const defined = new Set<string>();
  const reached = new Set([start]);
  for (const block of reached) {
    for (const { mentions } of block.steps) {
      const variables = mentions.filter(isVariable);
      if (variables.some(({ name, role }) => role !== "def" && !defined.has(name))) return true;
      for (const { name } of variables) defined.add(name);
    }
    const last = block.steps.at(-1);
    for (const next of [
      runsOn(last) && block.next,
      last?.flow !== "call" && last && blockNamedBy(last, code),
    ]) {
      if (next && !code.entries.has(next)) reached.add(next);
    }
  }
  return false;
}

export class IndirectJumps {
  private readonly origins = new Map<string, Origin>();
  /** The labels that some jump is known to reach, and those among them that only a switch does. */
  private readonly explained = new Set<CodeBlock>();
  private readonly cases = new Set<CodeBlock>();
  private readonly stored = new Set<string>();
  private hasEscaped = false;

  constructor(
    private readonly code: Code,
    private readonly region: Region,
    private readonly isOwned: (block: CodeBlock) => boolean,
  ) {}

  /** The address that an expression gives, if it is that of code or of a table of code. */
  addressIn(expression: string): CodeAddress | undefined {
    if (!this.region.jumpsIndirectly || this.region.targets.length === 0) return undefined;
    const symbols = symbolsIn(expression).filter((symbol) => {
      const { labels, hasFunctions } = this.originOf(symbol);
      return labels.length > 0 || hasFunctions;
    });
    return symbols.length === 0 ? undefined : { kind: "code", symbols };
  }

  /** What is read from memory, given what its base and index hold. */
  load({ displacement }: Memory, parts: Contents | undefined): CodeAddress | undefined {
    const named = this.addressIn(displacement);
    if (THROUGH_OFFSET_TABLE.test(displacement)) return named;
    const through = parts?.kind === "code" ? parts : undefined;
    const symbols = [...(named?.symbols ?? []), ...(through?.symbols ?? [])];
    const tables = symbols.filter((symbol) => this.code.tables.has(symbol));
    return tables.length === 0
      ? undefined
      : { kind: "code", symbols: tables, isVague: through?.isVague };
  }

  /** Whether it is the very address of a label, so that adding a number leads between instructions. */
  isLabel(held: Contents | undefined): boolean {
    const { labelled, findsOffsetTable } = this.code;
    // On i386 it may be the label's distance from the global offset table.
    if (held?.kind !== "code" || findsOffsetTable) return false;
    return held.symbols.every((symbol) => this.isFree(labelled.get(symbol)));
  }

  /** The address may come back from anywhere. */
  release({ symbols }: CodeAddress, isStored: boolean): void {
    for (const symbol of symbols) {
      if (this.isSwitch(symbol) || this.originOf(symbol).labels.length === 0) continue;
      this.hasEscaped = true;
      if (isStored) this.stored.add(symbol);
    }
  }

  /** Where the jump goes, if its origin alone decides that. `isBalanced` says that it could be a tail call. */
  byOrigin(held: Contents | undefined, isBalanced: boolean): Destination | undefined {
    if (this.region.targets.length === 0) return { targets: [] };
    if (held?.kind !== "code") return undefined;
    const origins = held.symbols.map((symbol) => this.originOf(symbol));
    const targets = [...new Set(origins.flatMap(({ labels }) => labels))];
    if (targets.length === 0) return held.isVague ? undefined : { targets };
    const isSwitch = !held.isVague && held.symbols.every((symbol) => this.isSwitch(symbol));
    for (const block of targets) (isSwitch ? this.cases : this.explained).add(block);
    const isMixed = held.isVague || origins.some(({ hasFunctions }) => hasFunctions);
    return { targets, isAmbiguous: isBalanced && isMixed };
  }

  /**
   * Where else it goes, asked when all else has been followed. `fits` leaves out the labels that are
   * reached at another depth.
   */
  byElimination(
    held: Contents | undefined,
    isBalanced: boolean,
    fits: (block: CodeBlock) => boolean,
  ): Destination {
    const { code, explained } = this;
    const known = this.byOrigin(held, isBalanced);
    const isExact = known && held?.kind === "code" && !held.isVague;
    if (
      known?.targets.length === 0 ||
      (isExact && held.symbols.every((symbol) => this.isSwitch(symbol)))
    )
      return known;
    const candidates = this.region.targets.filter(
      (block) => this.isFree(block) && !this.cases.has(block) && fits(block),
    );
    const unexplained = candidates.filter((block) => !explained.has(block));
    const mayBeFunction = (block: CodeBlock): boolean =>
      !isPrivateName(block.label?.name ?? "") && !needsVariables(block, code);
    if (isExact) {
      // A table may be written to.
      const stored = new Set([...this.stored].flatMap((symbol) => this.originOf(symbol).labels));
      const listed = new Set(known.targets);
      const others = candidates.filter(
        (block) =>
          !listed.has(block) &&
          (stored.has(block) || (!explained.has(block) && !mayBeFunction(block))),
      );
      return {
        targets: [...known.targets, ...others],
        isAmbiguous: known.isAmbiguous || others.some(mayBeFunction),
      };
    }
    if (!isBalanced || known)
      return {
        targets: [...new Set([...(known?.targets ?? []), ...candidates])],
        isAmbiguous: isBalanced,
      };
    if (unexplained.length > 0)
      return { targets: candidates, isAmbiguous: unexplained.every(mayBeFunction) };
    return this.hasEscaped && candidates.length > 0
      ? { targets: candidates, isAmbiguous: true }
      : { targets: [] };
  }

  /** Whether it is a label nearby whose address is taken, and that no other function has. */
  private isFree(block: CodeBlock | undefined): boolean {
    const { code, region } = this;
    return (
      block?.region === region &&
      isAddressTaken(block, code) &&
      !code.entries.has(block) &&
      !this.isOwned(block)
    );
  }

  /** A compiler's table for a switch serves nothing else. */
  private isSwitch(symbol: string): boolean {
    return this.code.isCompiled && /^\.L(?:JTI|\d)/.test(symbol) && this.code.tables.has(symbol);
  }

  private originOf(symbol: string): Origin {
    const { tables, labelled, labels: defined, constants, aliases } = this.code;
    let origin = this.origins.get(symbol);
    if (origin) return origin;
    const members = (tables.get(symbol) ?? [symbol]).map((each) => aliases.get(each) ?? each);
    const isOwn = (member: string): boolean => this.isFree(labelled.get(member));
    const isElsewhere = (member: string): boolean =>
      labelled.has(member) ||
      !(defined.has(member) || constants.has(member) || member === OFFSET_TABLE || member === ".");
    origin = {
      labels: members.filter(isOwn).map((member) => labelled.get(member) as CodeBlock),
      hasFunctions: members.some((member) => !isOwn(member) && isElsewhere(member)),
    };
    this.origins.set(symbol, origin);
    return origin;
  }
}
