import { expect } from "vitest";
import { TreeallocError } from "../../src";

/** Expects `action` to throw our error with this code and a matching message, and returns it. */
export function expectError(action, code, message) {
  let thrown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  expect(thrown, "the error").toBeInstanceOf(TreeallocError);
  expect(thrown.message).toMatch(message);
  expect(thrown.code).toBe(code);
  return thrown;
}
