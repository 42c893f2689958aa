// Runs unchanged in Node, in a page and in a worker, on whichever copy of the library it is given.

import { SHAPES } from "./shapes.js";

const SMALL = 120;
const LARGE = 100_000;

async function digest(text) {
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(hash)).join(".");
}

function errorOf(action) {
  try {
    return void action();
  } catch ({ name, code, message }) {
    return { name, code, message };
  }
}

/** Allocates every shape with every allocator, and one large function with the default. */
export async function runEverything(api, { printIr }) {
  const cases = Object.keys(SHAPES).flatMap((shape) =>
    api.listAllocators().map(({ name }) => [shape, SMALL, name]),
  );
  const results = {};
  const backends = new Set();
  for (const [shape, size, allocator] of [...cases, ["typical", LARGE, "tree"]]) {
    const { fn, machine } = SHAPES[shape](api, size);
    let assignment;
    const refusal = errorOf(() => (assignment = api.allocate(fn, machine, { allocator })));
    if (assignment) backends.add(assignment.backend);
    results[`${shape} ${size} ${allocator}`] = refusal ?? {
      ...assignment.statistics,
      code: await digest(printIr([{ fn, assignment }])),
    };
  }
  const { fn, machine } = SHAPES.typical(api, SMALL);
  const wasmError = errorOf(() => api.allocate(fn, machine, { backend: "wasm" }));
  return { results, backends: [...backends], wasmError };
}
