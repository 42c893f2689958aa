// Random instructions with no regard for whether they can be allocated, on machines of a few
// registers, and a search of all placements that decides it. The search restates the manual's rules.

import { def, FunctionBuilder, literal, modify, TreeallocError, use } from "../../src";

export const SLOT = "a slot";

const isPhysical = ({ value }) => typeof value === "string";
const reads = ({ role, view }) => role !== "def" || view !== undefined;
const writes = ({ role }) => role !== "use";

function tinyMachine(random) {
  const general = random.times(random.between(1, 4), (index) => `r${index}`);
  const floating = random.times(random.between(1, 2), (index) => `f${index}`);
  const subset = () => random.shuffled(general).slice(0, random.between(1, 2));
  const members = (registers) => ({ registers, size: 8, swappable: random.chance(40) });
  return {
    name: "tiny",
    registers: [...general, ...floating],
    classes: {
      gpr: members(general),
      left: members(subset()),
      right: members(subset()),
      float: members(floating),
    },
    views: { low8: { size: 1, names: Object.fromEntries(subset().map((each) => [each, "low"])) } },
    withheld: random.chance(30) ? random.some(general.slice(1), 1) : [],
    calleeSaved: random.some(general, 2),
  };
}

function randomOperand(random, machine, classes) {
  const make = random.pick([use, use, use, def, def, modify]);
  const timing = { [make === use ? "late" : "early"]: random.chance(25) };
  if (random.chance(6)) return make(random.pick(machine.registers), timing);
  const value = random.below(random.between(1, classes.length));
  const isGeneral = classes[value] !== "float";
  const { registers } = machine.classes[isGeneral ? "gpr" : "float"];
  return make(value, {
    ...timing,
    ...random.pick([{}, { place: "any" }, { place: "any" }, { place: "stack" }, {}]),
    ...(random.chance(15) && { place: undefined, fixed: random.pick(registers) }),
    ...(isGeneral && random.chance(12) && { class: random.pick(["left", "right"]) }),
    ...(isGeneral && random.chance(5) && { view: "low8" }),
  });
}

function randomInstruction(random, machine, classes, mostOperands) {
  const draw = () => randomOperand(random, machine, classes);
  const drawn = (role) => {
    const { value, place, fixed } = draw();
    return { role, value, place, fixed };
  };
  const kind = random.pick(["commutes", "copy", "cheap", "returnsTwice", ...Array(6).fill("pure")]);
  const operands =
    {
      commutes: () => [
        { ...drawn("def"), tiedTo: 1, early: random.chance(10) },
        drawn("use"),
        drawn("use"),
      ],
      copy: () => [drawn("def"), drawn("use")],
      cheap: () => [drawn("def"), ...random.times(random.below(3), () => drawn("use"))],
    }[kind]?.() ?? random.times(random.between(1, mostOperands), draw);
  for (const operand of operands) {
    const tiedTo = random.below(operands.length);
    const canTie = operand.role === "def" && operands[tiedTo].role === "use";
    if (canTie && random.chance(50)) operand.tiedTo = tiedTo;
  }
  const clobbers = random.chance(25) ? random.some(machine.registers, 2) : [];
  return {
    operands,
    facts: { [kind]: true, clobbers, folds: random.chance(30), call: random.chance(10) },
  };
}

const touching = (make, registers) => [...registers].map((register) => make(register));

/** The physical registers that must be written before the instruction. */
function givenTo({ held, operands }) {
  return new Set([
    ...held,
    ...operands
      .filter(isPhysical)
      .filter(reads)
      .map(({ value }) => value),
  ]);
}

/**
 * The instruction stands between a definition and some reads of each value, which may all use
 * slots. The physical registers `held` live through it. If it ends its block, it has a second edge of
 * the kind `edge`, whose target has a parameter and reads the registers `caught`.
 */
function surround(random, problem) {
  const { classes, operands, facts, held, edge, caught } = problem;
  const anywhere = { place: "any" };
  const opcode = facts.copy ? "copy" : "hash";
  const builder = new FunctionBuilder("tiny");
  const values = classes.map((name) => builder.value(name));
  builder.begin(builder.block());
  for (const value of values) {
    const cheap = problem.constant === value;
    builder.emit("const", [def(value, cheap ? {} : anywhere), literal(value + 1)], { cheap });
  }
  builder.emit("hash", touching(def, givenTo(problem)));
  const finish = (registers, ...shown) => {
    builder.emit("print", touching(use, registers));
    for (const value of [...shown, ...random.some(values, 6)])
      builder.emit("print", [use(value, anywhere)]);
    builder.end("return");
  };
  if (edge) {
    const passed = random.pick(values);
    const parameter = builder.value(classes[passed]);
    const [next, target] = [builder.block(), builder.block([parameter])];
    const edges = random.shuffled([next, { target, arguments: [passed], kind: edge }]);
    problem.instruction = builder.end(opcode, operands, edges, facts);
    builder.begin(target);
    finish(caught, parameter);
    builder.begin(next);
  } else {
    problem.instruction = builder.emit(opcode, operands, facts);
  }
  finish(held);
  return builder.build();
}

