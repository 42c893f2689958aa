// What a call does to its caller's control and stack: whether it returns, and how much it pops.

import { calleeSymbol, runsOn, type Step } from "../instructions/step";
import { evaluate } from "../syntax/expressions";
import { blockNamedBy, type Code, type CodeBlock, type Region } from "./blocks";

const NEVER_RETURNS =
  /^(?:_?exit|_Exit|quick_exit|(?:pthread|thrd)_exit|abort|(?:_|sig)?longjmp|__longjmp_chk|__assert_fail|__stack_chk_fail(?:_local)?)$/;
const RETURNS_TWICE = /^(?:_*(?:sig)?setjmp|vfork|getcontext|savectx)$/;
/** The C library's functions that return a structure, and so on i386 pop the pointer to it. */
const RETURNS_STRUCTURE = /^(?:l{0,2}div|imaxdiv|mallinfo2?)$/;

/** The function that a call names, also through the global offset table. */
function functionNamedBy(step: Step): string | undefined {
  return calleeSymbol(step) ?? /\*\s*([\w.$]+)@GOT(?:PCREL)?\b/i.exec(step.statement.rest)?.[1];
}

export function returnsTwice(step: Step): boolean {
  return RETURNS_TWICE.test(functionNamedBy(step) ?? "");
}

interface Conduct {
  readonly returns: boolean;
  readonly pops?: number;
}

export class Callees {
  private readonly conducts = new Map<Region, Conduct>();
  /** What the stack's balance has shown to be popped: by callee if it is a word, and else by call. */
  private readonly popping = new Map<string | Step, number>();

  constructor(private readonly code: Code) {
    for (const { region } of code.entries) this.conducts.set(region, this.study(region));
  }

  returns(call: Step): boolean {
    return this.conductOf(call)?.returns ?? !NEVER_RETURNS.test(functionNamedBy(call) ?? "");
  }

  /** The bytes that the callee is known to pop, given the depth of the stack at the call. */
  pops(call: Step, depth: number): number | undefined {
    const { word } = this.code.target;
    const name = functionNamedBy(call);
    const stated = this.conductOf(call)?.pops ?? call.pops;
    if (stated !== undefined || word === 8 || depth === 0) return stated ?? 0;
    if (this.code.isCompiled && call.describedDepth === depth) return 0;
    if (RETURNS_STRUCTURE.test(name ?? "")) return word;
    return this.popping.get(call) ?? this.popping.get(name ?? call);
  }

  learnThatItPops(call: Step, bytes: number): void {
    const isWord = bytes === this.code.target.word;
    this.popping.set((isWord && functionNamedBy(call)) || call, bytes);
  }

  /** More than a word means a convention such as stdcall, in which any earlier callee may have had a share. */
  isBlamedForOthers(call: Step): boolean {
    return (this.popping.get(call) ?? 0) > this.code.target.word;
  }

  /** A weak definition may give way to another. */
  private conductOf(call: Step): Conduct | undefined {
    const block = blockNamedBy(call, this.code);
    return block && !this.code.weak.has(block.label?.name ?? "")
      ? this.conducts.get(block.region)
      : undefined;
  }

  private study(region: Region): Conduct {
    const { code } = this;
    const isOutside = (block?: CodeBlock): boolean => block?.region !== region;
    const pops = new Set<number>();
    let returns = false;
    for (const { steps, next } of region.blocks) {
      const last = steps.at(-1);
      const [count] = last?.operands ?? [];
      if (last?.flow === "return") {
        pops.add(
          count?.kind === "immediate"
            ? Number(evaluate(count.expression, code.constants) ?? NaN)
            : 0,
        );
      } else if (last?.flow === "jump" || last?.flow === "branch") {
        returns ||= isOutside(blockNamedBy(last, code));
      }
      returns ||= runsOn(last) && (next ? isOutside(next) : !code.isCompiled);
    }
    const [only] = pops;
    return {
      returns: returns || pops.size > 0,
      pops: pops.size === 1 && !Number.isNaN(only) ? only : undefined,
    };
  }
}
