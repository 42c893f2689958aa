// The JavaScript platform with arrays that throw where Wasm would silently touch other memory:
// outside their bounds, in an element that was never written, or after they were released.

import * as plain from "../../assembly/platform/js.ts";

export * from "../../assembly/platform/js.ts";

const UNSET = -0x7badbad;
const targets = new WeakMap();
/** The arrays since the function began, each with the mark after it. */
let lives = [];

function checked(array) {
  const life = { mark: plain.markMemory(), isReleased: false };
  if (life.mark < lives.at(-1)?.mark) lives = [];
  lives.push(life);
  const guard = (key) => {
    if (life.isReleased) throw new RangeError("an array is used after its release");
    if (typeof key === "string" && key !== "length" && !(key in array)) {
      throw new RangeError(`index ${key} is outside an array of ${array.length}`);
    }
  };
  const proxy = new Proxy(array, {
    get(_, key) {
      guard(key);
      const element = array[key];
      if (element === UNSET) throw new RangeError(`element ${key} is read before it is written`);
      return typeof element === "function" ? element.bind(array) : element;
    },
    set(_, key, value) {
      guard(key);
      if (Number.isNaN(value) || value === undefined)
        throw new RangeError(`element ${key} gets ${value}`);
      array[key] = value;
      return true;
    },
  });
  targets.set(proxy, array);
  return proxy;
}

export const newInts = (length) => checked(plain.newInts(length));
export const newNones = (length) => checked(plain.newNones(length));
export const newFloats = (length) => checked(plain.newFloats(length));
export const newUnsetInts = (length) => checked(plain.newInts(length).fill(UNSET));
export const sectionAt = (words, offset) => checked(plain.sectionAt(words, offset));
export const enlarged = (array, length) =>
  checked(plain.enlarged(targets.get(array) ?? array, length).fill(UNSET, array.length));

export const newUnsetShorts = (length) => checked(plain.newUnsetShorts(length));

export function releaseMemory(mark) {
  while (lives.at(-1)?.mark > mark) lives.pop().isReleased = true;
  plain.releaseMemory(mark);
}
