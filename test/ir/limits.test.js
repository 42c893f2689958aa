// Input beyond the stated limits is refused, and the library works afterwards.

import { describe, expect, test } from "vitest";
import * as api from "../../src";
import { withinMemory } from "../../src/backend/backend";
import { selectBackend } from "../../src/backend/select";
import { scratch } from "../../src/support/arena";
import { SHAPES } from "../support/shapes.js";

const LIMIT = 2 ** 23;
const tooLarge = (text) =>
  expect.objectContaining({ code: "too-large", message: expect.stringContaining(text) });

describe("the builder refuses", () => {
  test("one value more than the limit", () => {
    const builder = new api.FunctionBuilder("f");
    for (let value = 0; value < LIMIT; value++) builder.value();
    expect(() => builder.value()).toThrow(tooLarge("more than 8,388,608 values"));
  });

  test("too many operands or edges, and adds nothing", () => {
    const builder = new api.FunctionBuilder("f");
    builder.begin(builder.block());
    expect(() => builder.emit("hash", { length: 4 * LIMIT + 1 })).toThrow(tooLarge("operands"));
    expect(() => builder.end("switch", [], Array(LIMIT + 1))).toThrow(tooLarge("edges"));
    builder.end("return");
    expect(builder.build().instructionCount).toBe(1);
  });
});

describe.each(["wasm", "js"])("on %s", (name) => {
  test("a kernel that asks for too much memory is refused", () => {
    const { fn, machine } = SHAPES.typical(api, 200);
    const allocate = () => api.allocate(fn, machine, { backend: name });
    const before = allocate().statistics;
    const backend = selectBackend(name);
    const ask = () => (name === "wasm" ? backend.ints({ length: 2 ** 30 }) : scratch.ints(2 ** 30));
    expect(() => withinMemory(backend, ask)).toThrow(tooLarge("2 GiB"));
    expect(allocate().statistics).toEqual(before);
  });
});
