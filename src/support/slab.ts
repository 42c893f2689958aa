const SLAB_WORDS = 1 << 13;
const LARGEST_SHARED = SLAB_WORDS >> 2;

let slab = new ArrayBuffer(0);
let used = SLAB_WORDS;

/**
 * A zeroed array for a result. Small ones share a buffer, since making and collecting a buffer
 * costs more than filling it. So a result that is kept may keep 32 kB alive.
 */
export function resultInts(length: number): Int32Array {
  if (length > LARGEST_SHARED) return new Int32Array(length);
  if (used + length >= SLAB_WORDS) {
    slab = new ArrayBuffer(4 * SLAB_WORDS);
    used = 0;
  }
  used += length;
  return new Int32Array(slab, 4 * (used - length), length);
}
