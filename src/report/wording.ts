export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** For nouns whose plural ends in s. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Costs and frequencies grow by a factor with each loop, so they can be of any size. */
export function formatEstimate(estimate: number): string {
  if (estimate >= 1e7) return estimate.toExponential(1);
  if (estimate >= 100) return formatCount(Math.round(estimate));
  return String(Number(estimate.toPrecision(estimate < 1 ? 2 : 3)));
}
