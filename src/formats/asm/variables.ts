// The variables of a function, and the freedom that the allocator can be given with them: which
// moves are copies, which operands may stay in a slot, and which values can be made again.

import type { FunctionBuilder } from "../../ir/builder";
import type { IrFunction } from "../../ir/function";
import type { Value } from "../../ir/model";
import { didYouMean } from "../../support/nearest";
import { findUndefinedReads } from "../undefined-reads";
import { type Routine, stepsOf } from "./flow/routines";
import type { FramePlan } from "./frame-plan";
import { isVariable, type Mention, type Step } from "./instructions/step";
import { evaluate } from "./syntax/expressions";
import type { OperandSyntax, Scope } from "./syntax/operands";
import { fail, symbolsIn } from "./syntax/statements";
import { OFFSET_TABLE } from "./syntax/survey";
import { VECTOR_SIZE } from "./target";

const MOVE = /^mov(?:[bwlq]|s[sd]|[au]p[sd]|dq[au])$/;
/** With memory these mean something else, are slow, or address it after the stack has moved. */
const NO_SLOT = /^(?:bt[src]?|xchg|pop)[bwlq]$/;

interface VariableFacts {
  readonly value: Value;
  widestRead: number;
  writes: number;
  /** Whether the last write that was seen is cheap. */
  isCheap: boolean;
}

/** A partial write for which the machine has no view, so that it must read the whole. */
export function isMerge({ keepsRest, keepsFrom, size, view }: Mention): boolean {
  return keepsRest === true && view !== "high8" && (size >= 4 || keepsFrom !== size);
}

/** Whether the step has to stay where it is, and as it is. */
function isPinned({ leading, trailing, statement: { rest } }: Step): boolean {
  const dependsOnPlace = (symbol: string): boolean => symbol === "." || symbol === OFFSET_TABLE;
  return (
    !!leading ||
    !!trailing ||
    /(?:^|,\s*)0?\(%rip/i.test(rest) ||
    symbolsIn(rest).some(dependsOnPlace)
  );
}

/** A constant or an address that goes to one whole variable, and leaves even the flags alone. */
export function isCheap(step: Step): boolean {
  const { mnemonic, mentions, hasEffect } = step;
  const isResult = (each: Mention): boolean =>
    each.role === "def" && each.keepsFrom === undefined && isVariable(each);
  const isSimple = /^lea[lq]$/.test(mnemonic)
    ? mentions.every(isVariable)
    : !hasEffect && mentions.length > 0 && mentions.every(isResult);
  return isSimple && !isPinned(step);
}

export class Variables {
  private readonly facts = new Map<string, VariableFacts>();

  constructor(
    private readonly routine: Routine,
    private readonly plan: FramePlan,
    private readonly scope: Scope,
    private readonly builder: FunctionBuilder,
  ) {
    for (const step of stepsOf(routine)) this.noteVariables(step);
  }

  private noteVariables(step: Step): void {
    for (const { name, role, size } of step.mentions.filter(isVariable)) {
      let facts = this.facts.get(name);
      if (!facts) {
        const value = this.builder.value(this.routine.vectors.has(name) ? "xmm" : "gpr", name);
        this.facts.set(name, (facts = { value, widestRead: 0, writes: 0, isCheap: false }));
      }
      if (role !== "def") facts.widestRead = Math.max(facts.widestRead, size);
      if (role === "use") continue;
      facts.writes++;
      facts.isCheap = isCheap(step);
    }
  }

  private factsOf({ name }: Mention): VariableFacts {
    return this.facts.get(name) as VariableFacts;
  }

  valueOf(mention: Mention): Value | string {
    return isVariable(mention) ? this.factsOf(mention).value : mention.name.slice(1);
  }

  setsAnchor({ depths }: Step): boolean {
    return depths !== undefined && this.plan.anchor?.isOwn === true;
  }

  /** A copy moves the whole register. A narrower move is one only if the rest of its result is never read. */
  isCopy(step: Step): boolean {
    const { mnemonic, operands, mentions } = step;
    if (!MOVE.test(mnemonic) || !operands.every((each) => "name" in each)) return false;
    const { word, stackPointer } = this.scope.target;
    const [from, to] = mentions;
    const isVector = [from, to].map(({ rule }) => rule?.kinds.includes("x"));
    if (isVector[0] !== isVector[1] || from.view === "high8" || to.keepsRest) return false;
    if (step.leading || this.setsAnchor(step)) return false;
    if (mentions.some(({ name }) => name === `%${stackPointer}`)) return false;
    if (to.size >= (isVector[1] ? VECTOR_SIZE : word)) return true;
    const keepsDeadRest = to.keepsFrom === to.size;
    if (isVariable(to)) return keepsDeadRest || this.factsOf(to).widestRead <= to.size;
    return keepsDeadRest && isVector[1] === true && isVariable(from);
  }

  /** Such a value is better made again than spilled, which an operand in a slot would prevent. */
  isRecomputable(mention: Mention): boolean {
    const { writes, isCheap } = this.factsOf(mention);
    return writes === 1 && isCheap;
  }

  /** The one operand that may be left in its slot, if there is any. */
  slotOperand(step: Step): Mention | undefined {
    const { mnemonic, operands, mentions } = step;
    if (NO_SLOT.test(mnemonic) || operands.some(({ kind }) => kind === "memory")) return undefined;
    // The register that reaches the slots may be one that cannot stand beside a high byte.
    if (this.plan.anchor && mentions.some(({ view }) => view === "high8")) return undefined;
    const [first] = operands as (OperandSyntax | undefined)[];
    if (mnemonic === "movq" && first?.kind === "immediate") {
      const value = evaluate(first.expression, this.scope.constants);
      if (value === undefined || BigInt.asIntN(32, value) !== value) return undefined;
    }
    return mentions.findLast((mention) => {
      const { rule, role, size, name } = mention;
      // Slots are not aligned for whole vectors.
      if (!isVariable(mention) || !rule?.kinds.includes("m") || rule.size === VECTOR_SIZE)
        return false;
      if (mentions.some((other) => other !== mention && other.name === name)) return false;
      // In memory, writing four bytes does not clear the next four.
      if (role !== "use" && size === 4 && this.factsOf(mention).widestRead > 4) return false;
      // A call or a jump that passes %al may leave no register to recompute its target in.
      const passesCount = step.flow && mentions.some((other) => other.name === "%rax");
      return passesCount || !this.isRecomputable(mention);
    });
  }

  checkDefinitions(fn: IrFunction, stepOf: readonly Step[]): void {
    // The model takes a write that keeps other lanes for a read, though it may be the first write.
    const merged = new Set(
      stepOf.flatMap(({ mentions }) => mentions.filter(isMerge).map(({ name }) => name)),
    );
    const read = findUndefinedReads(fn).find(({ value }) => !merged.has(fn.value(value).name));
    if (!read) return;
    const { name } = fn.value(read.value);
    const { mentions, statement } = stepOf[read.instruction];
    const defined = [...this.facts].filter(([, { writes }]) => writes > 0).map(([each]) => each);
    const hint = this.scope.target.parts.has(name.toLowerCase())
      ? ` (did you mean %${name}?)`
      : didYouMean(name, defined);
    fail(
      mentions.find((each) => each.name === name)?.syntax ?? statement,
      `${name} is read before any definition${hint}; move a value to it first, or declare it with .extern if it is a symbol`,
    );
  }
}
