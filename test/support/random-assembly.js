// Random assembly functions of two arguments. Each piece is its text and a closure that does the
// same to a map of unsigned BigInts, so the expected result owes nothing to the library.

const SUFFIX = { 8: "b", 16: "w", 32: "l", 64: "q" };
const CONDITIONS = {
  e: (a, b) => a === b,
  ne: (a, b) => a !== b,
  b: (a, b) => a < b,
  ae: (a, b) => a >= b,
  a: (a, b) => a > b,
  l: (a, b, bits) => BigInt.asIntN(bits, a) < BigInt.asIntN(bits, b),
  ge: (a, b, bits) => BigInt.asIntN(bits, a) >= BigInt.asIntN(bits, b),
};
const BINARY = {
  mov: (_, b) => b,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};
const SHIFTS = {
  shl: (a, count) => a << count,
  shr: (a, count) => a >> count,
  sar: (a, count, bits) => BigInt.asIntN(bits, a) >> count,
};

const piece = (lines, run) => ({ lines, run });
const sequence = (pieces) =>
  piece(
    pieces.flatMap(({ lines }) => lines),
    (state) => pieces.forEach(({ run }) => run(state)),
  );
const read = (state, name, bits) =>
  BigInt.asUintN(bits, name.startsWith("$") ? BigInt(name.slice(1)) : state[name]);

function write(state, name, bits, value) {
  const kept = bits < 32 ? (state[name] >> BigInt(bits)) << BigInt(bits) : 0n;
  state[name] = kept | BigInt.asUintN(bits, value);
}

class Generator {
  constructor(random, name, bits) {
    Object.assign(this, { random, name, bits, w: SUFFIX[bits], r: bits === 64 ? "%r" : "%e" });
    this.variables = random.times(random.between(2, 18), (index) => `v${index}`);
    this.constants = random.times(3, (index) => `k${index}`);
    this.floats = random.times(random.pick([1, 3, 18]), (index) => `f${index}`);
    this.labels = 0;
  }

  label() {
    return `.L${this.name}_${this.labels++}`;
  }
  variable() {
    return this.random.pick(this.variables);
  }
  input() {
    return this.random.chance(15) ? this.random.pick(this.constants) : this.variable();
  }
  source() {
    return this.random.chance(20) ? `$${this.random.between(-100, 100)}` : this.input();
  }
  width(least = 8) {
    return this.random.pick([8, 16, 32, this.bits, this.bits].filter((bits) => bits >= least));
  }

  arithmetic() {
    const [stem, compute] = this.random.pick(Object.entries(BINARY));
    const [bits, from, to] = [this.width(), this.source(), this.variable()];
    return piece([`${stem}${SUFFIX[bits]} ${from}, ${to}`], (s) =>
      write(s, to, bits, compute(read(s, to, bits), read(s, from, bits))),
    );
  }

  /** These leave the flags alone. */
  move() {
    const { random, bits, w } = this;
    const [a, b, to, other] = [this.input(), this.input(), this.variable(), this.variable()];
    const narrow = random.pick([8, 16]);
    return random.pick([
      piece([`mov${w} ${a}, ${to}`], (s) => (s[to] = s[a])),
      piece([`xchg${w} ${other}, ${to}`], (s) => ([s[to], s[other]] = [s[other], s[to]])),
      piece([`lea${w} 9(${a},${b},4), ${to}`], (s) => write(s, to, bits, 9n + s[a] + 4n * s[b])),
      piece([`movz${SUFFIX[narrow]}l ${a}, ${to}`], (s) => (s[to] = read(s, a, narrow))),
      piece([`movs${SUFFIX[narrow]}${w} ${a}, ${to}`], (s) =>
        write(s, to, bits, BigInt.asIntN(narrow, s[a])),
      ),
      piece([`not${w} ${to}`], (s) => write(s, to, bits, ~s[to])),
    ]);
  }

