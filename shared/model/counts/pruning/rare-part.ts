import { Row } from "../row.js";
import { TablePart } from "../table-part.js";
import { CellFile, CellWriter } from "./cell-file.js";

/** Changes stay in memory until they reach this share of the file, which is then written anew. */
const RECENT_SHARE = 1 / 16;

/** What all parts share: where files go, and room to add up one row. */
export class RareSpace {
  readonly folder: string;
  /** A part with fewer changed features than this never writes them out. */
  readonly leastSpilled: number;
  row = new Row(0);
  /** By label. All are 0 between two rows. */
  #amounts = new Int32Array(0);
  readonly #touched: number[] = [];

  constructor(folder: string, leastSpilled: number) {
    this.folder = folder;
    this.leastSpilled = leastSpilled;
  }

  fit(labelCount: number): void {
    if (this.#amounts.length >= labelCount) return;
    this.row = new Row(2 * labelCount);
    this.#amounts = new Int32Array(2 * labelCount);
  }

  add(label: number, amount: number): void {
    this.#amounts[label]! += amount;
    this.#touched.push(label);
  }

  /** Moves the sum to `row`. */
  take(row: Row): void {
    row.length = 0;
    row.total = 0;
    while (this.#touched.length > 0) {
      const label = this.#touched.pop()!;
      const count = this.#amounts[label]!;
      if (count === 0) continue;
      this.#amounts[label] = 0;
      row.labels[row.length] = label;
      row.counts[row.length++] = count;
      row.total += count;
    }
  }
}

/** One table part's rare features: a sorted file, plus the signed changes since it was written. */
export class RarePart {
  readonly #space: RareSpace;
  #file: CellFile | undefined;
  #recent = new TablePart();

  constructor(space: RareSpace) {
    this.#space = space;
  }

  get memoryBytes(): number {
    return this.#recent.bytes + (this.#file?.indexBytes ?? 0);
  }

  get diskBytes(): number {
    return this.#file?.bytes ?? 0;
  }

  /** Fills `row`, which is empty if the key is not there. Ascending keys are the fastest. */
  read(key: number, row: Row): boolean {
    const block = this.#file?.blockOf(key) ?? -1;
    if (block >= 0) {
      for (const cell = this.#file!.open(block); cell.next() && cell.key <= key; ) {
        if (cell.key === key) this.#space.add(cell.label, cell.amount);
      }
    }
    this.#finishRow(key, row);
    return row.length > 0;
  }

  /** Makes room for changes to so many keys. `add` relies on it. */
  reserve(keys: number): void {
    this.#recent.reserve(keys);
  }

  add(key: number, label: number, amount: number): void {
    this.#recent.add(key, label, amount);
  }

  /** Merges the changes into the file, if they are enough to be worth it. */
  tidy(): void {
    const old = this.#file;
    const { folder, leastSpilled, row } = this.#space;
    if (this.#recent.size < Math.max(leastSpilled, RECENT_SHARE * (old?.cells ?? 0))) return;

    const changed = sortedKeys(this.#recent);
    const writer = new CellWriter();
    let next = 0;
    const writeChangedBefore = (limit: number) => {
      for (; next < changed.length && changed[next]! < limit; next++) {
        const key = changed[next]!;
        this.#finishRow(key, row);
        for (let i = 0; i < row.length; i++) writer.add(key, row.labels[i]!, row.counts[i]!);
      }
    };
    for (let block = 0; old && block < old.blocks; block++) {
      for (const cell = old.open(block); cell.next(); ) {
        writeChangedBefore(cell.key);
        const isChanged = next < changed.length && changed[next] === cell.key;
        if (isChanged) this.#space.add(cell.label, cell.amount);
        else writer.add(cell.key, cell.label, cell.amount);
      }
    }
    writeChangedBefore(2 ** 30);

    this.#file = new CellFile(folder, writer);
    this.#recent = new TablePart();
    old?.close();
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  /** Adds the key's changes to what the file has given. */
  #finishRow(key: number, row: Row): void {
    if (this.#recent.read(key, row)) {
      for (let i = 0; i < row.length; i++) this.#space.add(row.labels[i]!, row.counts[i]!);
    }
    this.#space.take(row);
  }
}

function sortedKeys({ size, memory: { slots } }: TablePart): Int32Array {
  const keys = new Int32Array(size);
  let length = 0;
  for (let slot = 0; slot < slots.length; slot += 2) {
    if (slots[slot + 1] !== 0) keys[length++] = slots[slot]!;
  }
  return keys.sort();
}
