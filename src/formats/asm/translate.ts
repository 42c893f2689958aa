// From decoded instructions to the model. The flags are a physical register in no class: they
// take no part in allocation, but tell dead-code removal which comparisons are needed.

import { FunctionBuilder } from "../../ir/builder";
import type { IrFunction } from "../../ir/function";
import {
  def,
  type InstructionFacts,
  literal,
  type Operand,
  use,
  type Value,
  type ValueOperand,
} from "../../ir/model";
import { FreshNames } from "../../support/fresh-names";
import { didYouMean } from "../../support/nearest";
import { findUndefinedReads } from "../undefined-reads";
import type { Graph, Step } from "./blocks";
import type { Mention } from "./decode";
import { isVariableCount } from "./live-bytes";
import { evaluate, type OperandSyntax, type Register, type Scope, type Variable } from "./operands";
import { fail } from "./statements";
import { VECTOR_SIZE } from "./target";
import { callerHole, variableHole } from "./template";

const MOVE = /^mov(?:[bwlq]|s[sd]|[au]p[sd]|dq[au])$/;
const RETURNS_TWICE = /^(?:_*(?:sig)?setjmp|vfork|getcontext)(?:@|$)/;
/** With memory these mean something else, are slow, or address it after the stack has moved. */
const NO_SLOT = /^(?:bt[src]?|xchg|pop)[bwlq]$/;

interface VariableFacts {
  readonly value: Value;
  widestRead: number;
  writes: number;
  /** Whether the last write that was seen is cheap. */
  isCheap: boolean;
}

function isVariable({ name }: Mention): boolean {
  return !name.startsWith("%");
}

/** A constant or an address that goes to one whole variable, and leaves even the flags alone. */
function isCheap({ mnemonic, mentions, hasEffect }: Step): boolean {
  if (/^lea[lq]$/.test(mnemonic)) return mentions.every(isVariable);
  const isResult = (each: Mention): boolean =>
    each.role === "def" && each.size >= 4 && isVariable(each);
  return !hasEffect && mentions.length > 0 && mentions.every(isResult);
}

class Translator {
  private readonly builder: FunctionBuilder;
  private readonly variables = new Map<string, VariableFacts>();
  private readonly stepOf: Step[] = [];

  constructor(
    name: string,
    private readonly graph: Graph,
    private readonly scope: Scope,
  ) {
    this.builder = new FunctionBuilder(name);
    for (const { steps } of graph.blocks) for (const step of steps) this.noteVariables(step);
  }

  translate(): IrFunction {
    const { builder, graph } = this;
    const names = new FreshNames(graph.blocks.flatMap(({ label }) => label ?? []));
    const handles = new Map(
      graph.blocks.map((block, index) => [
        block,
        builder.block([], block.label ?? names.take(index === 0 ? "entry" : "next")),
      ]),
    );
    for (const [{ steps, successors }, handle] of handles) {
      builder.begin(handle);
      for (const step of steps.slice(0, -1)) this.emit(step);
      const last = steps[steps.length - 1];
      const kind = last.operands.length > 0 ? "indirect" : "normal";
      const edges = successors.map(
        (each) => ({ target: handles.get(each) as number, kind }) as const,
      );
      const facts = { line: last.statement.line };
      this.stepOf[builder.end(last.mnemonic, this.operandsOf(last), edges, facts)] = last;
    }
    const fn = builder.build();
    this.checkDefinitions(fn);
    return fn;
  }

  private noteVariables(step: Step): void {
    for (const { name, role, size } of step.mentions.filter(isVariable)) {
      let facts = this.variables.get(name);
      if (!facts) {
        const value = this.builder.value(this.graph.vectors.has(name) ? "xmm" : "gpr", name);
        this.variables.set(name, (facts = { value, widestRead: 0, writes: 0, isCheap: false }));
      }
      if (role !== "def") facts.widestRead = Math.max(facts.widestRead, size);
      if (role === "use") continue;
      facts.writes++;
      facts.isCheap = isCheap(step);
    }
  }

  private factsOf({ name }: Mention): VariableFacts {
    return this.variables.get(name) as VariableFacts;
  }

  private valueOf(mention: Mention): Value | string {
    return isVariable(mention) ? this.factsOf(mention).value : mention.name.slice(1);
  }

  private emit(step: Step): void {
    const { builder } = this;
    const { counter, suffix } = this.scope.target;
    const { line } = step.statement;
    const copy = (to: Operand, from: Operand, opcode = `mov${suffix}`): number =>
      builder.emit(opcode, [to, from], { copy: true, line });
    if (this.isCopy(step)) {
      const [from, to] = step.mentions;
      const inSlot = [from, to].find((each) => isVariable(each) && !this.isRecomputable(each));
      const place = (each: Mention): ValueOperand["place"] => (each === inSlot ? "any" : undefined);
      const result = def(this.valueOf(to), { place: place(to) });
      this.stepOf[copy(result, use(this.valueOf(from), { place: place(from) }), step.mnemonic)] =
        step;
      return;
    }
    const saved = step.borrowsCounter ? builder.value("gpr", `saved_${counter}`) : undefined;
    if (saved !== undefined) copy(def(saved, { place: "any" }), use(counter));
    this.stepOf[
      builder.emit(step.prefix + step.mnemonic, this.operandsOf(step), this.instructionFacts(step))
    ] = step;
    if (saved !== undefined) copy(def(counter), use(saved, { place: "any" }));
  }

