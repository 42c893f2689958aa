// Random functions that can be allocated and interpreted.

import { def, FunctionBuilder, literal, modify, use } from "../../src";
import { parseIr } from "../../src/formats";
import { randomOperands } from "./random-operands.js";

/** What generated functions call. Each ends abruptly for some inputs. */
export const CALLEES_TEXT = `
function @mix {
entry(%x):
  %y = hash %x
  return %y
}
function @risky {
entry(%x):
  %y = hash %x
  %odd = and %y, 1
  branch %odd -> fail, fine
fail:
  throw %y
fine:
  return %y
}
function @leap {
entry(%x):
  longjmp 1
}`;
export const CALLEES = parseIr(CALLEES_TEXT).functions.map(({ fn }) => ({ fn }));

/** Every instruction is written around a hidden solution, so every function can be allocated. */
class Generator {
  constructor(random, machine, options) {
    Object.assign(this, { random, machine, options });
    this.builder = new FunctionBuilder("random");
    this.classOf = [];
    const unavailable = [...(machine.reserved ?? []), ...(machine.withheld ?? [])];
    this.offered = (name) =>
      machine.classes[name].registers.filter((each) => !unavailable.includes(each));
    const classNames = options.plain ? ["gpr"] : ["gpr", "gpr", ...Object.keys(machine.classes)];
    this.variables = random.times(random.between(1, options.variables ?? 14), () =>
      this.value(random.pick(classNames)),
    );
    this.constants = random.times(options.plain ? 0 : random.below(4), () =>
      this.value(random.pick(classNames)),
    );
    const fits = (value) => this.offered(this.classOf[value]).length > 1;
    const count = this.constants.length > 0 && this.constants.every(fits) ? random.below(3) : 0;
    this.expressions = random.times(count, () => this.value("gpr"));
    /** The physical register that is live, if any. */
    this.held = undefined;
  }

  value(className) {
    const value = this.builder.value(className);
    this.classOf[value] = className;
    return value;
  }

  readable() {
    return this.random.pick(
      this.random.chance(20) && this.constants.length > 0 ? this.constants : this.variables,
    );
  }

  /** Operands for `hash`, or for an instruction with exactly so many inputs and results. */
  operands(shape) {
    return randomOperands(this, shape);
  }

  emitInstruction() {
    const { random, builder, options } = this;
    const kind = options.plain ? random.between(10, 99) : random.below(100);
    if (kind < 10) {
      const { operands, facts } = this.operands({
        inputs: 1,
        results: 1,
        isCall: true,
        isExact: true,
      });
      builder.emit("call", [...operands, literal("mix")], facts);
    } else if (kind < 30) {
      const place = () =>
        options.plain ? {} : { place: random.pick(["register", "register", "any"]) };
      const operands = [def(random.pick(this.variables), place()), use(this.readable(), place())];
      const [{ value: target }, { value: source }] = operands;
      const hasLowByte = (register) => this.machine.views?.low8.names[register];
      const narrows =
        !options.plain && kind < 18 && this.offered(this.classOf[source]).every(hasLowByte);
      if (narrows) operands[1].view = "low8";
      builder.emit("copy", operands, { copy: true });
      if (narrows) builder.emit("and", [modify(target, { place: "any" }), literal(0xff)]);
      else this.settleUpperBytes(target, this.classOf[source]);
    } else if (kind < 36 && !options.plain && this.offered("gpr").length > 1) {
      this.emitPhysicalRange();
    } else {
      this.emitHash();
    }
  }

  /** A copy to a wider value leaves the extra bytes unspecified, so no run may depend on them. */
  settleUpperBytes(target, ...sourceClasses) {
    const sizeOf = (name) => Math.min(this.machine.classes[name].size, 8);
    if (sourceClasses.every((name) => sizeOf(name) >= sizeOf(this.classOf[target]))) return;
    this.builder.emit("and", [modify(target, { place: "any" }), literal(0xffffffff)]);
  }

  emitHash() {
    const { random } = this;
    const results = random.below(3);
    const inputs = random.below(this.options.plain ? 5 : 7);
    const { operands, facts } = this.operands({ inputs, results });
    this.builder.emit(results === 0 ? "print" : "hash", operands, facts);
  }

  emitPhysicalRange() {
    const { random, builder } = this;
    const register = random.pick(this.offered("gpr"));
    const anywhere = { place: "any" };
    const source = this.readable();
    builder.emit("copy", [def(register), use(source, anywhere)], { copy: true });
    this.held = register;
    random.times(random.below(3), () => this.emitHash());
    this.held = undefined;
    const target = random.pick(this.variables);
    builder.emit("copy", [def(target, anywhere), use(register)], { copy: true });
    this.settleUpperBytes(target, this.classOf[source], "gpr");
  }

  /** Each block has one argument list for all of a terminator's edges that can hold no code. */
  edge(target, kind = "normal", forbidden = []) {
    const { random } = this;
    const passed = this.parameters[target].map((parameter) => {
      const alike = [...this.variables, ...this.constants].filter(
        (value) => this.classOf[value] === this.classOf[parameter] && !forbidden.includes(value),
      );
      return alike.length > 0 ? random.pick(alike) : undefined;
    });
    return passed.includes(undefined) ? undefined : { target, arguments: passed, kind };
  }

