import { describe, expect, test } from "vitest";
import { allocate, def, FunctionBuilder, interpret, use, walk, x86_64 } from "../../src";
import { ALLOCATORS, forSeeds, parseFunction } from "../support/prove.js";
import { CALLEES, randomFunction } from "../support/random-function.js";
import { randomMachine } from "../support/random.js";

/**
 * The walked code as a function of its own, for the interpreter. Its edges have no edits and pass
 * nothing, and its copies always run, so it works only if the walk has said everything.
 */
function emitted(fn, assignment) {
  const steps = [...walk(fn, assignment)];
  const builder = new FunctionBuilder(fn.name);
  for (const register of fn.reserved) builder.reserve(register);
  for (let value = 0; value < fn.valueCount; value++) builder.value(fn.value(value).class);
  const { parameters } = fn.block(0);
  const labels = steps.filter(({ kind }) => kind === "block").map(({ label }) => label);
  labels.forEach((_, index) => builder.block(index === 0 ? parameters : []));
  const successor = (label, kind) => ({
    target: labels.indexOf(label),
    arguments: label === 0 ? parameters : [],
    kind,
  });

  const originals = [];
  const edits = [[]];
  let block;
  for (const [index, step] of steps.entries()) {
    if ("next" in step) expect(step.next).toBe(steps[index + 1]?.label);
    if (step.kind === "block") {
      builder.begin(labels.indexOf((block = step.label)));
    } else if (step.kind === "edit") {
      edits.at(-1).push(step.edit);
    } else {
      originals.push(step.instruction);
      edits.push([]);
      if (step.kind === "jump") {
        builder.end("jump", [], [successor(step.target)]);
        continue;
      }
      const { opcode, operands, ...facts } = fn.instruction(step.instruction);
      const kindOf = (at) => fn.edge(fn.block(block).edges[at]).kind;
      const successors = step.targets?.map((label, at) => successor(label, kindOf(at)));
      if (successors) builder.end(opcode, operands, successors, facts);
      else builder.emit(opcode, operands, { ...facts, copy: false, vanishes: false });
    }
  }
  const renumber = (edit) => ({ ...edit, instruction: originals.indexOf(edit.instruction) });
  return {
    fn: builder.build(),
    assignment: {
      location: (instruction, operand) => assignment.location(originals[instruction], operand),
      parameterLocation: (index) => assignment.parameterLocation(index),
      editsBefore: (instruction) => edits[instruction].map(renumber),
      editsOn: () => [],
    },
    newBlocks: steps.filter(({ kind, edge }) => kind === "block" && edge !== undefined),
  };
}

/** The walked code gives the function's results, and runs no more than the allocation asks for. */
function expectSameRun(fn, machine, assignment, args) {
  const options = { arguments: args, callees: CALLEES, maxInstructions: 100_000 };
  const code = emitted(fn, assignment);
  const { results, threw, output } = interpret({ fn }, machine, options);
  const { counts, edgeCounts } = interpret({ fn, assignment }, machine, options);
  const jumps = code.newBlocks.reduce((total, { edge }) => total + edgeCounts[edge], 0);
  expect(interpret(code, machine, options)).toMatchObject({
    results,
    threw,
    output,
    counts: { ...counts, instructions: counts.instructions + jumps, edges: counts.edges + jumps },
  });
  return jumps;
}

test("the walked code of random functions runs as they do", () => {
  let jumps = 0;
  forSeeds(150, (random) => {
    const machine = randomMachine(random);
    const { fn, args } = randomFunction(random, machine);
    const allocation = allocate(fn, machine, { allocator: random.pick(ALLOCATORS) });
    jumps += expectSameRun(fn, machine, allocation, args);
  });
  expect(jumps).toBeGreaterThan(0);
});

test.each(ALLOCATORS)("%s: a loop back to the entry, with copies that may vanish", (allocator) => {
  const fn = parseFunction(`function @f {
  entry(%a, %b, %n):
    %c = copy %a [copy, vanishes]
    %d = call @mix, %b
    print %c, %d
    %n = loop %n -> entry(%b, %c, %n), done
  done:
    return %a, %b
  }`);
  expectSameRun(fn, x86_64, allocate(fn, x86_64, { allocator }), [1, 2, 4]);
});

/** An assignment that marks each edge with an edit, unless `editsOn` is replaced. */
const MARKING = {
  location: () => undefined,
  editsBefore: () => [],
  editsOn: (edge) => [{ kind: `edge${edge}` }],
};

