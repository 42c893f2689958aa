// The platform for Wasm. ../js.ts is its twin, and has the contracts.

export * from "./flat-arrays";
export * from "./vector-loops";

export function lowestBit(word: i32): i32 {
  return ctz<i32>(word);
}

export function highestBit(word: i32): i32 {
  return 31 - clz<i32>(word);
}

export function countBits(word: i32): i32 {
  return popcnt<i32>(word);
}

export function toInt(value: f64): i32 {
  return <i32>value;
}

export function least(first: i32, second: i32): i32 {
  return min<i32>(first, second);
}

export function greatest(first: i32, second: i32): i32 {
  return max<i32>(first, second);
}
