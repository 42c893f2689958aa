// Searches in ascending lists of the times at which something happens.

function countBefore(times: readonly number[], limit: number): number {
  let low = 0;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (times[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The greatest time below `limit`, or -1. */
export function lastBefore(times: readonly number[], limit: number): number {
  const count = countBefore(times, limit);
  return count === 0 ? -1 : times[count - 1];
}

/** The least time that is not below `limit`, or infinity. */
export function firstFrom(times: readonly number[], limit: number): number {
  const count = countBefore(times, limit);
  return count === times.length ? Infinity : times[count];
}
