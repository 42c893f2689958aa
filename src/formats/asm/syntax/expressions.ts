// Constant expressions, with the GNU assembler's precedence: `|` binds more tightly than `+`.

export const INTEGER = /^(?:0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)$/i;

const TOKEN = /[\w.$]+|<<|>>|\S/g;
/** Longer ones are left unknown, which also bounds the recursion. */
const MOST_TOKENS = 256;

type Operator = (left: bigint, right: bigint) => bigint | undefined;

const isCount = (count: bigint): boolean => count >= 0n && count < 64n;

/** From the loosest to the tightest. */
const LEVELS: readonly ReadonlyMap<string, Operator>[] = [
  new Map<string, Operator>([
    ["+", (a, b) => a + b],
    ["-", (a, b) => a - b],
  ]),
  new Map<string, Operator>([
    ["|", (a, b) => a | b],
    ["&", (a, b) => a & b],
    ["^", (a, b) => a ^ b],
  ]),
  new Map<string, Operator>([
    ["*", (a, b) => a * b],
    ["/", (a, b) => (b === 0n ? undefined : a / b)],
    ["<<", (a, b) => (isCount(b) ? a << b : undefined)],
    [">>", (a, b) => (isCount(b) ? BigInt.asUintN(64, a) >> b : undefined)],
  ]),
];

/** The value of an expression of integers and constants. Anything else has none. */
export function evaluate(text: string, constants: ReadonlyMap<string, bigint>): bigint | undefined {
  if (/^-?[1-9]\d{0,15}$/.test(text)) return BigInt(text);
  const tokens: readonly string[] = text.match(TOKEN) ?? [];
  if (tokens.length > MOST_TOKENS) return undefined;
  let next = 0;

  function primary(): bigint | undefined {
    const token = tokens[next++] ?? "";
    if (token === "(") {
      const inner = binary(0);
      return tokens[next++] === ")" ? inner : undefined;
    }
    if (token === "-" || token === "+" || token === "~") {
      const value = primary();
      return value === undefined || token === "+" ? value : token === "-" ? -value : ~value;
    }
    return INTEGER.test(token) ? BigInt(token.replace(/^0(?=\d)/, "0o")) : constants.get(token);
  }

  function binary(level: number): bigint | undefined {
    if (level === LEVELS.length) return primary();
    let left = binary(level + 1);
    for (let apply; left !== undefined && (apply = LEVELS[level].get(tokens[next]));) {
      next++;
      const right = binary(level + 1);
      left = right === undefined ? undefined : apply(BigInt.asIntN(64, left), right);
    }
    return left;
  }

  const value = binary(0);
  return value === undefined || next !== tokens.length ? undefined : BigInt.asIntN(64, value);
}
