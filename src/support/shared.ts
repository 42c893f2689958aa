/** Programs use far fewer. Input that names more only starts the pool again. */
const MOST_ITEMS = 4096;

/**
 * One copy of each of the small things that many functions name. Binding a function then reads
 * memory that is in the cache already.
 */
export class SharedPool<Item> {
  private readonly items = new Map<string, Item>();

  share(key: string, item: Item): Item {
    const known = this.items.get(key);
    if (known !== undefined) return known;
    if (this.items.size === MOST_ITEMS) this.items.clear();
    this.items.set(key, item);
    return item;
  }
}
