export { allocate, type AllocateOptions } from "./allocate";
export {
  colourGraph,
  type Colouring,
  type ColourOptions,
  type Graph,
} from "./allocators/graph/colour-graph";
export { type AllocatorName, listAllocators } from "./allocators/presets";
export { check } from "./check/check";
export { interpret, type Runnable, type RunOptions, type RunResult } from "./check/interpreter";
export { lint, type Warning } from "./check/lint";
export { type ErrorCode, type ErrorPosition, TreeallocError } from "./errors";
export type {
  Allocation,
  Assignment,
  BackendName,
  Edit,
  Frame,
  GraphStatistics,
  Location,
  Slot,
  Statistics,
  ValueLocation,
} from "./ir/allocation";
export { FunctionBuilder } from "./ir/builder";
export type { IrFunction } from "./ir/function";
export {
  type Block,
  type BlockInfo,
  def,
  type Edge,
  type EdgeInfo,
  type Instruction,
  type InstructionFacts,
  type InstructionInfo,
  literal,
  type LiteralOperand,
  modify,
  type Operand,
  type OperandOptions,
  type Successor,
  use,
  type Value,
  type ValueInfo,
  type ValueOperand,
} from "./ir/model";
export { walk, type WalkStep } from "./ir/walk";
export { genericMachine } from "./targets/generic";
export { limitRegisters } from "./targets/limit";
export type { Machine, RegisterClass, RegisterView } from "./targets/machine";
export { i386, x86_64 } from "./targets/x86";
export type { Forest } from "./trees/forest";
export type { TreeKind } from "./trees/formation";
