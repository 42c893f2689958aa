// The large shapes that have broken production allocators. Each takes the package's exports, so
// that it works on the source and on the bundle alike, and about how many instructions to write.
// Every function takes one integer, and the interpreter runs it to its end in linear time.

const LONG_LIVED = 40;
const SWITCH_WAYS = 1500;
const NEST_DEPTH = 10_000;

function times(count, make) {
  return Array.from({ length: Math.max(1, Math.floor(count)) }, (_, index) => make(index));
}

/** A builder in the entry block of a function for x86-64, with the steps that shapes share. */
class Writer {
  constructor(api, name) {
    this.api = api;
    this.builder = new api.FunctionBuilder(name);
    this.input = this.builder.value();
    this.builder.begin(this.builder.block([this.input]));
  }

  compute(opcode, inputs, ...literals) {
    const { def, use, literal } = this.api;
    const result = this.builder.value();
    const operands = [...inputs.map((input) => use(input)), ...literals.map(literal)];
    this.builder.emit(opcode, [def(result), ...operands]);
    return result;
  }

  variables(count) {
    return times(count, (index) => this.compute("hash", [this.input], index));
  }

  update(target, source, opcode = "add") {
    this.builder.emit(opcode, [this.api.modify(target), this.api.use(source)]);
  }

  /** Mixes one of the variables into another. Which two depends on `step`. */
  stir(variables, step) {
    const { length } = variables;
    const target = (step * 7) % length;
    const distance = 1 + (step % Math.max(1, length - 1));
    this.update(variables[target], variables[(target + distance) % length]);
  }

  call(argument, register) {
    const { def, use, literal } = this.api;
    const result = this.builder.value();
    const operands = [def(result, { fixed: "rax" }), use(argument, { fixed: register })];
    this.builder.emit("call", [...operands, literal("mix")], { call: true });
    return result;
  }

  /** Ends the current block with a jump to a new one, and goes on there. */
  next() {
    const block = this.builder.block();
    this.builder.end("jump", [], [block]);
    return this.builder.begin(block);
  }

  diamond(condition, left, right) {
    const { builder } = this;
    const arms = [builder.block(), builder.block()];
    const join = builder.block();
    builder.end("branch", [this.api.use(this.compute("and", [condition], 1))], arms);
    [left, right].forEach((fill, index) => {
      builder.begin(arms[index]);
      fill();
      builder.end("jump", [], [join]);
    });
    builder.begin(join);
  }

  /** Returns the function that closes the loop. */
  openLoop(trips) {
    const { builder } = this;
    const counter = this.compute("const", [], trips);
    const header = this.next();
    return () => {
      const exit = builder.block();
      builder.end("loop", [this.api.modify(counter)], [header, exit]);
      builder.begin(exit);
    };
  }

  /** Returns a result that depends on all the values. */
  finish(values) {
    const sum = this.compute("hash", [this.input]);
    for (const value of values) this.update(sum, value);
    this.builder.end("return", [this.api.use(sum, { fixed: "rax" })]);
    return { fn: this.builder.build(), machine: this.api.x86_64 };
  }
}

/** Short loops, branches and a few calls over 40 long-lived variables. */
function typical(writer, size) {
  const variables = writer.variables(LONG_LIVED);
  let step = 0;
  const stir = (count) => times(count, () => writer.stir(variables, step++));
  times(size / 24, (region) => {
    stir(4);
    const close = writer.openLoop(2);
    const temporary = writer.compute("xor", [variables[region % LONG_LIVED], writer.input]);
    stir(4);
    writer.diamond(
      temporary,
      () => stir(3),
      () => stir(3),
    );
    writer.update(variables[(region * 3) % LONG_LIVED], temporary);
    close();
    if (region % 4 === 3) writer.update(variables[0], writer.call(variables[1], "rdi"));
  });
  return variables;
}

function allLive(writer, size) {
  return writer.variables(size / 2);
}

/** The number of values grows with the number of diamonds, so blocks x values is quadratic. */
function diamonds(writer, size) {
  const variables = writer.variables(size / 8);
  variables.forEach((variable, step) =>
    writer.diamond(
      variable,
      () => writer.stir(variables, step),
      () => writer.stir(variables, step + 1),
    ),
  );
  return variables;
}

function alternatingCalls(writer, size) {
  const [passed, sum] = writer.variables(2);
  times(size / 2, (step) => writer.update(sum, writer.call(passed, step % 2 ? "rsi" : "rdi")));
  return [passed, sum];
}

