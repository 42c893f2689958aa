// The operations that only compute. Inputs are the literals and the operands that are read, in
// order; the results go to the operands that are written, cut to their size.

type Operation = (inputs: readonly bigint[], resultCount: number) => bigint[];

export class OperationError extends Error {}

export function expectInputs(inputs: readonly bigint[], count: number): void {
  if (inputs.length !== count) {
    throw new OperationError(`it takes ${count} inputs, not ${inputs.length}`);
  }
}

function taking(count: number, compute: (...inputs: bigint[]) => bigint | boolean): Operation {
  return (inputs) => {
    expectInputs(inputs, count);
    return [BigInt(compute(...inputs))];
  };
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new OperationError("division by zero");
  return value;
}

/** Every result depends on every input and its position, so that any mix-up shows. */
function hash(inputs: readonly bigint[], resultCount: number): bigint[] {
  let state = 0x2545f4914f6cdd1dn;
  const stir = (input: bigint): bigint => {
    state = BigInt.asUintN(64, (state ^ input) * 0x9e3779b97f4a7c15n + 1n);
    return (state ^= state >> 31n);
  };
  inputs.forEach(stir);
  return Array.from({ length: resultCount }, () => stir(0n));
}

/** A value in several registers is one input or result for each part. */
function passOn(inputs: readonly bigint[], resultCount: number): bigint[] {
  expectInputs(inputs, Math.max(resultCount, 1));
  return [...inputs];
}

export const OPERATIONS = new Map<string, Operation>([
  ["nop", () => []],
  ["const", passOn],
  ["copy", passOn],
  ["neg", taking(1, (a) => -a)],
  ["not", taking(1, (a) => ~a)],
  ["add", taking(2, (a, b) => a + b)],
  ["sub", taking(2, (a, b) => a - b)],
  ["mul", taking(2, (a, b) => a * b)],
  ["div", taking(2, (a, b) => a / divisor(b))],
  ["rem", taking(2, (a, b) => a % divisor(b))],
  ["and", taking(2, (a, b) => a & b)],
  ["or", taking(2, (a, b) => a | b)],
  ["xor", taking(2, (a, b) => a ^ b)],
  ["shl", taking(2, (a, b) => a << (b & 63n))],
  ["shr", taking(2, (a, b) => a >> (b & 63n))],
  ["eq", taking(2, (a, b) => a === b)],
  ["ne", taking(2, (a, b) => a !== b)],
  ["lt", taking(2, (a, b) => a < b)],
  ["le", taking(2, (a, b) => a <= b)],
  ["gt", taking(2, (a, b) => a > b)],
  ["ge", taking(2, (a, b) => a >= b)],
  ["select", taking(3, (condition, a, b) => (condition !== 0n ? a : b))],
  ["hash", hash],
]);