  shift() {
    const [stem, compute] = this.random.pick(Object.entries(SHIFTS));
    const [bits, count, to] = [this.width(32), this.input(), this.variable()];
    return piece([`${stem}${SUFFIX[bits]} ${count}, ${to}`], (s) =>
      write(s, to, bits, compute(read(s, to, bits), s[count] % BigInt(bits), bits)),
    );
  }

  multiply() {
    const { bits, w, r } = this;
    const [a, b, to] = [this.input(), this.input(), this.variable()];
    const load = `mov${w} ${a}, ${r}ax`;
    const take = [`xor${w} ${r}dx, ${r}ax`, `mov${w} ${r}ax, ${to}`];
    return this.random.pick([
      piece([`imul${w} ${a}, ${to}`], (s) => write(s, to, bits, s[a] * s[to])),
      piece([`imul${w} $-7, ${a}, ${to}`], (s) => write(s, to, bits, s[a] * -7n)),
      piece([load, `mul${w} ${b}`, ...take], (s) =>
        write(s, to, bits, ((s[a] * s[b]) >> BigInt(bits)) ^ (s[a] * s[b])),
      ),
      piece(
        [
          `mov${w} ${b}, divisor`,
          `or${w} $1, divisor`,
          load,
          "xorl %edx, %edx",
          `div${w} divisor`,
          ...take,
        ],
        (s) => (s[to] = (s[a] / (s[b] | 1n)) ^ (s[a] % (s[b] | 1n))),
      ),
    ]);
  }

  /** Moves come between a comparison and its reader, so that inserted code lands there too. */
  comparison() {
    const [code, holds] = this.random.pick(Object.entries(CONDITIONS));
    const [bits, right, left] = [this.width(), this.source(), this.input()];
    const between = sequence(this.random.times(this.random.below(4), () => this.move()));
    const run = (s) => {
      const outcome = holds(read(s, left, bits), read(s, right, bits), bits);
      between.run(s);
      return outcome;
    };
    return { code, lines: [`cmp${SUFFIX[bits]} ${right}, ${left}`, ...between.lines], run };
  }

  conditional() {
    const { code, lines, run } = this.comparison();
    const [bits, from, to] = [this.width(16), this.input(), this.variable()];
    return this.random.pick([
      piece([...lines, `set${code} ${to}`], (s) => write(s, to, 8, BigInt(run(s)))),
      piece([...lines, `cmov${code}${SUFFIX[bits]} ${from}, ${to}`], (s) =>
        write(s, to, bits, s[run(s) ? from : to]),
      ),
    ]);
  }

  /** The floats hold small integers, so every result is exact. */
  float() {
    const { random, bits, w } = this;
    const [x, y, a, to] = [
      random.pick(this.floats),
      random.pick(this.floats),
      this.input(),
      this.variable(),
    ];
    return random.pick([
      piece([`movzbl ${a}, small`, `cvtsi2sdl small, ${x}`], (s) => (s[x] = read(s, a, 8))),
      piece([`movsd ${y}, ${x}`], (s) => (s[x] = s[y])),
      piece([`maxsd ${y}, ${x}`], (s) => (s[x] = s[x] > s[y] ? s[x] : s[y])),
      piece([`movapd ${y}, sum`, `addsd ${x}, sum`, `cvttsd2si${w} sum, ${to}`], (s) =>
        write(s, to, bits, s[x] + s[y]),
      ),
      piece([`ucomisd ${y}, ${x}`, `seta ${to}`], (s) => write(s, to, 8, BigInt(s[x] > s[y]))),
    ]);
  }

  call() {
    const { bits, w, r } = this;
    const [a, b, c, to] = [this.source(), this.source(), this.source(), this.variable()];
    const pass =
      bits === 64 ? [`movq ${b}, %rsi`, `movq ${a}, %rdi`] : [`pushl ${b}`, `pushl ${a}`];
    const callee = this.random.pick(["mix", "*callee"]);
    const clean = `add${w} $${bits === 64 ? 8 : 12}, ${r}sp`;
    return piece(
      [`push${w} ${c}`, ...pass, `call ${callee}`, clean, `mov${w} ${r}ax, ${to}`],
      (s) => write(s, to, bits, read(s, a, bits) + 3n * read(s, b, bits) + 5n * read(s, c, bits)),
    );
  }

