// Random programs as a simple front end has them: variables, assignments, ifs, loops and calls.

import { def, FunctionBuilder, literal, use } from "../../src";

const DEEPEST = 3;

export function structuredFunction(random, { variables: count = 16, statements = 60 } = {}) {
  const builder = new FunctionBuilder("structured");
  const variables = random.times(count, () => builder.value());
  const any = () => random.pick(variables);
  let left = statements;

  function assign() {
    const kind = random.below(20);
    if (kind < 2) builder.emit("copy", [def(any()), use(any())], { copy: true });
    else if (kind < 3) builder.emit("hash", [def(any()), use(any())], { call: true });
    else if (kind < 5) builder.emit("print", [use(any())]);
    else builder.emit("add", [def(any()), use(any()), use(any())]);
  }

  function branch(depth) {
    const [yes, no, join] = random.times(3, () => builder.block());
    builder.end("branch", [use(any())], [yes, no]);
    for (const arm of [yes, no]) {
      builder.begin(arm);
      sequence(depth + 1);
      builder.end("jump", [], [join]);
    }
    builder.begin(join);
  }

  function loop(depth) {
    const [body, exit] = random.times(2, () => builder.block());
    const trips = builder.value();
    builder.emit("const", [def(trips), literal(3)]);
    builder.end("jump", [], [body]);
    builder.begin(body);
    sequence(depth + 1);
    builder.emit("sub", [def(trips), use(trips), literal(1)]);
    builder.end("branch", [use(trips)], [body, exit]);
    builder.begin(exit);
  }

  function sequence(depth) {
    for (let rest = depth === 0 ? Infinity : random.between(2, 8); rest > 0 && left > 0; rest--) {
      left--;
      const kind = depth < DEEPEST ? random.below(10) : 2;
      (kind === 0 ? branch : kind === 1 ? loop : assign)(depth);
    }
  }

  builder.begin(builder.block());
  variables.forEach((value, index) => builder.emit("hash", [def(value), literal(index)]));
  sequence(0);
  builder.end(
    "return",
    random.some(variables, 3).map((value) => use(value)),
  );
  return builder.build();
}
