/** Runs `update` on each item, and again on those that it returns, until it returns none. */
export function settle<Item>(items: Iterable<Item>, update: (item: Item) => Iterable<Item>): void {
  const pending = new Set(items);
  for (const item of pending) {
    pending.delete(item);
    for (const affected of update(item)) pending.add(affected);
  }
}