  private instructionFacts(step: Step): InstructionFacts {
    const { line } = step.statement;
    if (step.mnemonic === "call") {
      return { line, call: true, returnsTwice: RETURNS_TWICE.test(step.callee ?? "") };
    }
    return { line, cheap: isCheap(step), pure: !step.hasEffect };
  }

  /** A narrow move is a copy if nothing reads more of its result than it writes. */
  private isCopy({ mnemonic, operands, mentions }: Step): boolean {
    if (!MOVE.test(mnemonic) || !operands.every((each) => "name" in each)) return false;
    const { word, stackPointer } = this.scope.target;
    const [from, to] = mentions;
    if (from.size !== to.size || from.view === "high8") return false;
    if (mentions.some(({ name }) => name === `%${stackPointer}`)) return false;
    return to.size >= word || (isVariable(to) && this.factsOf(to).widestRead <= to.size);
  }

  /** Such a value is better made again than spilled, which an operand in a slot would prevent. */
  private isRecomputable(mention: Mention): boolean {
    const { writes, isCheap } = this.factsOf(mention);
    return writes === 1 && isCheap;
  }

  /** The one operand that may be left in its slot, if there is any. */
  private slotOperand(step: Step): Mention | undefined {
    const { mnemonic, operands, mentions } = step;
    if (NO_SLOT.test(mnemonic) || operands.some(({ kind }) => kind === "memory")) return undefined;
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
      return !this.isRecomputable(mention);
    });
  }

  private operandFor(mention: Mention, step: Step, mayBeSlot: boolean): ValueOperand {
    const { word, counter } = this.scope.target;
    const { role, size, view, keepsRest } = mention;
    const operand = { role, value: this.valueOf(mention), view: keepsRest ? view : undefined };
    if (!isVariable(mention)) return operand;
    if (isVariableCount(mention)) return { ...operand, fixed: counter };
    // No instruction that names a high byte can name the registers that x86-64 added.
    const isLegacy = word === 4 ? size === 1 : step.mentions.some((each) => each.view === "high8");
    return {
      ...operand,
      class: isLegacy ? "abcd" : undefined,
      place: mayBeSlot ? "any" : undefined,
    };
  }

  private operandsOf(step: Step): Operand[] {
    const operands: Operand[] = [];
    const holes = new Map<OperandSyntax, string>();
    const written = new Map<string, number>();
    const inSlot = this.slotOperand(step);
    for (const mention of step.mentions) {
      const operand = this.operandFor(mention, step, mention === inSlot);
      // The model lets an instruction write each name once.
      let index = mention.role === "use" ? undefined : written.get(mention.name);
      if (index === undefined) index = operands.push(operand) - 1;
      else if (operand.role === "modify") operands[index] = operand;
      if (mention.role !== "use") written.set(mention.name, index);
      if (mention.syntax) holes.set(mention.syntax, variableHole(index, mention.size));
    }
    const text =
      step.callee ?? step.operands.map((each) => templateOf(each, step, holes)).join(", ");
    const isIndirect = step.callee === undefined && /^(?:call|jmp)$/.test(step.mnemonic);
    if (text !== "") operands.push(literal(isIndirect ? `*${text}` : text));
    if (step.depthAfter !== undefined) operands.push(literal(step.depthAfter));
    return operands;
  }

  private checkDefinitions(fn: IrFunction): void {
    const read = findUndefinedReads(fn).at(0);
    if (!read) return;
    const { name } = fn.value(read.value);
    const { mentions, statement } = this.stepOf[read.instruction];
    const defined = [...this.variables]
      .filter(([, { writes }]) => writes > 0)
      .map(([each]) => each);
    const hint = this.scope.target.parts.has(name.toLowerCase())
      ? ` (did you mean %${name}?)`
      : didYouMean(name, defined);
    fail(
      mentions.find((each) => each.name === name)?.syntax ?? statement,
      `${name} is read before any definition${hint}; move a value to it first, or declare it with .extern if it is a symbol`,
    );
  }
}

function templateOf(
  operand: OperandSyntax,
  step: Step,
  holes: ReadonlyMap<OperandSyntax, string>,
): string {
  const named = (each?: Variable | Register): string =>
    !each ? "" : each.kind === "register" ? `%${each.name}` : (holes.get(each) as string);
  if (operand.kind === "immediate") return `$${operand.expression}`;
  if (operand.kind !== "memory") return named(operand);
  const { base, index, scale } = operand;
  const displacement =
    step.reachesCaller === undefined ? operand.displacement : callerHole(step.reachesCaller);
  if (!index) return base ? `${displacement}(${named(base)})` : displacement;
  return `${displacement}(${named(base)},${named(index)}${scale ? `,${scale}` : ""})`;
}

export function translate(name: string, graph: Graph, scope: Scope): IrFunction {
  return new Translator(name, graph, scope).translate();
}
