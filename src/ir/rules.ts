// The rules that an instruction must follow on any machine. Each function returns the first
// rule that is broken, in words, or nothing.

import { TIE_MASK } from "../../assembly/encoding";
import { EDGE_KINDS } from "./forms";
import type { InstructionFacts, Operand, Successor, ValueOperand } from "./model";

type Fault = string | undefined;

const ROLES: readonly string[] = ["use", "def", "modify"];
const PLACES: readonly string[] = ["register", "stack", "any"];

function writes(operand: Operand): operand is ValueOperand {
  return operand.role === "def" || operand.role === "modify";
}

function tieFault(operand: ValueOperand, tiedTo: number, operands: readonly Operand[]): Fault {
  const input = operands[tiedTo] as Operand | undefined;
  if (operand.role !== "def" || operand.view !== undefined) {
    return "is tied, which only a whole definition can be";
  }
  if (input?.role !== "use" || typeof input.value === "string") {
    return `is tied to operand ${tiedTo}, which is not a use of a value`;
  }
  if (tiedTo >= TIE_MASK) return `is tied to an operand beyond the first ${TIE_MASK}`;
  if (input.late) return "is tied to a late use, which it would overwrite";
  if (input.place === "stack" || operand.place === "stack") {
    return "is tied on the stack; use one operand that modifies the value";
  }
  const isRival = (other: Operand): boolean =>
    other !== operand && writes(other) && other.tiedTo === tiedTo;
  return operands.some(isRival) ? "is tied to the same use as another operand" : undefined;
}

function operandFault(operand: ValueOperand, operands: readonly Operand[]): Fault {
  const { role, place = "register", tiedTo } = operand;
  if (!ROLES.includes(role)) return "must come from use, def, modify or literal";
  if (!PLACES.includes(place)) return `has the unknown place ${place}`;
  if (operand.early && role === "use") return "is early, which only a write can be";
  if (operand.late && role !== "use") return "is late, which only a use can be";
  if (operand.fixed !== undefined && place !== "register") {
    return "cannot be both fixed to a register and allowed on the stack";
  }
  if (typeof operand.value === "string") {
    const constrained = operand.fixed ?? operand.class ?? tiedTo;
    if (constrained !== undefined || place !== "register") {
      return "is a physical register, which takes no constraint";
    }
  }
  return tiedTo === undefined ? undefined : tieFault(operand, tiedTo, operands);
}

function keyOf({ value, part }: ValueOperand): ValueOperand["value"] {
  return part === undefined ? value : `${value} ${part}`;
}

/** Different parts of one value may be written together. */
function writesTwice(results: readonly ValueOperand[]): boolean {
  const keys = new Set(results.map(keyOf));
  return (
    keys.size < results.length ||
    results.some(({ value, part }) => part !== undefined && keys.has(value))
  );
}

function overlapFault(operands: readonly Operand[]): Fault {
  const results = operands.filter(writes);
  if (results.length > 1 && writesTwice(results)) {
    return "it writes one value twice";
  }
  if (!results.some(({ place }) => place === "stack")) return undefined;
  const onStack = (operands as ValueOperand[]).filter(({ place }) => place === "stack");
  const isEarly = new Map(onStack.filter(writes).map((each) => [keyOf(each), each.early === true]));
  const isOverwritten = (input: ValueOperand): boolean | undefined =>
    input.role === "use" && (input.late ? isEarly.has(keyOf(input)) : isEarly.get(keyOf(input)));
  return onStack.some(isOverwritten)
    ? "it needs the old and the new contents of one value on the stack at once"
    : undefined;
}

function factFault(operands: readonly Operand[], facts: InstructionFacts): Fault {
  if (facts.copy) {
    const [result, source] = operands;
    const hasShape = operands.length === 2 && result.role === "def" && source.role === "use";
    if (!hasShape || result.view !== undefined) {
      return "a copy has one definition and then one use, and only the use may have a view";
    }
    if (facts.call || facts.clobbers?.length) return "a copy cannot clobber registers";
  }
  if (facts.vanishes && !facts.copy) return "only a copy can vanish";
  if (facts.pure && facts.returnsTwice) return "an instruction that returns twice cannot be pure";
  if (
    facts.folds &&
    operands.some((operand) => operand.role !== "literal" && operand.place === "stack")
  ) {
    return "an instruction that folds has no operand that must be on the stack";
  }
  if (facts.commutes) {
    const named = operands.filter(
      (operand) => operand.role !== "literal" && typeof operand.value !== "string",
    ) as ValueOperand[];
    const roles = named.map(({ role, tiedTo }) => (tiedTo === undefined ? role : "tied"));
    if (roles.join() !== "tied,use,use")
      return "an instruction that commutes has a tied result, then two uses";
  }
  if (facts.cheap) {
    const results = operands.filter(writes);
    const isWhole = (operand: Operand): boolean =>
      operand.role === "literal" || operand.view === undefined;
    if (results.length !== 1 || results[0].role !== "def" || !operands.every(isWhole)) {
      return "a cheap instruction has one whole result, and reads no view";
    }
  }
  return undefined;
}

export function instructionFault(operands: readonly Operand[], facts: InstructionFacts): Fault {
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    const fault = operand.role === "literal" ? undefined : operandFault(operand, operands);
    if (fault) return `operand ${index} ${fault}`;
  }
  return (operands.length > 1 ? overlapFault(operands) : undefined) ?? factFault(operands, facts);
}

export function terminatorFault(
  operands: readonly Operand[],
  facts: InstructionFacts,
  successors: readonly Successor[],
): Fault {
  if (facts.copy || facts.cheap || facts.returnsTwice) {
    return "the end of a block cannot be a copy, be cheap or return twice";
  }
  for (const { weight, kind = "normal", arguments: passed = [] } of successors) {
    if (!EDGE_KINDS.includes(kind)) return `an edge has the unknown kind ${kind}`;
    if ((weight === undefined) !== (successors[0].weight === undefined)) {
      return "give a weight to all of its edges or to none";
    }
    if (weight !== undefined && !(weight >= 0 && Number.isFinite(weight))) {
      return `the edge weight ${weight} is not a finite number of at least zero`;
    }
    if (kind !== "exception" || passed.length === 0) continue;
    const results = new Set(operands.filter(writes).map(({ value }) => value));
    if (passed.some((value) => results.has(value))) {
      return "its results do not exist on an exception edge, so they cannot be arguments there";
    }
  }
  if (successors.some(({ kind }) => kind === "indirect")) {
    if (operands.some(writes)) return "an indirect jump cannot have results";
    if (successors.some(({ kind }) => kind === "exception")) return "an indirect jump cannot throw";
  }
  return undefined;
}
