// Random numbers, machines and forests. Everything follows from a seed, which fast-check draws.

import { genericMachine, i386, limitRegisters, x86_64 } from "../../src";

export class Random {
  constructor(seed) {
    this.state = seed | 0;
  }

  /** From 0 up to, but without, `limit`. */
  below(limit) {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  }

  between(least, most) {
    return least + this.below(most - least + 1);
  }

  chance(percent) {
    return this.below(100) < percent;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  shuffled(items) {
    const result = [...items];
    for (let index = result.length - 1; index > 0; index--) {
      const other = this.below(index + 1);
      [result[index], result[other]] = [result[other], result[index]];
    }
    return result;
  }

  some(items, most) {
    return this.shuffled(items).slice(0, this.below(most + 1));
  }

  times(count, make) {
    return Array.from({ length: count }, (_, index) => make(index));
  }
}

export function randomMachine(random) {
  if (random.chance(15)) return genericMachine(random.pick([1, 2, 3, 4, 8, 32]));
  if (random.chance(15)) return limitRegisters(random.pick([x86_64, i386]), random.between(4, 15));
  const general = random.times(random.between(2, 7), (index) => `g${index}`);
  const floating = random.times(random.between(1, 3), (index) => `f${index}`);
  const subset = () => [general[0], ...random.some(general.slice(1), 3)];
  const members = (registers, size) => ({ registers, size, swappable: random.chance(40) });
  return {
    name: "random",
    registers: random.shuffled([...general, ...floating, "held", "sp", "flags"]),
    classes: {
      gpr: members([...general, "held", "sp"], 8),
      narrow: members(subset(), 4),
      special: members(subset(), 8),
      apart: members(random.shuffled(general.slice(1)).slice(0, 3), random.pick([8, 8, 16])),
      float: members(floating, 16),
    },
    views: {
      low8: { size: 1, names: Object.fromEntries(subset().map((name) => [name, `${name}b`])) },
    },
    reserved: ["sp"],
    withheld: ["held"],
    calleeSaved: random.some([...general, ...floating], 4),
  };
}

export function randomForest(random, blockCount) {
  const order = random.shuffled(random.times(blockCount, (block) => block));
  const forest = [];
  order.forEach((block, position) => {
    forest[block] = position === 0 || random.chance(20) ? null : order[random.below(position)];
  });
  return forest;
}
