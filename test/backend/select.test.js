import { afterEach, expect, test, vi } from "vitest";

/** The library remembers a failed load, so each test needs a copy of its own. */
async function freshAllocate() {
  vi.resetModules();
  const { allocate, FunctionBuilder, x86_64 } = await import("../../src");
  const builder = new FunctionBuilder("f");
  builder.begin(builder.block());
  builder.end("return");
  return (backend) => allocate(builder.build(), x86_64, { backend });
}

afterEach(() => vi.unstubAllGlobals());

test("Wasm is the default where it runs", async () => {
  const allocate = await freshAllocate();
  expect([allocate().backend, allocate("js").backend]).toEqual(["wasm", "js"]);
});

test("with no WebAssembly at all, the default is js", async () => {
  vi.stubGlobal("WebAssembly", undefined);
  const allocate = await freshAllocate();
  expect(allocate().backend).toBe("js");
  expect(() => allocate("wasm")).toThrow(expect.objectContaining({ code: "backend" }));
});

test("an engine that rejects the module is asked once, and its reason is kept", async () => {
  const Module = vi.fn(function () {
    throw new Error("no SIMD here");
  });
  vi.stubGlobal("WebAssembly", Object.create(WebAssembly, { Module: { value: Module } }));
  const allocate = await freshAllocate();
  expect([allocate().backend, allocate().backend]).toEqual(["js", "js"]);
  expect(() => allocate("wasm")).toThrow(/no SIMD here.*use the js backend/);
  expect(Module).toHaveBeenCalledTimes(1);
});
