// Random functions that mostly pass a few variables round, by copies, ties and block arguments.

import { def, FunctionBuilder, literal, modify, use } from "../../src";

export function shufflingMachine(random) {
  const registers = random.times(random.between(3, 7), (index) => `r${index}`);
  return {
    name: "shuffling",
    registers,
    classes: {
      gpr: { registers, size: 8, swappable: random.chance(50) },
      half: { registers, size: 4 },
      low: { registers: registers.slice(0, 2), size: 8 },
      high: { registers: registers.slice(-2), size: 8 },
    },
    calleeSaved: random.some(registers, 3),
  };
}

/** Each block spends one unit of fuel, so every run ends. No run depends on unspecified bytes. */
export function shufflingFunction(random) {
  const builder = new FunctionBuilder("shuffling");
  const classes = random.chance(50) ? ["gpr"] : ["gpr", "gpr", "gpr", "half", "low", "high"];
  const classOf = random.times(random.between(2, 10), () => random.pick(classes));
  const variables = classOf.map((name) => builder.value(name));
  const constants = random.times(2, () => builder.value(classOf.at(classOf.push("gpr") - 1)));
  const fuel = builder.value("gpr");
  const readable = [...variables, ...constants];
  const isHalf = (value) => classOf[value] === "half";
  const place = () => random.pick(["register", "any"]);

  function emitCopy(to, from) {
    const folds = random.chance(30);
    const operands = [def(to, { place: place() }), use(from, { place: place() })];
    builder.emit("copy", operands, { copy: true, vanishes: random.chance(50), folds });
    if (isHalf(from) && !isHalf(to)) builder.emit("and", [modify(to), literal(0xffffffff)]);
  }

  function emitAny() {
    const result = random.pick(variables);
    const input = () => random.pick(readable.filter((each) => classOf[each] === classOf[result]));
    const kind = random.below(10);
    if (kind < 6) emitCopy(result, random.pick(readable));
    else if (kind < 7)
      builder.emit("hash", [def(result), use(input())], { call: random.chance(30) });
    else if (kind < 8) builder.emit("print", [use(input(), { place: place() })]);
    else {
      const operands = [def(result, { tiedTo: 1 }), use(input()), use(input())];
      builder.emit("add", operands, { commutes: random.chance(50) });
    }
  }

  const entry = builder.block();
  const parameters = random.times(random.between(2, 7), () => random.some(variables, 4));
  const blocks = parameters.map((each) => builder.block(each));
  const exit = builder.block();
  const edgeTo = (index) => ({
    target: blocks[index],
    arguments: parameters[index].map((parameter) =>
      random.chance(50)
        ? parameter
        : random.pick(readable.filter((each) => isHalf(each) === isHalf(parameter))),
    ),
  });

  builder.begin(entry);
  builder.emit("const", [def(fuel), literal(12)]);
  for (const value of readable) {
    const cheap = constants.includes(value) || random.chance(30);
    builder.emit("const", [def(value), literal((1n << 40n) + BigInt(value))], { cheap });
  }
  builder.end("jump", [], [edgeTo(0)]);
  blocks.forEach((block) => {
    const choosing = builder.block();
    builder.begin(block);
    random.times(random.below(7), emitAny);
    builder.end("loop", [modify(fuel)], [choosing, exit]);
    builder.begin(choosing);
    const bit = builder.value("gpr");
    builder.emit("and", [def(bit), use(fuel), literal(random.between(1, 3))]);
    const edges = random.times(2, () => edgeTo(random.below(blocks.length)));
    builder.end("branch", [use(bit)], edges);
  });
  builder.begin(exit);
  for (const value of random.some(readable, 3)) builder.emit("print", [use(value)]);
  builder.end("return", []);
  return builder.build();
}
