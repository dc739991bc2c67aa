export interface Capacity {
  items: number;
  characters: number;
}

/** The values set most recently, within a count and a total size. */
export class Recent<Key, Value> {
  readonly #entries = new Map<Key, { value: Value; characters: number }>();
  readonly #capacity: Capacity;
  #characters = 0;

  constructor(capacity: Capacity) {
    this.#capacity = capacity;
  }

  get size(): number {
    return this.#entries.size;
  }

  get(key: Key): Value | undefined {
    return this.#entries.get(key)?.value;
  }

  /** The newest value is kept, whatever its size. */
  set(key: Key, value: Value, characters: number): void {
    this.delete(key);
    this.#entries.set(key, { value, characters });
    this.#characters += characters;
    if (this.#isFullerThan(1)) this.#dropOldest();
  }

  delete(key: Key): void {
    this.#characters -= this.#entries.get(key)?.characters ?? 0;
    this.#entries.delete(key);
  }

  /** Oldest first. */
  values(): Value[] {
    return Array.from(this.#entries.values(), (entry) => entry.value);
  }

  /** Many at once, since finding a map's first key means stepping over all those deleted before. */
  #dropOldest(): void {
    for (const key of this.#entries.keys()) {
      if (this.size === 1 || !this.#isFullerThan(0.98)) return;
      this.delete(key);
    }
  }

  #isFullerThan(share: number): boolean {
    const { items, characters } = this.#capacity;
    return this.size > share * items || this.#characters > share * characters;
  }
}