  pushed(depth) {
    const [from, body, to] = [this.input(), this.body(depth), this.variable()];
    return piece([`push${this.w} ${from}`, ...body.lines, `pop${this.w} ${to}`], (s) => {
      const kept = s[from];
      body.run(s);
      s[to] = kept;
    });
  }

  branch(depth) {
    const { code, lines, run } = this.comparison();
    const [yes, no, taken, join] = [this.body(depth), this.body(depth), this.label(), this.label()];
    return piece(
      [
        ...lines,
        `j${code} ${taken}`,
        ...no.lines,
        `jmp ${join}`,
        `${taken}:`,
        ...yes.lines,
        `${join}:`,
      ],
      (s) => (run(s) ? yes : no).run(s),
    );
  }

  loop(depth) {
    const [trips, body, top] = [this.random.between(1, 5), this.body(depth), this.label()];
    return piece(
      [
        `movl $${trips}, trips${depth}`,
        `${top}:`,
        ...body.lines,
        `decl trips${depth}`,
        `jnz ${top}`,
      ],
      (s) => this.random.times(trips, () => body.run(s)),
    );
  }

  body(depth) {
    const { random } = this;
    const simple = [
      "arithmetic",
      "arithmetic",
      "move",
      "shift",
      "multiply",
      "conditional",
      "float",
      "call",
    ];
    const kinds = depth < 3 ? [...simple, "pushed", "branch", "loop"] : simple;
    const length = depth === 0 ? 12 : random.below(5);
    return sequence(random.times(length, () => this[random.pick(kinds)](depth + 1)));
  }

  start() {
    const { random, bits, w } = this;
    const places = bits === 64 ? ["%rdi", "%rsi"] : ["4(%esp)", "8(%esp)"];
    const integers = [...this.variables, ...this.constants].map((name, index) => {
      if (index < 2)
        return piece([`mov${w} ${places[index]}, ${name}`], (s) =>
          write(s, name, bits, s.args[index]),
        );
      const value = BigInt(random.below(2 ** 32) - 2 ** 31) << BigInt(random.pick([0, bits - 32]));
      return piece([`mov${w} $${value}, ${name}`], (s) => write(s, name, bits, value));
    });
    const floats = this.floats.map((name) =>
      piece([`pxor ${name}, ${name}`], (s) => (s[name] = 0n)),
    );
    const callee = piece([bits === 64 ? "leaq mix(%rip), callee" : "movl $mix, callee"], () => {});
    return sequence([...integers, ...floats, callee]);
  }

  /** Some variables are left out, so that there is dead code, and some are only read narrowly. */
  finish() {
    const { random, bits, w, r } = this;
    const folds = [...this.variables, ...this.floats]
      .filter(() => random.chance(80))
      .map((name) => {
        const fetch = name.startsWith("f") ? "cvttsd2sil" : random.pick([`mov${w}`, "movl"]);
        return piece(
          [`${fetch} ${name}, part`, `imul${w} $31, total`, `add${w} part, total`],
          (s) => write(s, "total", bits, s.total * 31n + read(s, name, fetch === "movq" ? 64 : 32)),
        );
      });
    const zero = piece(["xorl total, total"], (s) => (s.total = 0n));
    return sequence([zero, ...folds, piece([`mov${w} total, ${r}ax`, "ret"], () => {})]);
  }
}

/** Gives the text of a function for 32 or 64 `bits`, and some calls with their results. */
export function randomAssembly(random, name, bits) {
  const generator = new Generator(random, name, bits);
  const { lines, run } = sequence([generator.start(), generator.body(0), generator.finish()]);
  const calls = random.times(3, () => {
    const state = { args: random.times(2, () => BigInt(random.between(-1000, 1000))) };
    run(state);
    return { name, args: state.args, result: BigInt.asIntN(bits, state.total) };
  });
  return { text: `.globl ${name}\n${name}:\n${lines.join("\n")}\n`, calls };
}
