// Operands around a hidden solution: each gets a register or a slot first, and then only
// constraints which that choice meets. `generator` is that of random-function.js.

import { def, modify, use } from "../../src";

class Solution {
  constructor(generator, isCall) {
    const { random, machine, held } = generator;
    Object.assign(this, { generator, random, machine });
    const others = machine.registers.filter((name) => name !== held);
    if (isCall) this.clobbers = others.filter((name) => !machine.calleeSaved.includes(name));
    else this.clobbers = this.fancy(15) ? random.some(others, 4) : [];
    /** What each register holds while inputs are read, and those that are taken afterwards. */
    this.before = new Map([[held, "taken"]]);
    this.after = new Set([held]);
    this.operands = [];
    /** By operand. One in a slot has none. */
    this.registers = [];
  }

  fancy(percent) {
    return !this.generator.options.plain && this.random.chance(percent);
  }

  add(operand, register) {
    this.registers[this.operands.push(operand) - 1] = register;
  }

  isOnOffer(value, register) {
    return this.generator.offered(this.generator.classOf[value]).includes(register);
  }

  /** The registers to which a value can be fixed: those that `gpr` has, unless it is wider. */
  reachable(value) {
    const { classes, reserved = [] } = this.machine;
    const own = classes[this.generator.classOf[value]];
    const { registers } = own.size <= classes.gpr.size ? classes.gpr : own;
    return registers.filter((each) => !reserved.includes(each));
  }

  choices(value) {
    const anyAtAll = this.fancy(10);
    return this.random.shuffled(
      this.reachable(value).filter((each) => anyAtAll || this.isOnOffer(value, each)),
    );
  }

  /** Constraints that `register` meets. */
  constrain(value, register) {
    const { random, machine } = this;
    if (!this.isOnOffer(value, register)) return { fixed: register };
    if (this.fancy(15)) return { place: "any" };
    if (!this.fancy(35)) return {};
    if (random.chance(50)) return { fixed: register };
    const names = Object.keys(machine.classes);
    return {
      class: random.pick(
        names.filter((name) => machine.classes[name].registers.includes(register)),
      ),
    };
  }

  viewOf(register, percent) {
    return this.machine.views.low8.names[register] && this.fancy(percent) ? "low8" : undefined;
  }

  addInput(value, isWritten) {
    const { before, clobbers } = this;
    const late = this.fancy(15);
    const register = this.choices(value).find(
      (each) => (before.get(each) ?? value) === value && !(late && clobbers.includes(each)),
    );
    if (register && !this.fancy(8)) {
      before.set(register, value);
      if (late) this.after.add(register);
      const view = this.viewOf(register, 8);
      this.add(use(value, { late, view, ...this.constrain(value, register) }), register);
    } else if (!this.generator.options.plain) {
      const place = (late && isWritten) || this.random.chance(50) ? "any" : "stack";
      this.add(use(value, { place, late }));
    }
  }

  /** One fixed half is enough to take a tie outside the classes of both. */
  addTiedResult(value, tiedTo, early) {
    const { random, operands, registers } = this;
    const [input, register] = [operands[tiedTo], registers[tiedTo]];
    const isAlone = registers.filter((each) => each === register).length === 1;
    const options = input.fixed && random.chance(50) ? {} : this.constrain(value, register);
    if (options.fixed && random.chance(50)) input.fixed = undefined;
    this.after.add(register);
    this.add(def(value, { tiedTo, early: early && isAlone, ...options }), register);
  }

  addResult(value, mayModify) {
    const { random, before, after, operands } = this;
    const tiedTo = this.registers.findIndex(
      (each, index) =>
        operands[index].role === "use" && this.reachable(value).includes(each) && !after.has(each),
    );
    const modifies = mayModify && this.fancy(20);
    const early = this.fancy(15);
    const register = this.choices(value).find(
      (each) => !after.has(each) && !((early || modifies) && before.has(each)),
    );
    if (tiedTo >= 0 && this.fancy(30)) {
      this.addTiedResult(value, tiedTo, early);
    } else if (register && !this.fancy(8)) {
      after.add(register);
      if (early || modifies) before.set(register, "taken");
      const view = modifies ? this.viewOf(register, 40) : undefined;
      const make = modifies && !(view && random.chance(50)) ? modify : def;
      this.add(make(value, { early, view, ...this.constrain(value, register) }), register);
    } else if (!this.generator.options.plain) {
      const isRead = operands.some((each) => each.value === value && each.place === "stack");
      const place = (early && isRead) || random.chance(50) ? "any" : "stack";
      this.add((modifies ? modify : def)(value, { place, early }));
    }
  }
}

/** With `isExact`, no result is an input as well. */
export function randomOperands(generator, { inputs, results, isCall = false, isExact = false }) {
  const { random, variables } = generator;
  const solution = new Solution(generator, isCall);
  const { operands, registers, clobbers } = solution;
  const written = random.shuffled(variables).slice(0, results);
  const repeats = solution.fancy(30) ? 80 : 25;
  for (let count = 0; count < inputs; count++) {
    let value = count > 0 && random.chance(repeats) ? operands[0].value : generator.readable();
    if (count === 0 && results > 0 && solution.fancy(30)) value = written[0];
    solution.addInput(value, written.includes(value));
  }
  for (const value of written) solution.addResult(value, !isExact);

  const inSlots = operands.filter((_, index) => !registers[index]);
  const folds = solution.fancy(50) && inSlots.length < 2 && inSlots[0]?.place !== "stack";
  const commutes =
    operands.length === 3 &&
    operands[2].tiedTo !== undefined &&
    operands.slice(0, 2).every(({ role }) => role === "use");
  if (commutes) {
    const result = operands.pop();
    operands.unshift({ ...result, tiedTo: result.tiedTo + 1 });
  }
  return { operands, facts: { folds, commutes, ...(isCall ? { call: true } : { clobbers }) } };
}
