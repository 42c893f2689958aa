/** Hands out names that differ from each other and from those that were taken at the start. */
export class FreshNames {
  private readonly taken: Set<string>;
  private readonly lastSuffix = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  /** `wanted` itself if it is free, and else `wanted.1`, `wanted.2` and so on. */
  take(wanted: string): string {
    let name = wanted;
    let suffix = this.lastSuffix.get(wanted) ?? 0;
    while (this.taken.has(name)) name = `${wanted}.${++suffix}`;
    if (suffix > 0) this.lastSuffix.set(wanted, suffix);
    this.taken.add(name);
    return name;
  }
}