/** A function with one instruction in question. Those that the builder refuses are drawn again. */
export function tinyProblem(random, mostOperands = 6) {
  const machine = tinyMachine(random);
  const classes = random.times(5, () =>
    random.pick(["gpr", "gpr", "gpr", "left", "right", "float"]),
  );
  const { operands, facts } = randomInstruction(random, machine, classes, mostOperands);
  const clobbered = machine.registers.filter(
    (each) => facts.clobbers.includes(each) || (facts.call && !machine.calleeSaved.includes(each)),
  );
  const written = operands.flatMap(({ role, value }) => (role === "use" ? [] : value));
  const kept = machine.registers.filter(
    (each) => !clobbered.includes(each) && !written.includes(each),
  );
  const held = random.chance(20) ? random.some(kept, 2) : [];
  const edge = random.chance(45) ? random.pick(["normal", "exception", "indirect"]) : undefined;
  const caught = random.some(edge === "exception" ? [...clobbered, ...held] : held, 2);
  const constant = random.pick([0, 1, 2].filter((value) => classes[value] === "gpr"));
  const problem = { machine, classes, operands, facts, clobbered, held, edge, caught, constant };
  try {
    problem.fn = surround(random, problem);
    return problem;
  } catch (error) {
    if (!(error instanceof TreeallocError)) throw error;
    return tinyProblem(random, mostOperands);
  }
}

/** The places that an operand could have if it stood alone. `partner` is the other half of its tie. */
function choicesOf({ machine, classes, clobbered, held }, operand, partner) {
  const { value, place, view, late, fixed = partner?.fixed } = operand;
  if (isPhysical(operand)) return [value];
  const suits = (register) =>
    (fixed === undefined
      ? machine.classes[classes[value]].registers.includes(register) &&
        !machine.withheld.includes(register)
      : register === fixed) &&
    (!operand.class || machine.classes[operand.class].registers.includes(register)) &&
    (!view || register in machine.views[view].names) &&
    !(late && clobbered.includes(register)) &&
    !held.includes(register);
  const registers = place === "stack" ? [] : machine.registers.filter(suits);
  return place === undefined || operand.tiedTo !== undefined ? registers : [...registers, SLOT];
}

/** Whether two operands may be in the same register. */
function mayShare(one, other, areTied) {
  if (isPhysical(one) && isPhysical(other)) return true;
  if (writes(one) && writes(other)) return false;
  if (reads(one) && reads(other) && one.value !== other.value) return false;
  const [result, input] = writes(one) ? [one, other] : [other, one];
  return !writes(result) || !(input.late || (result.early && !areTied));
}

function meetsTies({ operands, facts }, places) {
  const isPlain = (at) =>
    operands[at].role === "use" && !isPhysical(operands[at]) && !operands[at].fixed;
  return operands.every(({ tiedTo }, at) => {
    if (tiedTo === undefined || places[at] === places[tiedTo]) return true;
    return (
      facts.commutes &&
      isPlain(1) &&
      isPlain(2) &&
      places[1] !== places[2] &&
      places.lastIndexOf(places[at]) > 0
    );
  });
}

/**
 * A register or SLOT for each operand, or nothing if there is no way. There are slots enough for all.
 * With `wanted`, it tries only those places.
 */
export function searchPlaces(problem, wanted, places = []) {
  const { operands, facts } = problem;
  const at = places.length;
  if (at === operands.length) return meetsTies(problem, places) ? places : undefined;
  const operand = operands[at];
  const partner = operands[operand.tiedTo] ?? operands.find(({ tiedTo }) => tiedTo === at);
  for (const place of new Set([
    ...choicesOf(problem, operand),
    ...choicesOf(problem, operand, partner),
  ])) {
    const isClash = (taken, other) =>
      taken === place &&
      (place === SLOT
        ? facts.folds
        : !mayShare(operand, operands[other], operands[other] === partner));
    if (wanted && wanted[at] !== place) continue;
    const found = !places.some(isClash) && searchPlaces(problem, wanted, [...places, place]);
    if (found) return found;
  }
  return undefined;
}

/** The instruction alone in a function, allocated with its operands in `places`, legal or not. */
export function placedAt(problem, places) {
  const { machine, classes, operands, facts, held } = problem;
  const builder = new FunctionBuilder("placed");
  builder.begin(builder.block(classes.map((name) => builder.value(name))));
  const given = givenTo(problem);
  builder.emit("hash", touching(def, given));
  builder.emit("hash", operands, facts);
  builder.end("return", touching(use, held));

  // Each value arrives in a slot, and each operand has one of its own behind those.
  const slotOf = (at) => classes.length + at;
  const edits = [[], [], []];
  operands.forEach((operand, at) => {
    if (isPhysical(operand) || !reads(operand)) return;
    const load = { kind: "load", slot: operand.value, size: 8 };
    if (places[at] !== SLOT) edits[1].push({ ...load, to: places[at] });
    else
      edits[0].push(
        { ...load, to: "r0" },
        { kind: "store", from: "r0", slot: slotOf(at), size: 8 },
      );
  });
  const slots = [...classes, ...operands].map((_, at) => ({
    offset: 8 * at,
    size: 8,
    alignment: 8,
  }));
  const assignment = {
    location(instruction, at) {
      const register = [[...given], places, held][instruction][at];
      return register === SLOT
        ? { kind: "slot", slot: slotOf(at) }
        : { kind: "register", register };
    },
    parameterLocation: (slot) => ({ kind: "slot", slot }),
    editsBefore: (instruction) => edits[instruction],
    editsOn: () => [],
    frame: { size: 8 * slots.length, alignment: 8, slots },
    calleeSaved: machine.calleeSaved,
  };
  return { fn: builder.build(), assignment };
}
