// Carries knowledge across one instruction.

import type { Depths, Step } from "../instructions/step";
import { evaluate } from "../syntax/expressions";
import { type Memory, MOVED_CODE, type OperandSyntax } from "../syntax/operands";
import { fail } from "../syntax/statements";
import { nameOf, type StackAddresses } from "./addresses";
import type { Code } from "./blocks";
import type { IndirectJumps } from "./indirect-jumps";
import {
  type Base,
  cellName,
  type Contents,
  depthOf,
  join,
  type Knowledge,
  type StackAddress,
  sumOfCode,
} from "./knowledge";

const DEEPEST = 2 ** 30;
/** So many things are followed from block to block, which keeps the work linear. */
const MOST_FOLLOWED = 64;
const SEEN_THROUGH =
  /^(mov|movabs|mov[sz][bwl]|lea|add|sub|inc|dec|cmp|test|push|pop|pushf|popf|leave|cmov[a-z]+)[bwlq]$/;

export class Tracer {
  private readonly bases = new Map<Step, Base>();
  private readonly stackName: string;
  private readonly frameName: string;
  private readonly word: number;
  private known!: Knowledge;
  private step!: Step;
  /** Where the step's memory operand points, if into the stack. */
  private address?: StackAddress;

  constructor(
    private readonly code: Code,
    private readonly addresses: StackAddresses,
    private readonly jumps: IndirectJumps,
  ) {
    const { stackPointer, framePointer, word } = code.target;
    [this.stackName, this.frameName, this.word] = [`%${stackPointer}`, `%${framePointer}`, word];
  }

  onEntry(): Knowledge {
    const contents = new Map<string, Contents>([
      [this.stackName, { kind: "stack", offset: 0, isAbove: false }],
    ]);
    for (const register of this.code.target.calleeSaved)
      contents.set(`%${register}`, { kind: "callers", register });
    return { contents };
  }

  stackPointer({ contents }: Knowledge): StackAddress {
    return contents.get(this.stackName) as StackAddress;
  }

  depths({ contents }: Knowledge): Depths {
    return {
      stack: depthOf(contents.get(this.stackName)),
      frame: depthOf(contents.get(this.frameName)),
    };
  }

  /** Changes `known`, and notes on the step what the printer needs. A call's callee takes `pops` bytes. */
  advance(step: Step, known: Knowledge, pops: number): void {
    const { contents } = known;
    const [stack, frame] = [contents.get(this.stackName), contents.get(this.frameName)];
    [this.step, this.known] = [step, known];
    const stem = SEEN_THROUGH.exec(step.mnemonic)?.[1];
    const popped = stem === "pop" || stem === "popf" ? this.pop() : undefined;
    const memory = step.operands.find((each) => each.kind === "memory");
    this.address = memory && this.addresses.locate(step, memory, known);
    if (stem === "pop") this.write(step.operands[0], popped);
    else if (step.flow === "call") this.call(pops);
    else if (step.pushesAddress) this.push(undefined);
    else if (!step.flow && stem !== "popf" && !(stem && this.follow(stem))) this.forget();
    const setsFrame = step.mentions.some(
      ({ name, role }) => name === this.frameName && role !== "use",
    );
    const hasMoved =
      contents.get(this.stackName) !== stack || contents.get(this.frameName) !== frame;
    if (hasMoved || setsFrame || step.depths) step.depths = this.depths(known);
  }

  /** What an operand of the latest step holds. */
  read(operand: OperandSyntax): Contents | undefined {
    const { contents } = this.known;
    if (operand.kind === "float") return undefined;
    if (operand.kind === "immediate") return this.addressIn(operand.expression);
    if (operand.kind !== "memory") return contents.get(nameOf(operand));
    const { address } = this;
    if (!address) return this.jumps.load(operand, this.codeInParts(operand));
    const held = address.isVague ? undefined : contents.get(cellName(address, address.offset));
    return held?.kind === "stack" ? { ...held, isReloaded: true } : held;
  }

  /** Other code gets to see these registers. */
  handOver(step: Step, known: Knowledge, registers: readonly string[]): void {
    [this.step, this.known] = [step, known];
    for (const register of registers) this.release(known.contents.get(`%${register}`));
  }

  /** Stops following the oldest variables and stack words, if there are too many. */
  trim(known: Knowledge): void {
    for (const [name, held] of known.contents) {
      if (known.contents.size <= MOST_FOLLOWED) return;
      if (name.startsWith("%") || held.kind === "callers") continue;
      this.release(held);
      known.contents.delete(name);
    }
  }