  emitTerminator(targets) {
    const { random, builder, options } = this;
    const weighted = random.chance(50);
    const weigh = (edges) =>
      edges.map((edge) => (weighted ? { ...edge, weight: random.pick([0, 1, 5, 100]) } : edge));
    const normal = (count) => random.times(count, () => this.edge(random.pick(targets)));
    const kind = random.below(options.plain ? 60 : 100);
    if (kind < 20) return builder.end("jump", [], normal(1));
    if (kind < 75) {
      const results = kind < 60 ? 0 : 1;
      const { operands, facts } = this.operands({ inputs: 1, results, isExact: true });
      const selector = this.selector(operands[0]);
      return builder.end(
        results ? "loop" : "switch",
        [selector, ...operands.slice(1)],
        weigh(normal(random.between(2, 3))),
        facts,
      );
    }
    if (kind < 88) {
      const { operands, facts } = this.operands({
        inputs: 1,
        results: 1,
        isCall: true,
        isExact: true,
      });
      const handler = this.edge(random.pick(targets), "exception", [operands[1].value]);
      const pad = handler && random.chance(40) ? builder.block() : undefined;
      const thrown = pad ? { target: pad, kind: "exception" } : handler;
      const edges = handler ? random.shuffled([...normal(1), thrown]) : normal(1);
      builder.end("call", [...operands, literal(handler ? "risky" : "mix")], weigh(edges), facts);
      return pad && this.emitLandingPad(pad, operands[1].fixed, handler);
    }
    const { operands, facts } = this.operands({ inputs: 1, results: 0 });
    const indirect = random
      .shuffled(targets)
      .slice(0, 3)
      .map((target) => this.edge(target, "indirect"));
    return builder.end(
      "switch",
      [this.selector(operands[0])],
      weigh([...indirect, ...normal(random.below(2))]),
      facts,
    );
  }

  /** The unwinder passes something in a register that calls clobber: the result's, if that is one. */
  emitLandingPad(pad, resultRegister, handler) {
    const { builder, machine } = this;
    const isClobbered = (each) => each && !machine.calleeSaved.includes(each);
    const register = [resultRegister, ...this.offered("gpr")].find(isClobbered);
    builder.begin(pad);
    if (register) builder.emit("hash", [def(this.value("gpr"), { place: "any" }), use(register)]);
    builder.end("jump", [], [{ ...handler, kind: "normal" }]);
  }

  /** The same operand on a new value that is small enough to pick among the edges. */
  selector(operand) {
    const small = this.value(this.classOf[operand.value]);
    this.builder.emit("and", [def(small), use(operand.value), literal(3)]);
    return { ...operand, value: small };
  }

  emitEntry(first) {
    const { random, builder, options } = this;
    const given = this.variables.slice(0, 3);
    this.argumentCount = given.length;
    for (const value of this.constants) {
      builder.emit("const", [def(value, { early: random.chance(20) }), literal(value + 100)], {
        cheap: true,
      });
    }
    for (const value of this.variables.slice(3)) {
      if (!options.undefinedReads || random.chance(70))
        builder.emit("hash", [def(value), literal(value)]);
    }
    for (const value of this.expressions) {
      const inputs = random.times(2, () => use(random.pick(this.constants)));
      builder.emit("sub", [def(value), ...inputs], { cheap: true });
    }
    this.constants.push(...this.expressions);
    builder.emit("store", [literal(0), literal(40)]);
    builder.end("jump", [], [this.edge(first)]);
  }

  /** A countdown in memory ends the run, so that it takes no register from the rest. */
  emitCountdown(body, exit) {
    const { builder } = this;
    const left = this.value("gpr");
    builder.emit("load", [def(left), literal(0)]);
    builder.emit("sub", [modify(left), literal(1)]);
    builder.emit("store", [literal(0), use(left)]);
    builder.emit("gt", [modify(left), literal(0)]);
    builder.end("branch", [use(left)], [body, exit]);
  }

  /** Jumps back once to just after the `setjmp`, having changed some values in between. */
  emitSecondReturn(rest) {
    const { random, builder } = this;
    const again = this.value("gpr");
    const firstTime = builder.block();
    builder.emit("setjmp", [def(again)], { call: true, returnsTwice: true });
    builder.end("branch", [use(again)], [rest, firstTime]);
    builder.begin(firstTime);
    random.times(random.below(6), () => this.emitInstruction());
    builder.emit("call", [literal("leap"), literal(0)], { call: true });
    builder.end("return");
    builder.begin(rest);
  }

  generate() {
    const { random, builder, options } = this;
    const entry = builder.block(this.variables.slice(0, 3));
    const exit = builder.block();
    this.parameters = [];
    const targets = random.times(random.between(1, options.blocks ?? 8), () => {
      const parameters = random.chance(40) ? random.some(this.variables, 5) : [];
      const block = builder.block(parameters);
      this.parameters[block] = parameters;
      return block;
    });
    builder.begin(entry);
    this.emitEntry(targets[0]);
    for (const block of random.shuffled(targets)) {
      builder.begin(block);
      // Blocks without a countdown only go forward, so every cycle has one.
      const later = targets.filter((target) => target > block);
      const countsDown = later.length === 0 || random.chance(60);
      if (countsDown) {
        const body = builder.block();
        this.emitCountdown(body, exit);
        builder.begin(body);
      }
      if (!options.plain && random.chance(5)) this.emitSecondReturn(builder.block());
      random.times(random.below(7), () => this.emitInstruction());
      this.emitTerminator(countsDown ? targets : later);
    }
    builder.begin(exit);
    for (const value of random.some(this.variables, 20)) builder.emit("print", [use(value)]);
    builder.end("return");
    return {
      fn: builder.build(),
      args: random.times(this.argumentCount, () => random.below(1000)),
    };
  }
}

/** With `plain` there are no constraints, and with `undefinedReads` it must not be run. */
export function randomFunction(random, machine, options = {}) {
  return new Generator(random, machine, options).generate();
}
