import { sumByPart } from "../add-segments.js";
import { Counts } from "../counts.js";
import { type CountsKernel, withCountsKernel } from "../counts-kernel.js";
import { mergeCells } from "../merge-cells.js";
import type { Row } from "../row.js";
import { openSegment, SegmentWriter } from "../segment.js";
import { RarePart, RareSpace } from "./rare-part.js";

export interface PruningOptions {
  /** The fewest papers that a kept feature has. */
  leastTotal: number;
  /** Where the other features go. */
  folder: string;
  /** See `RareSpace`. */
  leastSpilled?: number;
}

/** The features that are left out. */
export interface RareSize {
  features: number;
  memoryBytes: number;
  diskBytes: number;
}

/**
 * A sum of segments that holds in memory only the features of enough papers. The others keep their
 * exact counts on disk, so a feature enters or leaves whole, and `kept` depends on the sum alone.
 */
export class PrunedCounts {
  readonly kept = new Counts();
  readonly #leastTotal: number;
  readonly #space: RareSpace;
  readonly #rare: RarePart[];
  #rareFeatures = 0;

  constructor({ leastTotal, folder, leastSpilled = 4096 }: PruningOptions) {
    this.#leastTotal = leastTotal;
    this.#space = new RareSpace(folder, leastSpilled);
    this.#rare = this.kept.parts.map(() => new RarePart(this.#space));
  }

  get rare(): RareSize {
    return {
      features: this.#rareFeatures,
      memoryBytes: this.#rare.reduce((sum, part) => sum + part.memoryBytes, 0),
      diskBytes: this.#rare.reduce((sum, part) => sum + part.diskBytes, 0),
    };
  }

  /** Adds segments, and gives what that did to `kept`, as one segment. */
  applyAll(segments: readonly Uint8Array[]): Buffer {
    const { labels } = this.kept;
    const opened = segments.map(openSegment);
    const addends = opened.map(({ header, body }) => ({
      body,
      ids: Int32Array.from(header.labels, (key) => labels.idOf(key)),
    }));
    this.#space.fit(labels.idCount);

    const writer = new SegmentWriter();
    const named = withCountsKernel((kernel) => {
      const change = new Change(kernel, labels.idCount);
      for (const { part, cells } of sumByPart(kernel, addends, labels.idCount, 1)) {
        const added = kernel.ints.slice(cells / 4, cells / 4 + 3 * kernel.call.cellCount());
        this.#rare[part]!.reserve(kernel.call.countRows());
        kernel.call.startCells();
        this.#siftPart(part, added, change);
        writer.writeRun(part, kernel);
        this.#rare[part]!.tidy();
      }
      return change.labelIds;
    });

    const keys = [...labels.memory.ids.keys()];
    const spellings = new Map<string, number>();
    for (const [text, papers] of opened.flatMap(({ header }) => header.spellings)) {
      spellings.set(text, (spellings.get(text) ?? 0) + papers);
    }
    const delta = writer.finish({
      labels: named.map((id) => keys[id]!),
      spellings: [...spellings],
    });
    this.kept.apply(delta);
    return delta;
  }

  /** Frees the disk. Nothing may be added afterwards. */
  close(): void {
    for (const part of this.#rare) part.close();
  }

  /** `cells` are as `TablePart.addCells` takes them. */
  #siftPart(part: number, cells: Int32Array, change: Change): void {
    const kept = this.kept.parts[part]!;
    const rare = this.#rare[part]!;
    const { row } = this.#space;
    for (let from = 0, to = 0; from < cells.length; from = to) {
      const key = cells[from]!;
      let added = 0;
      for (; to < cells.length && cells[to] === key; to += 3) added += cells[to + 2]!;
      const wasKept = kept.read(key, row);
      const wasRare = !wasKept && rare.read(key, row);
      const total = row.total + added;
      const isKept = total >= this.#leastTotal;
      this.#rareFeatures += Number(!isKept && total > 0) - Number(wasRare);

      if (wasRare && isKept) {
        // A segment names a cell once, so the old counts and the new are merged first.
        const whole = mergeCells(rare, cells.subarray(from, to), this.kept.labels.idCount);
        addRow(change, key, whole, 1);
        addRow(rare, key, row, -1);
        continue;
      }
      if (wasKept && !isKept) {
        addRow(change, key, row, -1);
        addRow(rare, key, row, 1);
      }
      const target = isKept ? change : rare;
      for (let at = from; at < to; at += 3) target.add(key, cells[at + 1]!, cells[at + 2]!);
    }
  }
}

/** Lists cells in the kernel, with their labels numbered for a segment's header. */
class Change {
  readonly labelIds: number[] = [];
  readonly #call: CountsKernel["call"];
  /** By label id: its place in `labelIds`, plus 1. */
  readonly #places: Int32Array;

  constructor(kernel: CountsKernel, labelCount: number) {
    this.#call = kernel.call;
    this.#places = new Int32Array(labelCount);
  }

  add(key: number, label: number, amount: number): void {
    this.#places[label] ||= this.labelIds.push(label);
    this.#call.addCell(key, this.#places[label] - 1, amount);
  }
}

function addRow(target: Change | RarePart, key: number, row: Row, sign: 1 | -1): void {
  for (let i = 0; i < row.length; i++) target.add(key, row.labels[i]!, sign * row.counts[i]!);
}
