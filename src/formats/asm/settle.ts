/**
 * Runs `update` on each item, and again on those that it returns, until it returns none. Cheap items
 * go first, or a large function would be solved anew for each of its small callees.
 */
export function settle<Item>(
  items: Iterable<Item>,
  update: (item: Item) => Iterable<Item>,
  costOf: (item: Item) => number = () => 1,
): void {
  /** By the logarithm of the cost. */
  const queues: { items: Item[]; next: number }[] = [];
  const waiting = new Set<Item>();
  const add = (item: Item): void => {
    if (waiting.has(item)) return;
    waiting.add(item);
    (queues[31 - Math.clz32(costOf(item))] ??= { items: [], next: 0 }).items.push(item);
  };
  for (const item of items) add(item);
  for (let queue; (queue = queues.find((each) => each && each.next < each.items.length));) {
    const item = queue.items[queue.next++];
    waiting.delete(item);
    for (const affected of update(item)) add(affected);
  }
}
