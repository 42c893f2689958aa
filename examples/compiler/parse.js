// A recursive-descent parser. Every value is a 64-bit integer.
//
//   program    = { "fn" name "(" names ")" block }
//   block      = "{" { statement } "}"
//   statement  = "while" expression block | "if" expression block [ "else" block ]
//              | "return" expression ";" | [ name "=" ] expression ";"
//   expression = numbers, names, calls and parentheses, joined by the operators below

const OPERATORS = [
  ["==", "!=", "<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
];

export function parse(source) {
  const tokens = source.replace(/#.*/g, "").match(/\w+|[=!<>]=|\S/g) ?? [];
  let position = 0;

  function accept(token) {
    if (tokens[position] !== token) return false;
    position++;
    return true;
  }

  function fail(wanted) {
    throw new SyntaxError(`expected ${wanted}, but found ${tokens[position] ?? "the end"}`);
  }

  function expect(token) {
    if (!accept(token)) fail(token);
  }

  function name() {
    return /^[a-z_]\w*$/i.test(tokens[position] ?? "") ? tokens[position++] : fail("a name");
  }

  function list(item) {
    const items = [];
    expect("(");
    while (!accept(")")) {
      if (items.length > 0) expect(",");
      items.push(item());
    }
    return items;
  }

  function primary() {
    if (/^\d+$/.test(tokens[position]))
      return { kind: "number", value: BigInt(tokens[position++]) };
    if (accept("(")) {
      const inner = expression();
      expect(")");
      return inner;
    }
    const word = name();
    if (tokens[position] !== "(") return { kind: "variable", name: word };
    return { kind: "call", name: word, inputs: list(expression) };
  }

  function expression(level = 0) {
    if (level === OPERATORS.length) return primary();
    let left = expression(level + 1);
    while (OPERATORS[level].includes(tokens[position])) {
      const operator = tokens[position++];
      left = { kind: "binary", operator, left, right: expression(level + 1) };
    }
    return left;
  }

  function simpleStatement() {
    if (accept("return")) return { kind: "return", value: expression() };
    if (tokens[position + 1] !== "=") return { kind: "evaluate", value: expression() };
    const target = name();
    expect("=");
    return { kind: "assign", name: target, value: expression() };
  }

  function statement() {
    if (accept("while")) return { kind: "while", condition: expression(), body: block() };
    if (accept("if")) {
      const [condition, body] = [expression(), block()];
      return { kind: "if", condition, body, otherwise: accept("else") ? block() : [] };
    }
    const result = simpleStatement();
    expect(";");
    return result;
  }

  function block() {
    const statements = [];
    expect("{");
    while (!accept("}")) statements.push(statement());
    return statements;
  }

  const functions = [];
  while (position < tokens.length) {
    expect("fn");
    functions.push({ name: name(), parameters: list(name), body: block() });
  }
  return functions;
}