function manyPredecessors(writer, size) {
  const { builder, api } = writer;
  const variables = writer.variables(20);
  const reason = builder.value();
  const exit = builder.block([reason]);
  times(size / 3, (step) => {
    writer.stir(variables, step);
    const goesOn = writer.compute("and", [variables[step % 20]], 0xfff);
    const next = builder.block();
    builder.end("branch", [api.use(goesOn)], [next, { target: exit, arguments: [goesOn] }]);
    builder.begin(next);
  });
  builder.end("jump", [], [{ target: exit, arguments: [writer.input] }]);
  builder.begin(exit);
  return [reason, ...variables];
}

function enormousBlock(writer, size) {
  const window = writer.variables(LONG_LIVED);
  times(size, (step) => {
    const inputs = [window[step % LONG_LIVED], window[(step * 7 + 3) % LONG_LIVED]];
    window[step % LONG_LIVED] = writer.compute(step % 3 ? "add" : "xor", inputs);
  });
  return window;
}

/** As many blocks as instructions, nearly: one block in sixteen does more than jump. */
function chain(writer, size) {
  const variables = writer.variables(20);
  times(size, (step) => {
    if (step % 16 === 0) writer.stir(variables, step / 16);
    writer.next();
  });
  return variables;
}

/** Every loop's counter is live in all those inside. Past 10,000 levels, another nest begins. */
function nestedLoops(writer, size) {
  const variables = writer.variables(8);
  for (let levels = Math.ceil(size / 4); levels > 0; levels -= NEST_DEPTH) {
    const depth = Math.min(levels, NEST_DEPTH);
    const closers = times(depth, (level) => {
      writer.stir(variables, level);
      return writer.openLoop(level === 0 || level === depth - 1 ? 2 : 1);
    });
    for (const close of closers.reverse()) close();
  }
  return variables;
}

/** An interpreter's loop. It has 1,500 cases from 4,500 instructions on; then the cases grow. */
function switchInLoop(writer, size) {
  const { builder, api } = writer;
  const variables = writer.variables(20);
  const cases = times(Math.min(size / 3, SWITCH_WAYS), () => builder.block());
  const latch = builder.block();
  const close = writer.openLoop(200);
  const mixed = writer.compute("hash", [variables[0], variables[1]]);
  const selector = writer.compute("rem", [writer.compute("and", [mixed], 0xffff)], cases.length);
  builder.end("switch", [api.use(selector)], cases);
  cases.forEach((block, way) => {
    builder.begin(block);
    times(size / cases.length - 1, (step) => writer.stir(variables, way + step));
    builder.end("jump", [], [latch]);
  });
  builder.begin(latch);
  writer.update(variables[0], mixed);
  close();
  return variables;
}

/** Each call makes an object and may throw. Its handler destroys those before, by a chain of cleanups. */
function cleanupChain(writer, size) {
  const { builder, api } = writer;
  const { def, use, literal } = api;
  const cleanups = times(size / 4, () => builder.block());
  const objects = cleanups.map((cleanup) => {
    const [object, next] = [builder.value(), builder.block()];
    const operands = [def(object, { fixed: "rax" }), use(writer.input, { fixed: "rdi" })];
    const edges = [next, { target: cleanup, kind: "exception" }];
    builder.end("call", [...operands, literal("mix")], edges, { call: true });
    builder.begin(next);
    return object;
  });
  const rest = builder.block();
  builder.end("jump", [], [rest]);
  cleanups.forEach((cleanup, index) => {
    builder.begin(cleanup);
    if (index === 0) return builder.end("throw");
    writer.call(objects[index - 1], "rdi");
    builder.end("jump", [], [cleanups[index - 1]]);
  });
  builder.begin(rest);
  return objects;
}

/** One instruction has every value in a slot, and changes half of them, as a moving collector may. */
function safepoint(writer, size) {
  const { use, modify } = writer.api;
  const roots = writer.variables(size / 2);
  const operands = roots.map((root, index) => (index % 2 ? use : modify)(root, { place: "stack" }));
  writer.builder.emit("hash", operands, { call: true });
  return roots;
}

const WRITERS = {
  typical,
  "all-live": allLive,
  diamonds,
  "alternating-calls": alternatingCalls,
  "many-predecessors": manyPredecessors,
  "enormous-block": enormousBlock,
  chain,
  "nested-loops": nestedLoops,
  "switch-in-loop": switchInLoop,
  "cleanup-chain": cleanupChain,
  safepoint,
};

/** By name: `(api, size) => ({ fn, machine })`. Calls go to a function `mix` of one integer. */
export const SHAPES = Object.fromEntries(
  Object.entries(WRITERS).map(([name, write]) => [
    name,
    (api, size) => {
      const writer = new Writer(api, name);
      return writer.finish(write(writer, size));
    },
  ]),
);
