// What `.cfi_` directives say about the stack. They show what the instructions cannot: how much a
// callee in another file pops, and that control does not run on from a call.

import type { Step } from "../instructions/step";
import { evaluate } from "../syntax/expressions";
import type { Scope } from "../syntax/operands";
import type { Statement } from "../syntax/statements";

/** The frame's address is the stack pointer, or else some other register, plus `offset`. */
interface Rule {
  readonly isByStackPointer: boolean;
  readonly offset: number;
}

export class Unwinding {
  private rule: Rule = { isByStackPointer: false, offset: 0 };
  private readonly remembered: Rule[] = [];
  /** The call that the directives at hand directly follow. */
  private call?: Step;

  constructor(private readonly scope: Scope) {}

  noteStep(step: Step): void {
    const { isByStackPointer, offset } = this.rule;
    if (isByStackPointer) step.describedDepth = offset - this.scope.target.word;
    this.call = step.flow === "call" ? step : undefined;
  }

  noteLabel(): void {
    this.call = undefined;
  }

  noteDirective({ name, rest }: Statement): void {
    if (!name.startsWith(".cfi_")) return;
    const { call, rule, scope } = this;
    const { word, stackPointer } = scope.target;
    const [first, second] = rest.split(",").map((each) => each.trim());
    const number = (text = ""): number => Number(evaluate(text, scope.constants) ?? NaN);
    const isByStackPointer = first === `%${stackPointer}` || first === (word === 8 ? "7" : "4");
    switch (name.slice(".cfi_".length)) {
      case "startproc":
        return void (this.rule = { isByStackPointer: true, offset: word });
      case "endproc":
        return void (this.rule = { isByStackPointer: false, offset: 0 });
      case "def_cfa":
        return void (this.rule = { isByStackPointer, offset: number(second) });
      case "def_cfa_register":
        return void (this.rule = { ...rule, isByStackPointer });
      case "remember_state":
        return void this.remembered.push(rule);
      case "restore_state":
        return void (this.rule = this.remembered.pop() ?? rule);
      case "def_cfa_offset":
      case "adjust_cfa_offset": {
        const offset = number(first) + (name.includes("adjust") ? rule.offset : 0);
        if (call && word === 4 && offset <= rule.offset)
          call.pops = (call.pops ?? 0) + rule.offset - offset;
        this.rule = { ...rule, offset };
      }
    }
  }
}
