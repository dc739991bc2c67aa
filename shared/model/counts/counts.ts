import { type Features, KINDS } from "../../features.js";
import { murmur3Text } from "../../murmur.js";
import { foldLabel } from "../../paper.js";
import { addSegments } from "./add-segments.js";
import { withCountsKernel } from "./counts-kernel.js";
import { Labels, type LabelsMemory, SURPLUS } from "./labels.js";
import { KEY_BITS, KEY_MASK, PART_BITS } from "./layout.js";
import type { Row } from "./row.js";
import { openSegment } from "./segment.js";
import { type PartMemory, sink, TablePart } from "./table-part.js";

/** Counts in a form that crosses threads without a copy of the table. */
export interface SharedCounts {
  parts: PartMemory[];
  labels: LabelsMemory;
  masses: Float64Array[];
  digest: Int32Array;
  papers: number;
}

/**
 * The whole model: |X_f,y| for every feature and label, and the papers under each label.
 * It changes only by applying segments.
 */
export class Counts {
  readonly labels: Labels;
  /** Many small tables, so that growth never copies more than a sliver of the model. */
  readonly parts: TablePart[];
  /** By label id and kind: the sum of the counts. */
  readonly #masses: Float64Array[];
  /** Two independent sums, modulo 2^32, of each count times a hash of its feature and label. */
  readonly #digest: Int32Array;
  #papers: number;
  #surplusId: number | undefined;

  /** With `shared`, a view for reading only. */
  constructor(shared?: SharedCounts) {
    this.labels = new Labels(shared?.labels);
    this.parts =
      shared?.parts.map((memory) => new TablePart(memory)) ??
      Array.from({ length: KINDS.length << PART_BITS }, () => new TablePart());
    this.#masses = shared?.masses ?? [];
    this.#digest = shared?.digest ?? new Int32Array(2);
    this.#papers = shared?.papers ?? 0;
    this.#surplusId = this.labels.memory.ids.get(SURPLUS);
  }

  get papers(): number {
    return this.#papers;
  }

  get features(): number {
    return this.parts.reduce((sum, part) => sum + part.size, 0);
  }

  get bytes(): number {
    return this.parts.reduce((sum, part) => sum + part.bytes, 0);
  }

  /** Equal for equal counts, whatever the order in which they were added. */
  get digest(): string {
    return Array.from(this.#digest, (sum) => (sum >>> 0).toString(16).padStart(8, "0")).join("");
  }

  featuresOfKind(kind: number): number {
    const parts = this.parts.slice(kind << PART_BITS, (kind + 1) << PART_BITS);
    return parts.reduce((sum, part) => sum + part.size, 0);
  }

  /** The sum of a label's counts over all features of a kind. */
  mass(labelId: number, kind: number): number {
    return this.#masses[labelId]?.[kind] ?? 0;
  }

  /** Fills `row` with a feature's counts by label id, and tells whether the feature is known. */
  read(kind: number, hash: number, row: Row): boolean {
    const part = this.parts[(kind << PART_BITS) | (hash >>> KEY_BITS)]!;
    if (!part.read(hash & KEY_MASK, row)) return false;
    if (this.#surplusId !== undefined) row.drop(this.#surplusId);
    return true;
  }

  /** Brings the rows of `hashes[from..to)` into the processor's cache, all at once. */
  prefetch(kind: number, hashes: Features, from: number, to: number): void {
    const { parts } = this;
    let touched = 0;
    for (let i = from; i < to; i++) {
      const hash = hashes[i]!;
      touched |= parts[(kind << PART_BITS) | (hash >>> KEY_BITS)]!.touch(hash & KEY_MASK);
    }
    sink[0] = touched;
  }

  /**
   * `memory[from..to)` lists pairs of a place in `kinds` and a hash. This writes their rows to
   * `memory` from `rows` on, as shared/kernel/rows.ts reads them, and then the cells of pooled ones.
   */
  copyRows(kinds: Int32Array, memory: Int32Array, from: number, to: number, rows: number): void {
    const { parts } = this;
    const partAt = (i: number) =>
      parts[(kinds[memory[i]!]! << PART_BITS) | (memory[i + 1]! >>> KEY_BITS)]!;
    let touched = 0;
    for (let i = from; i < to; i += 2) touched |= partAt(i).touch(memory[i + 1]! & KEY_MASK);
    sink[0] = touched;
    let end = rows + ((to - from) >> 1);
    for (let i = from, row = rows; i < to; i += 2, row++) {
      end = partAt(i).copyRow(memory[i + 1]! & KEY_MASK, memory, row, end);
    }
  }

  /** Adds a segment, or takes it away again. A damaged one throws before anything changes. */
  apply(segment: Uint8Array, sign: 1 | -1 = 1): void {
    this.applyAll([segment], sign);
  }

  /** The same for several, which is much faster than one by one. */
  applyAll(segments: readonly Uint8Array[], sign: 1 | -1 = 1): void {
    const opened = segments.map(openSegment);
    const named = new Map<number, string>();
    const addends = opened.map(({ header, body }) => {
      for (const [spelling, papers] of header.spellings) this.#addPapers(spelling, sign * papers);
      const ids = Int32Array.from(header.labels, (key) => this.labels.idOf(key));
      for (const [i, id] of ids.entries()) named.set(id, header.labels[i]!);
      return { body, ids };
    });
    this.#surplusId = this.labels.memory.ids.get(SURPLUS);
    const { idCount } = this.labels;
    const hashes = new Int32Array(2 * idCount);
    for (const [id, key] of named) hashes.set(labelHashes(key), 2 * id);

    const { digest, masses } = withCountsKernel((kernel) =>
      addSegments(kernel, this.parts, addends, hashes, sign),
    );
    for (const [lane, sum] of digest.entries()) this.#digest[lane]! += sum;
    for (const id of named.keys()) {
      const own = this.#massesOf(id);
      for (let kind = 0; kind < KINDS.length; kind++) own[kind]! += masses[kind * idCount + id]!;
    }
  }

  /** The counts must not change while other threads read them. */
  share(): SharedCounts {
    return {
      parts: this.parts.map((part) => part.share()),
      labels: this.labels.memory,
      masses: this.#masses,
      digest: this.#digest,
      papers: this.#papers,
    };
  }

  #addPapers(spelling: string, papers: number): void {
    this.labels.add(spelling, papers);
    this.#papers += papers;
    for (const [lane, hash] of labelHashes(foldLabel(spelling)).entries()) {
      this.#digest[lane]! += Math.imul(papers, hash);
    }
  }

  #massesOf(labelId: number): Float64Array {
    this.#masses[labelId] ??= new Float64Array(KINDS.length);
    return this.#masses[labelId];
  }
}

function labelHashes(key: string): number[] {
  return [murmur3Text(key, 1), murmur3Text(key, 2)];
}