  private addressIn(expression: string): Contents | undefined {
    const held = this.jumps.addressIn(expression);
    if (/[-+]\s*\d+\s*(?:$|\()/.test(expression)) this.checkSum(held, undefined);
    return held;
  }

  /** Only the difference of two labels may be added to a label. */
  private checkSum(held: Contents | undefined, addend: Contents | undefined): void {
    if (addend?.kind === "code" || !this.jumps.isLabel(held)) return;
    this.addresses.object(this.step.statement, MOVED_CODE);
  }

  private codeInParts({ base, index }: Memory): Contents | undefined {
    const [first, second] = [base, index].map(
      (part) => part && this.known.contents.get(nameOf(part)),
    );
    return sumOfCode(first, second);
  }

  /** Follows a move or a sum, and tells whether it could. */
  private follow(stem: string): boolean {
    const { step } = this;
    const [source, result = source] = step.operands;
    if (stem === "leave") this.leave();
    else if (stem === "pushf") this.push(undefined);
    else if (stem === "push") this.push(this.read(source));
    else if (stem === "cmp" || stem === "test")
      this.addresses.compare(step.statement, this.read(source), this.read(result));
    else {
      const isWord = step.mnemonic.endsWith(this.code.target.suffix) && !/^mov[sz]/.test(stem);
      const isVector = step.mentions.some(({ rule }) => rule?.kinds.includes("x"));
      if (isVector || !/[lq]$/.test(step.mnemonic)) return false;
      const held = this.resultOf(stem, source, result);
      // Four bytes hold an address of code or an offset to it, but no address in the stack.
      if (!isWord && held && held.kind !== "code") return false;
      this.write(result, held);
    }
    return true;
  }

  private resultOf(
    stem: string,
    source: OperandSyntax,
    result: OperandSyntax,
  ): Contents | undefined {
    if (stem === "lea") {
      const { base, index, displacement } = source as Memory;
      const parts = this.codeInParts(source as Memory);
      if (index || Number(displacement) !== 0)
        this.checkSum(parts, base && index && this.read(index));
      return this.address ?? sumOfCode(this.addressIn(displacement), parts);
    }
    const input = this.read(source);
    if (stem.startsWith("mov")) return input;
    const old = this.read(result);
    if (stem.startsWith("cmov")) return join(old, input);
    const sign = stem === "sub" || stem === "dec" ? -1 : 1;
    const amount =
      source === result
        ? 1n
        : source.kind === "immediate"
          ? evaluate(source.expression, this.code.constants)
          : undefined;
    if (old?.kind === "stack" && amount !== undefined) {
      return {
        ...old,
        offset: old.offset + sign * Number(BigInt.asIntN(this.word * 8, amount)),
        isMoved: true,
      };
    }
    if (input?.kind === "stack" && (sign < 0 || old?.kind === "stack")) {
      this.addresses.compare(this.step.statement, input, old);
      return undefined;
    }
    const pointer = old?.kind === "stack" ? old : input;
    if (pointer?.kind !== "stack") {
      this.checkSum(old ?? input, old && input);
      return sumOfCode(old, input);
    }
    if (sign > 0 && result.kind === "register" && nameOf(result) === this.stackName) {
      this.addresses.object(
        this.step.statement,
        "this may undo an earlier subtraction; restore the stack pointer from the frame pointer",
      );
    }
    return { ...pointer, isVague: true };
  }

  /** For an instruction that is no move and no sum. */
  private forget(): void {
    const { step, known } = this;
    // It widens an offset from a table.
    if (/^(?:cltq|cdqe)$/.test(step.mnemonic) && known.contents.get("%rax")?.kind === "code")
      return;
    const setsStack = step.mentions.some(
      ({ name, role }) => name === this.stackName && role !== "use",
    );
    for (const { name, role, rule, syntax } of step.mentions) {
      if (role === "def" || (syntax && !rule) || setsStack) continue;
      const held = known.contents.get(name);
      if (held?.kind === "stack") this.addresses.release(step.statement, held, known);
    }
    for (const { name, role } of step.mentions) if (role !== "use") this.set(name, undefined);
    if (step.memory && step.memory.role !== "use")
      this.store(this.address, step.memory.size, undefined);
  }

  private release(held: Contents | undefined): void {
    this.addresses.release(this.step.statement, held, this.known);
    if (held?.kind === "code") this.jumps.release(held, false);
  }

  private write(operand: OperandSyntax, held: Contents | undefined): void {
    const { step } = this;
    if (operand.kind === "memory") {
      if (held?.kind === "code" && !this.address) this.jumps.release(held, true);
      this.store(this.address, step.memory?.size ?? this.word, held);
    } else if (operand.kind === "register" || operand.kind === "variable") {
      const [source] = step.operands;
      const copiesStack =
        source.kind === "register" &&
        nameOf(source) === this.stackName &&
        step.mnemonic.startsWith("mov");
      if (copiesStack && operand.kind === "variable" && depthOf(held) === 0) {
        const cause = `the frame will lie between this pointer and the arguments; use lea ${this.word}(${this.stackName})`;
        this.addresses.object(step.statement, cause);
      }
      this.set(nameOf(operand), held);
    }
  }

  private set(name: string, held: Contents | undefined): void {
    const { contents } = this.known;
    if (name === this.stackName) return this.setStack(held);
    // A copy of the caller's value elsewhere counts for nothing: a transform could remove the way back.
    if (!held || (held.kind === "callers" && name !== `%${held.register}`))
      return void contents.delete(name);
    if (held.kind === "callers" && held.savedBy) held.savedBy.saves = true;
    contents.set(name, held.kind === "callers" ? { ...held, savedBy: undefined } : held);
  }

  private store(address: StackAddress | undefined, size: number, held: Contents | undefined): void {
    const { word, known, step } = this;
    this.release(held);
    if (!address || address.isVague) return;
    const first = Math.floor(address.offset / word) * word;
    for (let at = first; at < address.offset + size; at += word)
      known.contents.delete(cellName(address, at));
    if (!held || size !== word || first !== address.offset) return;
    known.contents.set(
      cellName(address, first),
      held.kind === "callers" ? { ...held, savedBy: held.savedBy ?? step } : held,
    );
  }

  private setStack(held: Contents | undefined): void {
    const { step, known, word } = this;
    if (held?.kind !== "stack" || held.isVague) {
      const cause =
        "the stack pointer may move only by constants, unless it is set back from the frame pointer afterwards";
      const base = this.bases.get(step) ?? {
        key: this.bases.size,
        at: step.statement,
        cause,
        code: "unsupported",
      };
      this.bases.set(step, base);
      return void known.contents.set(this.stackName, {
        kind: "stack",
        base,
        offset: 0,
        isAbove: false,
      });
    }
    const { base, offset, isAbove } = held;
    if (!base && offset > 0)
      fail(step.statement, "this takes more off the stack than the function put there");
    if (offset % word !== 0 || Math.abs(offset) > DEEPEST) {
      fail(
        step.statement,
        `the stack pointer must move by a multiple of ${word}, within 1 GiB`,
        "unsupported",
      );
    }
    if (isAbove)
      this.addresses.object(
        step.statement,
        "this is the address of an argument; restore the stack pointer from the frame pointer, or with lea",
      );
    known.contents.set(this.stackName, { kind: "stack", base, offset, isAbove: false });
  }

  private moveStack(bytes: number): StackAddress {
    const stack = this.stackPointer(this.known);
    this.setStack({ ...stack, offset: stack.offset + bytes });
    return this.stackPointer(this.known);
  }

  private push(held: Contents | undefined): void {
    this.store(this.moveStack(-this.word), this.word, held);
  }

  private pop(): Contents | undefined {
    const top = this.stackPointer(this.known);
    const held = this.known.contents.get(cellName(top, top.offset));
    this.known.contents.delete(cellName(top, top.offset));
    this.moveStack(this.word);
    return held;
  }

  private leave(): void {
    const frame = this.known.contents.get(this.frameName);
    if (frame?.kind !== "stack" || frame.isVague) {
      fail(this.step.statement, "leave needs a frame pointer that is set on every path");
    }
    this.setStack(frame);
    this.set(this.frameName, this.pop());
  }

  private call(pops: number): void {
    const { step, known, code } = this;
    const { calleeSaved, arguments: passed } = code.target;
    step.depth = depthOf(this.stackPointer(known));
    this.handOver(step, known, passed);
    for (const [name, held] of known.contents) {
      if (!name.startsWith("%") || name === this.stackName || calleeSaved.includes(name.slice(1)))
        continue;
      // A compiler may count on a callee in its own file to leave the register alone.
      const mayStay =
        code.isCompiled && held.kind === "code" && name !== `%${code.target.accumulator}`;
      if (!mayStay || !code.labels.has(step.callee ?? "")) known.contents.delete(name);
    }
    if (pops !== 0) this.moveStack(pops);
  }
}
