/** Registers that are interchangeable for some value or operand. Classes may overlap. */
export interface RegisterClass {
  readonly registers: readonly string[];
  /** The bytes that a value of this class takes in a register and in a stack slot. */
  readonly size: number;
  /**
   * For values that take an aligned pair or quad: `registers` is then cut into groups of this many,
   * each consecutive in the machine's order, and `size` is that of a whole group.
   */
  readonly span?: 2 | 4;
  /** Whether one instruction can exchange `size` bytes of any two of these registers. */
  readonly swappable?: boolean;
}

/** A narrower part of a register, such as its low byte. */
export interface RegisterView {
  /** In bytes. */
  readonly size: number;
  /** Bytes above the low end of the register. Zero by default. */
  readonly offset?: number;
  /** The part's name for each register that has it: `{ rax: "al" }`. */
  readonly names: Readonly<Record<string, string>>;
}

/** A machine, as plain data. Do not change one after its first use: it is compiled once. */
export interface Machine {
  readonly name: string;
  /** Every register, in allocation order: earlier ones are preferred. */
  readonly registers: readonly string[];
  /** Classes that overlap, directly or through others, may hold 32 registers between them. */
  readonly classes: Readonly<Record<string, RegisterClass>>;
  readonly views?: Readonly<Record<string, RegisterView>>;
  /** Never given to a value. Instructions may name them as physical operands. */
  readonly reserved?: readonly string[];
  /** Not on offer, but usable by an operand that is fixed to them. */
  readonly withheld?: readonly string[];
  /** The registers that survive a call. */
  readonly calleeSaved?: readonly string[];
  /** The registers in which integer arguments arrive, in order. */
  readonly argumentRegisters?: readonly string[];
  /** The registers that `limitRegisters` keeps first. The rest follow in allocation order. */
  readonly keptFirst?: readonly string[];
}

/** The class that values have by default, and that `limitRegisters` limits. */
export const GENERAL_CLASS = "gpr";
