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
import { returnsTwice } from "./flow/callees";
import type { Routine } from "./flow/routines";
import { fuse } from "./flow/sequences";
import type { FramePlan } from "./frame-plan";
import { isIndirectJump, isVariable, type Mention, type Step } from "./instructions/step";
import { isVariableCount } from "./live-bytes";
import type { OperandSyntax, Scope } from "./syntax/operands";
import { fail } from "./syntax/statements";
import { type Note, templateOf, variableHole } from "./template";
import { isCheap, isMerge, Variables } from "./variables";

export interface Translation {
  readonly fn: IrFunction;
  readonly notes: readonly Note[];
}

class Translator {
  private readonly builder: FunctionBuilder;
  private readonly variables: Variables;
  private readonly stepOf: Step[] = [];
  private readonly notes: Note[] = [];

  constructor(
    private readonly routine: Routine,
    plan: FramePlan,
    private readonly scope: Scope,
  ) {
    this.builder = new FunctionBuilder(routine.entry.label?.name ?? "fragment");
    if (plan.anchor) this.builder.reserve(plan.anchor.register);
    this.variables = new Variables(routine, plan, scope, this.builder);
  }

  translate(): Translation {
    const { builder, routine } = this;
    const names = new FreshNames(routine.blocks.flatMap(({ label }) => label?.name ?? []));
    const handles = new Map(
      routine.blocks.map((block, index) => [
        block,
        builder.block([], block.label?.name ?? names.take(index === 0 ? "entry" : "next")),
      ]),
    );
    for (const [{ steps, successors }, handle] of handles) {
      builder.begin(handle);
      for (let index = 0, first = 0; index < steps.length - 1; index++) {
        if (steps[index].isGlued) continue;
        this.emit(index === first ? steps[index] : fuse(steps.slice(first, index + 1)));
        first = index + 1;
      }
      const last = steps[steps.length - 1];
      const kind = isIndirectJump(last) ? "indirect" : "normal";
      const edges = successors.map(
        (each) => ({ target: handles.get(each) as number, kind }) as const,
      );
      const facts = { line: last.statement.line };
      this.stepOf[builder.end(opcodeOf(last), this.operandsOf(last), edges, facts)] = last;
    }
    const fn = builder.build();
    this.variables.checkDefinitions(fn, this.stepOf);
    return { fn, notes: this.notes };
  }

  private emit(step: Step): void {
    const { builder } = this;
    const { counter, suffix } = this.scope.target;
    const { line } = step.statement;
    const copy = (to: Operand, from: Operand, opcode = `mov${suffix}`): number =>
      builder.emit(opcode, [to, from], { copy: true, line });
    if (this.variables.isCopy(step)) {
      const [from, to] = step.mentions;
      const inSlot = [from, to].find(
        (each) => isVariable(each) && !this.variables.isRecomputable(each),
      );
      const place = (each: Mention): ValueOperand["place"] => (each === inSlot ? "any" : undefined);
      const result = def(this.variables.valueOf(to), { place: place(to) });
      this.stepOf[
        copy(result, use(this.variables.valueOf(from), { place: place(from) }), step.mnemonic)
      ] = step;
      return;
    }
    const saved = step.borrowsCounter ? builder.value("gpr", `saved_${counter}`) : undefined;
    if (saved !== undefined) copy(def(saved, { place: "any" }), use(counter));
    this.stepOf[
      builder.emit(opcodeOf(step), this.operandsOf(step, saved), this.instructionFacts(step))
    ] = step;
    if (saved !== undefined) copy(def(counter), use(saved, { place: "any" }));
  }

  private instructionFacts(step: Step): InstructionFacts {
    const { line } = step.statement;
    if (step.flow === "call") return { line, call: true, returnsTwice: returnsTwice(step) };
    const hasEffect =
      step.hasEffect || step.leading !== undefined || this.variables.setsAnchor(step);
    return { line, cheap: isCheap(step), pure: !hasEffect };
  }

  private operandFor(mention: Mention, step: Step, mayBeSlot: boolean): ValueOperand {
    const { word, counter } = this.scope.target;
    const { size, view, keepsRest } = mention;
    const role = isMerge(mention) ? "modify" : mention.role;
    const operand = {
      role,
      value: this.variables.valueOf(mention),
      view: keepsRest && role === "def" ? view : undefined,
    };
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

  /** While a shift borrows the count register, `saved` stands in for it. */
  private operandsOf(step: Step, saved?: Value): Operand[] {
    const operands: Operand[] = [];
    const holes = new Map<OperandSyntax, string>();
    const written = new Map<string, number>();
    const inSlot = this.variables.slotOperand(step);
    for (const mention of step.mentions) {
      const standsIn = saved !== undefined && mention.name === `%${this.scope.target.counter}`;
      const operand = standsIn
        ? this.standIn(mention, step, saved)
        : this.operandFor(mention, step, mention === inSlot);
      // The model lets an instruction write each name once.
      let index = mention.role === "use" ? undefined : written.get(mention.name);
      if (index === undefined) index = operands.push(operand) - 1;
      else if (operand.role === "modify") operands[index] = operand;
      if (mention.role !== "use") written.set(mention.name, index);
      if (mention.syntax && (standsIn || isVariable(mention))) {
        holes.set(mention.syntax, variableHole(index, mention.size));
      }
    }
    const text = templateOf(step, holes);
    if (text !== "") operands.push(literal(text));
    const { leading = [], trailing, depths, depth, aligns, pops } = step;
    if (step.flow === "call" || step.leaves || depths || trailing || leading.length > 0) {
      const passed = step.mentions
        .filter(({ role, syntax }) => role === "use" && !syntax)
        .map(({ name }) => name.slice(1));
      operands.push(
        literal(this.notes.push({ leading, trailing, passed, depths, depth, aligns, pops }) - 1),
      );
    }
    return operands;
  }

  private standIn({ role, size, view, syntax }: Mention, step: Step, saved: Value): ValueOperand {
    if (view === "high8") {
      fail(
        syntax ?? step.statement,
        "the count needs %cl; move %ch to a variable first",
        "unsupported",
      );
    }
    return {
      role,
      value: saved,
      class: size === 1 && this.scope.target.word === 4 ? "abcd" : undefined,
    };
  }
}

/** Prefixes that only tune a direct jump are dropped, since the printer writes those jumps anew. */
function opcodeOf(step: Step): string {
  const isRewritten = step.flow === "return" || (step.flow !== "call" && step.callee !== undefined);
  return isRewritten ? step.mnemonic : step.prefix + step.mnemonic;
}

export function translate(routine: Routine, plan: FramePlan, scope: Scope): Translation {
  return new Translator(routine, plan, scope).translate();
}
