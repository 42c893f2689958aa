// Builds the control-flow graph of one function. Code that nothing reaches is left out.

import { didYouMean } from "../../support/nearest";
import {
  decode,
  type Decoded,
  findVectorVariables,
  type Mention,
  mentionRegister,
  mentionsOf,
  parseInstruction,
  rejectIntelSyntax,
} from "./decode";
import { oppositeJump } from "./opcodes";
import { readOperands, type Scope } from "./operands";
import { DATA_IN_CODE, type FunctionText, isCall, type Outline } from "./outline";
import { fail, type Statement } from "./statements";
import { FLAGS } from "./target";

/** The mnemonics of the block ends that the text does not spell out. */
export const FALL_THROUGH = "fallthrough";
export const END_OF_CODE = "end";
export const NO_RETURN = "unreachable";

export interface Step extends Decoded {
  /** The symbol that a call or a tail call names. */
  readonly callee?: string;
  /** The bytes that the function's own code has on the stack after this, if it changes them. */
  depthAfter?: number;
  /** The displacement of its memory operand, if that reaches over the frame to the caller's stack. */
  reachesCaller?: number;
  /** Whether the count register holds something while this shift needs it for a variable. */
  borrowsCounter?: boolean;
}

export interface CodeBlock {
  readonly label?: string;
  /** The last one ends the block. */
  readonly steps: Step[];
  /** For a conditional jump: taken, then not taken. */
  successors: CodeBlock[];
  readonly predecessors: CodeBlock[];
}

export interface Graph {
  /** In the order of the text, after an entry block that nothing jumps to. */
  readonly blocks: readonly CodeBlock[];
  readonly vectors: ReadonlySet<string>;
}

const NEVER_RETURNS =
  /^(?:_?exit|abort|_?longjmp|siglongjmp|__assert_fail|__stack_chk_fail)(?:@|$)/;
const CALLEE = /^[A-Za-z_.][\w.$]*(?:@\w+)?$/;

function isControl(statement: Statement): boolean {
  const { name } = statement;
  return isCall(statement) || /^(?:jmp|ret)[lq]?$|^(?:ud2|hlt)$/.test(name) || !!oppositeJump(name);
}

function bareStep(statement: Statement, mnemonic: string, mentions: Mention[] = []): Step {
  return { statement, prefix: "", mnemonic, operands: [], hasEffect: true, mentions };
}

function decodeControl(statement: Statement, scope: Scope, vectors: ReadonlySet<string>): Step {
  const { target } = scope;
  const { name, rest } = statement;
  const step = bareStep(statement, name.replace(/^(call|jmp|ret)[lq]$/, "$1"));
  const at = { line: statement.line, column: statement.restColumn };
  if (step.mnemonic !== name && !name.endsWith(target.suffix)) {
    fail(statement, `${target.machine.name} has no ${name}; write ${step.mnemonic}`);
  }
  if (/^(?:ret|ud2|hlt)$/.test(step.mnemonic)) {
    const operands = readOperands(statement, rest, scope);
    if (rest === "" || (step.mnemonic === "ret" && operands.length === 1 && rest[0] === "$")) {
      return { ...step, operands };
    }
    fail(at, `${name} takes no such operand; a result goes in %${target.accumulator}`);
  }
  if (oppositeJump(name)) step.mentions.push(mentionRegister(target, FLAGS, "use"));
  else if (rest.startsWith("*")) {
    const operands = readOperands(statement, rest.slice(1), scope);
    const [pointer] = operands;
    const isPointer =
      operands.length === 1 &&
      pointer.kind !== "immediate" &&
      (pointer.kind !== "register" || pointer.size === target.word) &&
      (pointer.kind !== "variable" || !vectors.has(pointer.name));
    if (!isPointer) fail(at, "expected one variable, whole register or address after *");
    const rule = { role: "use", kinds: "rm", size: target.word } as const;
    return { ...step, operands, mentions: mentionsOf(pointer, rule, target) };
  }
  if (!CALLEE.test(rest)) fail(at, `expected a label after ${name}; an indirect target needs a *`);
  return { ...step, callee: rest };
}

class GraphBuilder {
  private readonly blocks: CodeBlock[] = [];
  private readonly labelled = new Map<string, CodeBlock>();
  private readonly indirectTargets: CodeBlock[] = [];
  private readonly dataRunInto = new Map<CodeBlock, Statement>();
  /** The block that control runs on in, if it does. */
  private open: CodeBlock | undefined;

