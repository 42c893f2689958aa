// One measurement for scale.js, in a fresh process. It prints JSON.

const [kind, ...args] = process.argv.slice(2);
const peakMegabytes = () => Math.round(process.resourceUsage().maxRSS / 1024);

function timed(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

async function shape(name, size, allocator) {
  const [api, { SHAPES }] = await Promise.all([
    import("../build/index.js"),
    import("../test/support/shapes.js"),
  ]);
  const { fn, machine } = SHAPES[name](api, Number(size));
  globalThis.gc();
  let allocation;
  const ms = timed(() => (allocation = api.allocate(fn, machine, { allocator })));
  const megabytes = peakMegabytes();
  return { ms, megabytes, checkMs: timed(() => api.check(fn, machine, allocation)) };
}

async function command(input, output, allocator) {
  process.argv = [
    process.argv[0],
    "treealloc",
    "alloc",
    input,
    "-o",
    output,
    "--allocator",
    allocator,
  ];
  await import("../build/cli.js");
  if (process.exitCode) throw new Error("the command failed");
  return { ms: performance.now(), megabytes: peakMegabytes() };
}

async function small() {
  const start = performance.now();
  const { allocate, check, x86_64 } = await import("../build/index.js");
  const importMs = performance.now() - start;
  const { typicalFunction } = await import("../build/benchmark.js");
  const fn = typicalFunction(50);
  const firstMs = timed(() => allocate(fn, x86_64));
  const calls = (count) => {
    const ms = timed(() => {
      for (let call = 0; call < count; call++) allocate(fn, x86_64);
    });
    globalThis.gc();
    return {
      ns: (1e6 * ms) / count / fn.instructionCount,
      megabytes: Math.round(process.memoryUsage().rss / 2 ** 20),
    };
  };
  const [early, late] = [calls(100_000), calls(900_000)];
  const { warmMs } = await import("./timing.js");
  const large = typicalFunction(100_000);
  const largeNs = (1e6 * warmMs(() => allocate(large, x86_64))) / large.instructionCount;
  const allocation = allocate(large, x86_64);
  const checkMs = timed(() => check(large, x86_64, allocation));
  return {
    importMs,
    firstMs,
    smallNs: late.ns,
    largeNs,
    earlyMegabytes: early.megabytes,
    lateMegabytes: late.megabytes,
    checkMs,
  };
}

console.log(JSON.stringify(await { shape, command, small }[kind](...args)));
