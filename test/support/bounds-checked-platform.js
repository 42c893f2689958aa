// The JavaScript platform with arrays that throw where Wasm would silently touch other memory:
// outside their bounds, or in an element that was never written.

import * as plain from "../../assembly/platform/js.ts";

export * from "../../assembly/platform/js.ts";

const UNSET = -0x7badbad;
const targets = new WeakMap();

function checked(array) {
  const guard = (key) => {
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
