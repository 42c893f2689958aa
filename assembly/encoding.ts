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
/** Never set beside COPY or CHEAP, which imply it. */
export const PURE: i32 = 16;
export const FOLDS: i32 = 32;
export const COMMUTES: i32 = 64;
/** Set beside COPY where only a view of the source is copied. */
export const COPIES_VIEW: i32 = 128;
/** Set beside COPY by src/ir/splice.ts, whose copies become edits. */
export const INSERTED: i32 = 256;
export const VANISHES: i32 = 512;
export const CLOBBER_SHIFT: i32 = 10;

// What a constraint does besides naming registers.
export const NAMES_ONE: i32 = 1;
/** The operand must be in the register after that of the operand before it. */
export const FOLLOWS_PREVIOUS: i32 = 2;

export const NORMAL_EDGE: i32 = 0;
export const EXCEPTION_EDGE: i32 = 1;
export const INDIRECT_EDGE: i32 = 2;

/** A bank is a group of overlapping classes. One word is a set of its registers. */
export const BANK_SIZE: i32 = 32;

/** A location is a register of the bank, or this plus a slot. */
export const FIRST_SLOT: i32 = BANK_SIZE;
/** The location of a parameter that is never read, or is in another bank. */
export const NOWHERE: i32 = -1;

/** Among the final locations of operands: that of a copy that has vanished. */
export const VANISHED: i32 = 0x7fff_ffff;

// What happens at one point, in this order. A point is an instruction, or their count plus an edge.
export const STORES_OF_RESULTS: i32 = 0;
export const PARALLEL_TRANSFERS: i32 = 1;
export const EXPRESSIONS: i32 = 2;
export const STAGE_BITS: i32 = 2;

// The fields of a transfer. They come in the order of their moments, and those of one are parallel.
/** A point and a stage. */
export const TRANSFER_MOMENT: i32 = 0;
/** The block, or the count of blocks plus the edge, that says how often it runs. */
export const TRANSFER_SITE: i32 = 1;
export const TRANSFER_VALUE: i32 = 2;
/** A location, or the complement of the instruction to recompute. */
export const TRANSFER_SOURCE: i32 = 3;
export const TRANSFER_DESTINATION: i32 = 4;
/** The registers that cannot serve as scratch, besides the sources. An expression has its inputs here. */
export const TRANSFER_IN_USE: i32 = 5;
export const TRANSFER_WORDS: i32 = 6;

/** Each input of an expression is one more than its register, the first in the lowest bits. */
export const INPUT_BITS: i32 = 6;

// The fields of the summary of a placement. The sizes of the bank's slots follow them.
export const SUMMARY_VALUE_REGISTERS: i32 = 0;
export const SUMMARY_PHYSICAL_WRITES: i32 = 1;
export const SUMMARY_COPIES: i32 = 2;
export const SUMMARY_STACK_OPERANDS: i32 = 3;
export const SUMMARY_TRANSFERS: i32 = 4;
export const SUMMARY_OFFERED: i32 = 5;
export const SUMMARY_WORDS: i32 = 6;

// The arrays that `output` in kernels.ts gives out.
export const OUTPUT_ORDER: i32 = 0;
export const OUTPUT_RANK: i32 = 1;
export const OUTPUT_PREORDER: i32 = 2;
export const OUTPUT_LAST_DESCENDANT: i32 = 3;
export const OUTPUT_SEARCH_PARENT: i32 = 4;
export const OUTPUT_LOOP_HEADER: i32 = 5;
export const OUTPUT_ENCLOSING_LOOP: i32 = 6;
export const OUTPUT_LOOP_DEPTH: i32 = 7;
export const OUTPUT_LOCATIONS: i32 = 8;
export const OUTPUT_TRANSFERS: i32 = 9;
export const OUTPUT_PARAMETER_LOCATIONS: i32 = 10;
export const OUTPUT_LIVE_COUNTS: i32 = 11;
export const OUTPUT_LIVE_ACROSS: i32 = 12;
export const OUTPUT_COLOURS: i32 = 13;

// The choices of ranges/index.ts.
export const SPILL_BY_DEGREE: i32 = 0;
export const SPILL_BY_SQUARED_DEGREE: i32 = 1;
export const SPILL_BY_AREA: i32 = 2;

export const BIAS_NONE: i32 = 0;
export const BIAS_COPIES: i32 = 1;
export const BIAS_NEIGHBOURS: i32 = 2;

export const SPILL_EVERYWHERE: i32 = 0;
export const SPILL_AT_DEATHS: i32 = 1;
export const SPILL_REGIONS: i32 = 2;
export const SPILL_SPLIT_BLOCKS: i32 = 3;

export const RECOMPUTE_NOTHING: i32 = 0;
export const RECOMPUTE_CONSTANTS: i32 = 1;
export const RECOMPUTE_EXPRESSIONS: i32 = 2;

export const SLOTS_BY_EXTENT: i32 = 0;
export const SLOTS_COLOURED: i32 = 1;
export const SLOTS_COALESCED: i32 = 2;

export const LOCAL_BACKWARD: i32 = 0;
export const LOCAL_FORWARD: i32 = 1;
export const LOCAL_CONGEALED: i32 = 2;

// Why a kernel gave up on an instruction.
export const SUCCESS: i32 = 0;
export const WRONG_BANK: i32 = 1;
export const UNSATISFIABLE: i32 = 2;
export const SEARCH_TOO_LONG: i32 = 3;
