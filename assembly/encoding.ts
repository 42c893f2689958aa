// The flat encoding that TypeScript and the kernels share. It is private to the package.

export const NONE: i32 = -1;

// An operand's form: these flags, then the operand it is tied to, then its constraint.
export const READS: i32 = 1;
export const WRITES: i32 = 2;
/** Written before the instruction has read all its inputs. */
export const EARLY: i32 = 4;
/** Read after the instruction has begun to write its results. */
export const LATE: i32 = 8;
export const ON_STACK: i32 = 16;
export const ANYWHERE: i32 = 32;
export const PHYSICAL: i32 = 64;
export const LITERAL: i32 = 128;
/** A definition of one view. It also has READS, because it keeps the rest of the value. */
export const PARTIAL: i32 = 256;
export const OPERAND_FLAGS: i32 = 511;
/** The field holds the tied operand's index plus one, so that zero means untied. */
export const TIE_SHIFT: i32 = 9;
export const TIE_MASK: i32 = 255;
/** Constraint zero is the absence of any. */
export const CONSTRAINT_SHIFT: i32 = 17;

// An instruction's facts: these flags, then its clobber set (zero for none).
export const COPY: i32 = 1;
export const CHEAP: i32 = 2;
export const CALL: i32 = 4;
export const RETURNS_TWICE: i32 = 8;
export const CLOBBER_SHIFT: i32 = 4;

export const NORMAL_EDGE: i32 = 0;
export const EXCEPTION_EDGE: i32 = 1;
export const INDIRECT_EDGE: i32 = 2;

/** A bank is a group of overlapping classes. One word is a set of its registers. */
export const BANK_SIZE: i32 = 32;

/** The location of a value that is in no register: its slot, or the instruction to recompute. */
export const MEMORY: i32 = -1;
/** As a destination: a store that may give way to stores after the value's definitions. */
export const MEMORY_UNLESS_SAVED: i32 = -2;

// The fields of a recorded register state; see placement.ts.
export const STATE_REGISTERS: i32 = 0;
export const STATE_UNSAVED: i32 = 1;
export const STATE_VALUES: i32 = 2;

// The arrays that `output` in index.ts gives out.
export const OUTPUT_LOCATIONS: i32 = 0;
export const OUTPUT_TRANSFERS: i32 = 1;
export const OUTPUT_GROUPS: i32 = 2;
export const OUTPUT_OPEN_EDGES: i32 = 3;
export const OUTPUT_STATES: i32 = 4;
export const OUTPUT_ENTRY_STATES: i32 = 5;
export const OUTPUT_EXIT_STATES: i32 = 6;
export const OUTPUT_LIVE_PARAMETERS: i32 = 7;
export const OUTPUT_RECOMPUTE_WITH: i32 = 8;
export const OUTPUT_STACK_VALUES: i32 = 9;
export const OUTPUT_LEAVING_DEFINITIONS: i32 = 10;
export const OUTPUT_EXTENTS: i32 = 11;
export const OUTPUT_LIVE_ACROSS: i32 = 12;

// Why a kernel gave up on an instruction.
export const SUCCESS: i32 = 0;
export const WRONG_BANK: i32 = 1;
export const UNSATISFIABLE: i32 = 2;
