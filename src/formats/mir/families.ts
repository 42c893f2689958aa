/** Sets of virtual registers, by union and find. */
export class Families {
  private readonly parents = new Map<number, number>();

  leaderOf(member: number): number {
    const { parents } = this;
    for (let parent = parents.get(member); parent !== undefined; parent = parents.get(member)) {
      const above = parents.get(parent);
      if (above === undefined) return parent;
      parents.set(member, above);
      member = above;
    }
    return member;
  }

  join(first: number, second: number): void {
    const [one, other] = [this.leaderOf(first), this.leaderOf(second)];
    if (one !== other) this.parents.set(one, other);
  }
}
