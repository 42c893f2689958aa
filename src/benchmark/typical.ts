import { FunctionBuilder } from "../ir/builder";
import type { IrFunction } from "../ir/function";
import { type Block, def, literal, modify, use, type Value } from "../ir/model";
import { invalidOption } from "../errors";

const LONG_LIVED = 40;
const MANY_LONG_LIVED = 2048;

/** Writes regions of straight code, a short loop with a branch in it, and now and then a call. */
class Writer {
  readonly builder = new FunctionBuilder("typical");
  private readonly variables: Value[];
  private seed = 1;
  /** How many instructions are written. */
  length = 0;

  constructor(variableCount: number) {
    const input = this.builder.value();
    this.builder.begin(this.builder.block([input]));
    this.variables = Array.from({ length: variableCount }, (_, index) =>
      this.compute("add", input, index),
    );
  }

  region(): void {
    const { builder } = this;
    this.statements(2);
    const counter = this.compute("and", this.anyVariable(), 3);
    const [header, left, right, join, exit] = [0, 1, 2, 3, 4].map(() => builder.block());
    this.jump(header, header);
    this.statements(1);
    builder.end("branch", [use(this.compute("and", this.anyVariable(), 1))], [left, right]);
    builder.begin(left);
    this.statements(1);
    this.jump(join, right);
    this.statements(1);
    this.jump(join, join);
    builder.emit("sub", [modify(counter), literal(1)]);
    builder.end("branch", [use(this.compute("gt", counter, 0))], [header, exit]);
    builder.begin(exit);
    if (this.below(4) > 0) return;
    const result = builder.value();
    const operands = [def(result, { fixed: "rax" }), use(this.anyVariable(), { fixed: "rdi" })];
    builder.emit("hash", operands, { call: true });
    builder.emit("add", [modify(this.anyVariable()), use(result)]);
  }

  finish(): IrFunction {
    const sum = this.compute("add", this.variables[0], 0);
    for (const variable of this.variables) this.builder.emit("xor", [modify(sum), use(variable)]);
    this.builder.end("return", [use(sum, { fixed: "rax" })]);
    return this.builder.build();
  }

  private below(limit: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return (this.seed >>> 8) % limit;
  }

  private anyVariable(): Value {
    return this.variables[this.below(this.variables.length)];
  }

  private compute(opcode: string, input: Value, constant: number): Value {
    const result = this.builder.value();
    this.length = this.builder.emit(opcode, [def(result), use(input), literal(constant)]) + 1;
    return result;
  }

  private statements(count: number): void {
    for (let each = 0; each < count; each++) {
      const temporary = this.compute("shr", this.anyVariable(), 1 + this.below(7));
      this.builder.emit("xor", [modify(temporary), use(this.anyVariable())]);
      this.builder.emit("add", [modify(this.anyVariable()), use(temporary)]);
    }
  }

  private jump(target: Block, next: Block): void {
    this.builder.end("jump", [], [target]);
    this.builder.begin(next);
  }
}

/**
 * A function for x86-64 of about so many instructions: short loops, branches and a few calls over
 * 40 long-lived variables, or fewer in a small one. It takes one integer, and can be interpreted.
 */
export function typicalFunction(instructions: number): IrFunction {
  return functionOver(LONG_LIVED, instructions);
}

/** The same with up to 2,048 long-lived variables, whose live sets are 64 words wide. */
export function wideFunction(instructions: number): IrFunction {
  return functionOver(MANY_LONG_LIVED, instructions);
}

function functionOver(mostVariables: number, instructions: number): IrFunction {
  if (!Number.isInteger(instructions) || instructions < 1) {
    throw invalidOption(`a function cannot have ${instructions} instructions`);
  }
  const variables = Math.max(1, Math.min(mostVariables, Math.floor(instructions / 4)));
  const writer = new Writer(variables);
  do writer.region();
  while (writer.length + variables + 12 < instructions);
  return writer.finish();
}