function outline(fn, assignment = MARKING) {
  const words = [...walk(fn, assignment)].map((step) => {
    if (step.kind === "block") return `${step.label}:`;
    if (step.kind === "edit") return step.edit.kind;
    if (step.kind === "jump") return `goto(${step.target})`;
    return fn.instruction(step.instruction).opcode + (step.targets ? `(${step.targets})` : "");
  });
  return words.join(" ");
}

const withBody = (lines) => parseFunction(`function @f {\n${lines.replaceAll("; ", "\n")}\n}`);

describe("the edits of an edge", () => {
  test.each([
    ["go before a plain jump", "a:; jump -> b; b:; ret", "0: edge0 jump(1) 1: ret()"],
    ["follow a read", "a(%x):; op %x -> b; b:; ret", "0: op(1) 1: edge0 ret()"],
    ["follow a write", "a:; %x = op -> b; b:; ret", "0: op(1) 1: edge0 ret()"],
    ["follow a physical read", "a:; op $rax -> b; b:; ret", "0: op(1) 1: edge0 ret()"],
    ["follow a call", "a:; call @g -> b; b:; ret", "0: call(1) 1: edge0 ret()"],
    ["follow a clobber", "a:; op [clobbers $rax] -> b; b:; ret", "0: op(1) 1: edge0 ret()"],
    ["stay out of the entry", "a:; op $rax -> a", "0: op(1) 1: edge0 goto(0)"],
    [
      "stay apart from those of a twin",
      "a:; op -> b, b; b:; ret",
      "0: op(2,3) 2: edge0 goto(1) 3: edge1 goto(1) 1: ret()",
    ],
    [
      "come last if they can fall into their target",
      "a:; op -> b, a; b:; jump -> b",
      "0: op(2,3) 3: edge1 goto(0) 2: edge0 goto(1) 1: edge2 jump(1)",
    ],
  ])("%s", (_, body, expected) => expect(outline(withBody(body))).toBe(expected));

  test("come after those before the terminator, and before those of the target", () => {
    const assignment = { ...MARKING, editsBefore: (at) => [{ kind: `before${at}` }] };
    expect(outline(withBody("a:; jump -> b; b:; op $rax -> c; c:; ret"), assignment)).toBe(
      "0: before0 edge0 jump(1) 1: before1 op(2) 2: edge1 before2 ret()",
    );
  });

  test.each(["exception", "indirect"])("are refused on an %s edge", (kind) => {
    const builder = new FunctionBuilder("f");
    builder.end("op", [], [{ target: builder.begin(builder.block()), kind }]);
    const fn = builder.build();
    expect(() => walk(fn, MARKING)).toThrow(`an ${kind} edge`);
    expect(outline(fn, { ...MARKING, editsOn: () => [] })).toBe("0: op(0)");
  });
});

test("the entry is first, wherever it was filled", () => {
  const builder = new FunctionBuilder("f");
  const [entry, exit] = [builder.block(), builder.block()];
  builder.begin(exit);
  builder.end("ret");
  builder.begin(entry);
  builder.end("jump", [], [exit]);
  expect(outline(builder.build())).toBe("0: edge0 jump(1) 1: ret()");
});

test("a copy that needs no code is left out, but not the edits before it", () => {
  const builder = new FunctionBuilder("f");
  const operands = [def(builder.value()), use(builder.value())];
  builder.begin(builder.block());
  for (const opcode of ["vanished", "dropped", "kept"])
    builder.emit(opcode, operands, { copy: true, vanishes: true });
  builder.emit("neg", operands);
  builder.end("ret");
  const registers = [[], ["rax", "rax"], ["rax", "rbx"], ["rax", "rax"]];
  const location = (at, operand) =>
    registers[at][operand] && { kind: "register", register: registers[at][operand] };
  const editsBefore = (at) => (at < 2 ? [{ kind: "load" }] : []);
  expect(outline(builder.build(), { ...MARKING, location, editsBefore })).toBe(
    "0: load load kept neg ret()",
  );
});

test("a walk can be taken twice, and refuses other arguments", () => {
  const fn = withBody("a:; ret");
  const steps = walk(fn, MARKING);
  expect([...steps, ...steps]).toHaveLength(4);
  expect(() => walk({}, MARKING)).toThrow("walk takes the result of a builder's build()");
  expect(() => walk(fn, x86_64)).toThrow("walk takes a function and its assignment");
});
