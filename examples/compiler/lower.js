// Instruction selection: from a syntax tree to x86-64 instructions on values. A variable is one
// value, assigned as often as the source says. There is no SSA form to build and no edge to split.

import { def, FunctionBuilder, literal, use, x86_64 } from "treealloc";

const ARITHMETIC = { "+": "add", "-": "sub", "*": "imul" };
const CONDITIONS = { "==": "e", "!=": "ne", "<": "l", "<=": "le", ">": "g", ">=": "ge" };
const ZERO = { kind: "number", value: 0n };

function argumentRegister(index) {
  if (index < x86_64.argumentRegisters.length) return x86_64.argumentRegisters[index];
  throw new SyntaxError("a function takes at most six arguments");
}

export function lower({ name, parameters, body }) {
  const builder = new FunctionBuilder(name);
  const variables = new Map();

  function assign(variable, source) {
    if (!variables.has(variable)) variables.set(variable, builder.value("gpr", variable));
    builder.emit("mov", [def(variables.get(variable)), use(source)], { copy: true });
  }

  function binary(operator, result, left, right) {
    const registerOrSlot = use(right, { place: "any" });
    if (operator in ARITHMETIC) {
      builder.emit(ARITHMETIC[operator], [def(result, { tiedTo: 1 }), use(left), registerOrSlot]);
    } else if (operator in CONDITIONS) {
      builder.emit("compare", [
        def(result),
        use(left),
        registerOrSlot,
        literal(CONDITIONS[operator]),
      ]);
    } else {
      const unused = builder.value();
      const [quotient, remainder] = operator === "/" ? [result, unused] : [unused, result];
      // cqo writes rdx before idiv reads the divisor, so that result is early.
      const results = [
        def(quotient, { fixed: "rax" }),
        def(remainder, { fixed: "rdx", early: true }),
      ];
      builder.emit("idiv", [...results, use(left, { fixed: "rax" }), registerOrSlot]);
    }
  }

  function expression(node) {
    if (node.kind === "variable") {
      if (!variables.has(node.name)) throw new SyntaxError(`${node.name} is never assigned`);
      return variables.get(node.name);
    }
    const result = builder.value();
    if (node.kind === "number") {
      builder.emit("constant", [def(result), literal(node.value)], { cheap: true });
    } else if (node.kind === "binary") {
      binary(node.operator, result, expression(node.left), expression(node.right));
    } else {
      const inputs = node.inputs.map((input, index) =>
        use(expression(input), { fixed: argumentRegister(index) }),
      );
      const operands = [def(result, { fixed: "rax" }), literal(node.name), ...inputs];
      builder.emit("call", operands, { call: true });
    }
    return result;
  }

  function fill(block, statements, next) {
    builder.begin(block);
    statements.forEach(statement);
    builder.end("jump", [], [next]);
  }

  function leave(node) {
    builder.end("return", [use(expression(node), { fixed: "rax" })]);
  }

  function statement(node) {
    if (node.kind === "evaluate") {
      expression(node.value);
    } else if (node.kind === "assign") {
      assign(node.name, expression(node.value));
    } else if (node.kind === "return") {
      leave(node.value);
      builder.begin(builder.block());
    } else if (node.kind === "if") {
      const [then, otherwise, join] = [builder.block(), builder.block(), builder.block()];
      builder.end("branch", [use(expression(node.condition))], [then, otherwise]);
      fill(then, node.body, join);
      fill(otherwise, node.otherwise, join);
      builder.begin(join);
    } else {
      const [head, loop, exit] = [builder.block(), builder.block(), builder.block()];
      builder.end("jump", [], [head]);
      builder.begin(head);
      builder.end("branch", [use(expression(node.condition))], [loop, exit]);
      fill(loop, node.body, head);
      builder.begin(exit);
    }
  }

  builder.begin(builder.block());
  parameters.forEach((parameter, index) => assign(parameter, argumentRegister(index)));
  body.forEach(statement);
  leave(ZERO);
  return builder.build();
}