  constructor(
    private readonly text: FunctionText,
    private readonly file: Outline,
  ) {
    for (const { kind, name } of text.body) {
      if (kind !== "label") continue;
      const block = newBlock(name);
      this.labelled.set(name, block);
      if (file.addressTaken.has(name) && name !== text.label?.name)
        this.indirectTargets.push(block);
    }
  }

  build(stepFor: (statement: Statement) => Step): CodeBlock[] {
    const { body } = this.text;
    this.begin(newBlock());
    for (const statement of body) {
      if (statement.kind === "instruction") {
        this.add(stepFor(statement));
      } else if (statement.kind === "label") {
        const block = this.labelled.get(statement.name) as CodeBlock;
        this.end(bareStep(statement, FALL_THROUGH), [block]);
        this.begin(block);
      } else if (this.open) {
        if (this.open.steps.at(-1)?.mnemonic !== "call") this.dataRunInto.set(this.open, statement);
        this.end(bareStep(statement, NO_RETURN), []);
      }
    }
    this.end(bareStep(body[body.length - 1], END_OF_CODE), []);

    const reached = new Set([this.blocks[0]]);
    for (const block of reached) {
      const data = this.dataRunInto.get(block);
      if (data) fail(data, DATA_IN_CODE, "unsupported");
      for (const successor of block.successors) {
        reached.add(successor);
        successor.predecessors.push(block);
      }
    }
    return this.blocks.filter((block) => reached.has(block));
  }

  private begin(block: CodeBlock): CodeBlock {
    this.blocks.push(block);
    return (this.open = block);
  }

  private end(step: Step, successors: CodeBlock[]): void {
    if (!this.open) return;
    this.open.steps.push(step);
    this.open.successors = successors;
    this.open = undefined;
  }

  private add(step: Step): void {
    const { statement, mnemonic, callee } = step;
    const block = this.open ?? this.begin(newBlock());
    if (mnemonic === "call" || !isControl(statement)) {
      block.steps.push(step);
      if (callee && NEVER_RETURNS.test(callee)) this.end(bareStep(statement, NO_RETURN), []);
      return;
    }
    const local = callee === undefined ? undefined : this.labelled.get(callee);
    if (callee !== undefined && !local) this.checkTailCall(statement, callee);
    const jump = { ...step, callee: undefined };
    if (oppositeJump(mnemonic)) {
      const [taken, next] = [local ?? newBlock(), newBlock()];
      this.end(jump, [taken, next]);
      if (!local) this.begin(taken).steps.push({ ...bareStep(statement, "jmp"), callee });
      this.begin(next);
    } else if (local) {
      this.end(jump, [local]);
    } else {
      this.end(step, mnemonic === "jmp" && callee === undefined ? this.indirectTargets : []);
    }
  }

  /** A jump out of the function must be to a function, or a mistyped label would pass for one. */
  private checkTailCall(statement: Statement, callee: string): void {
    const { entryLabels, codeLabels, dataSymbols } = this.file;
    if (entryLabels.has(callee) || dataSymbols.has(callee) || callee.includes("@")) return;
    const at = { line: statement.line, column: statement.restColumn };
    if (codeLabels.has(callee)) fail(at, `the label ${callee} is inside another function`);
    const hint =
      didYouMean(callee, this.labelled.keys()) ||
      `; to jump to a function of another file, declare it with .extern ${callee}`;
    fail(at, `unknown label ${callee}${hint}`);
  }
}

function newBlock(label?: string): CodeBlock {
  return { label, steps: [], successors: [], predecessors: [] };
}

export function buildGraph(text: FunctionText, file: Outline, scope: Scope): Graph {
  const instructions = text.body.filter(({ kind }) => kind === "instruction");
  instructions.forEach(rejectIntelSyntax);
  const parsed = new Map(
    instructions
      .filter((each) => !isControl(each))
      .map((each) => [each, parseInstruction(each, scope)]),
  );
  const vectors = findVectorVariables([...parsed.values()]);
  const blocks = new GraphBuilder(text, file).build((statement) => {
    const instruction = parsed.get(statement);
    const step = instruction
      ? decode(instruction, scope, vectors)
      : decodeControl(statement, scope, vectors);
    const misused = step.mentions.find(({ name, rule }) => !rule && vectors.has(name))?.syntax;
    if (misused) fail(misused, `${misused.name} is an xmm variable, so it cannot be in an address`);
    return step;
  });
  return { blocks, vectors };
}
