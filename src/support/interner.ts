/** Numbers distinct items in the order of their first appearance. */
export class Interner<Item> {
  readonly items: Item[] = [];
  private readonly indices = new Map<unknown, number>();

  /** Items with equal keys are the same item. */
  indexOf(item: Item, key: unknown = item): number {
    let index = this.indices.get(key);
    if (index === undefined) {
      index = this.items.push(item) - 1;
      this.indices.set(key, index);
    }
    return index;
  }
}
