// The function model as users see it. Instructions are opaque: operands, clobbers and a few facts.

import { TreeallocError } from "../errors";

/** Handles are indices that count from zero. The tag only keeps one kind from passing as another. */
type Handle<Kind> = number & { readonly handleOf?: Kind };

/** A variable. It may be assigned once, as in SSA form, or many times. */
export type Value = Handle<"value">;
/** A basic block. Blocks are numbered as they are declared, and block 0 is the entry. */
export type Block = Handle<"block">;
/** An instruction. Those of a function are numbered as they are emitted. */
export type Instruction = Handle<"instruction">;
/** An edge between blocks. Edges are numbered as blocks are ended. */
export type Edge = Handle<"edge">;

/** Where an operand must be, and when it is read or written. */
export interface OperandOptions {
  /** Must be in this register. */
  readonly fixed?: string;
  /** Must be in a register of this class, as well as of the value's own. */
  readonly class?: string;
  /** For a definition: must be in the register of the use with this index among the operands. */
  readonly tiedTo?: number;
  /** `stack` demands a slot, and `any` accepts a register or a slot. A register by default. */
  readonly place?: "register" | "stack" | "any";
  /** A write that may happen before the inputs are read, so it shares no register with them. */
  readonly early?: boolean;
  /** A use that may be read after the results are written, or the clobbers have happened. */
  readonly late?: boolean;
  /** Touches only this view of the value. A write to a view keeps the rest. */
  readonly view?: string;
  /** Touches only this register, counted from 0, of a value that takes a pair or a quad. */
  readonly part?: number;
  /** @internal In the register after that of the operand before. */
  readonly followsPrevious?: boolean;
}

/** What `use`, `def` and `modify` make. */
export interface ValueOperand extends OperandOptions {
  /** `modify` reads and writes one location. */
  readonly role: "use" | "def" | "modify";
  /** A value, or the name of a physical register, which keeps its contents until their last use. */
  readonly value: Value | string;
}

/** A number or a symbol. It needs no location; printers and the interpreter give it meaning. */
export interface LiteralOperand {
  readonly role: "literal";
  readonly literal: bigint | string;
}

/** What `use`, `def`, `modify` and `literal` make. */
export type Operand = ValueOperand | LiteralOperand;

/** All that an allocator knows of an instruction besides its operands. */
export interface InstructionFacts {
  /**
   * Copies its second operand to its first, and is dropped when they share a location. If it moves
   * only the low bytes, give the source that view. The result's other bytes are unspecified.
   */
  readonly copy?: boolean;
  /**
   * For a copy: its operands may get no location at all, and it must then be left out. That spares
   * the load of a value that is in memory on both sides of it.
   */
  readonly vanishes?: boolean;
  /** Has one result and no effects, so it can be repeated in place of a reload. */
  readonly cheap?: boolean;
  /** Does nothing but write its operands. A copy or a cheap instruction need not say so. */
  readonly pure?: boolean;
  /** At most one operand may be in a slot. */
  readonly folds?: boolean;
  /** Its tied result may take the register of either of its two uses, which then trade places. */
  readonly commutes?: boolean;
  /** Clobbers every register that is not callee-saved. */
  readonly call?: boolean;
  /** May return again from inside any later call, like `setjmp`. */
  readonly returnsTwice?: boolean;
  /** Destroyed after the ordinary uses are read. Results may still be put in them. */
  readonly clobbers?: readonly string[];
  /** The source line to name in errors. */
  readonly line?: number;
}

/** An edge, as the builder's `end` takes it. A bare block stands for `{ target }`. */
export interface Successor {
  readonly target: Block;
  /** One for each parameter of the target. */
  readonly arguments?: readonly Value[];
  /** How often the edge is taken, relative to the block's other edges. Give all or none. */
  readonly weight?: number;
  /** Exception edges and indirect-jump edges can hold no code. `normal` by default. */
  readonly kind?: "normal" | "exception" | "indirect";
}

/** What `IrFunction.value` returns. */
export interface ValueInfo {
  readonly name: string;
  readonly class: string;
}

/** What `IrFunction.block` returns. */
export interface BlockInfo {
  readonly name: string;
  readonly parameters: readonly Value[];
  /** The block holds the instructions from `first` to `terminator`. */
  readonly first: Instruction;
  readonly terminator: Instruction;
  readonly edges: readonly Edge[];
}

/** What `IrFunction.instruction` returns. */
export interface InstructionInfo extends InstructionFacts {
  readonly opcode: string;
  readonly operands: readonly Operand[];
}

/** What `IrFunction.edge` returns. */
export interface EdgeInfo extends Successor {
  readonly source: Block;
  readonly arguments: readonly Value[];
  readonly kind: NonNullable<Successor["kind"]>;
}

/** An operand that the instruction reads. */
export function use(value: Value | string, options?: OperandOptions): ValueOperand {
  return { role: "use", value, ...options };
}

/** An operand that the instruction writes. */
export function def(value: Value | string, options?: OperandOptions): ValueOperand {
  return { role: "def", value, ...options };
}

/** An operand that the instruction reads and then writes in the same place. */
export function modify(value: Value | string, options?: OperandOptions): ValueOperand {
  return { role: "modify", value, ...options };
}

/** An integer or a symbol among the operands. */
export function literal(value: number | bigint | string): LiteralOperand {
  if (typeof value === "number" && !Number.isInteger(value)) {
    throw new TreeallocError("invalid-function", `the literal ${value} is not an integer`);
  }
  return { role: "literal", literal: typeof value === "number" ? BigInt(value) : value };
}
