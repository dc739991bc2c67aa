/** Union-find with path halving. A component's root is its smallest member. */
export class Components {
  readonly #parents: Int32Array;

  constructor(size: number) {
    this.#parents = new Int32Array(size).map((_, member) => member);
  }

  root(member: number): number {
    const parents = this.#parents;
    let at = member;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]!]!;
      at = parents[at]!;
    }
    return at;
  }

  join(a: number, b: number): void {
    const rootA = this.root(a);
    const rootB = this.root(b);
    this.#parents[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
  }

  roots(): Int32Array {
    return this.#parents.map((_, member) => this.root(member));
  }
}
