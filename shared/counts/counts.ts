import { type Features, KINDS } from "../features.js";
import { mix32, murmur3Text } from "../murmur.js";
import { foldLabel } from "../paper.js";
import { Labels, type LabelsMemory } from "./labels.js";
import type { Row } from "./row.js";
import { SegmentReader } from "./segment.js";
import { KEY_BITS, KEY_MASK, PART_BITS, type PartMemory, TablePart } from "./table-part.js";

/** Takes what `touch` read, so that the compiler keeps the reads. */
const sink = new Int32Array(1);

/** Counts in a form that crosses threads without a copy of the table. */
export interface SharedCounts {
  parts: PartMemory[];
  labels: LabelsMemory;
  masses: Float64Array[];
  digest: Int32Array;
  papers: number;
}

/** A segment being applied, with what its labels stand for. */
interface Source {
  reader: SegmentReader;
  ids: Int32Array;
  labelHashes: Int32Array;
  masses: Float64Array[];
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

  /** With `shared`, a view for reading only. */
  constructor(shared?: SharedCounts) {
    this.labels = new Labels(shared?.labels);
    this.parts =
      shared?.parts.map(TablePart.view) ??
      Array.from({ length: KINDS.length << PART_BITS }, () => new TablePart());
    this.#masses = shared?.masses ?? [];
    this.#digest = shared?.digest ?? new Int32Array(2);
    this.#papers = shared?.papers ?? 0;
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
    return this.parts[(kind << PART_BITS) | (hash >>> KEY_BITS)]!.read(hash & KEY_MASK, row);
  }

  /** Brings the rows of `hashes[from..to)` into the processor's cache, all at once. */
  prefetch(kind: number, hashes: Int32Array | Features, from: number, to: number): void {
    const { parts } = this;
    let touched = 0;
    for (let i = from; i < to; i++) {
      const hash = hashes[i]!;
      touched |= parts[(kind << PART_BITS) | (hash >>> KEY_BITS)]!.touch(hash & KEY_MASK);
    }
    sink[0] = touched;
  }

  /** The same for a list of features, each as its kind and its hash. */
  prefetchListed(list: Int32Array, length: number): void {
    const { parts } = this;
    let touched = 0;
    for (let i = 0; i < length; i += 2) {
      const hash = list[i + 1]!;
      touched |= parts[(list[i]! << PART_BITS) | (hash >>> KEY_BITS)]!.touch(hash & KEY_MASK);
    }
    sink[0] = touched;
  }

  /** Adds a segment, or takes it away again. A damaged one throws before anything changes. */
  apply(segment: Uint8Array, sign: 1 | -1 = 1): void {
    this.applyAll([segment], sign);
  }

  /** The same for several. Each part takes its share of all while it is in the processor's cache. */
  applyAll(segments: readonly Uint8Array[], sign: 1 | -1 = 1): void {
    const readers = segments.map((segment) => new SegmentReader(segment));
    let sources = readers.map((reader) => this.#applyHeader(reader, sign));
    sources = sources.filter(({ reader }) => reader.nextRun());
    while (sources.length > 0) {
      const part = sources.reduce((least, { reader }) => Math.min(least, reader.part), Infinity);
      sources = sources.filter((source) => {
        if (source.reader.part !== part) return true;
        this.#applyRun(source, sign);
        return source.reader.nextRun();
      });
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

  #applyHeader(reader: SegmentReader, sign: number): Source {
    const { labels, spellings } = reader.header;
    for (const [spelling, papers] of spellings) this.#addPapers(spelling, sign * papers);
    const ids = Int32Array.from(labels, (key) => this.labels.idOf(key));
    const masses = Array.from(ids, (id) => this.#massesOf(id));
    return { reader, ids, masses, labelHashes: Int32Array.from(labels.flatMap(labelHashes)) };
  }

  #applyRun({ reader, ids, labelHashes, masses }: Source, sign: number): void {
    const part = this.parts[reader.part]!;
    const kind = reader.part >> PART_BITS;
    const saltA = mix32(2 * reader.part + 1) | 0;
    const saltB = mix32(2 * reader.part + 2) | 0;
    const { cells } = reader;
    part.reserve(reader.rows);
    for (let filled = reader.nextCells(); filled > 0; filled = reader.nextCells()) {
      let sumA = 0;
      let sumB = 0;
      for (let at = 0; at < filled; at += 3) {
        const key = cells[at]!;
        const label = cells[at + 1]!;
        const amount = Math.imul(sign, cells[at + 2]!);
        const hashA = mix32(mix32(key ^ saltA) ^ labelHashes[2 * label]!);
        const hashB = mix32(mix32(key ^ saltB) ^ labelHashes[2 * label + 1]!);
        sumA = (sumA + Math.imul(amount, hashA)) | 0;
        sumB = (sumB + Math.imul(amount, hashB)) | 0;
        masses[label]![kind]! += amount;
      }
      this.#digest[0]! += sumA;
      this.#digest[1]! += sumB;
      let touched = 0;
      for (let at = 0; at < filled; at += 3) touched |= part.touch(cells[at]!);
      sink[0] = touched;
      for (let at = 0; at < filled; at += 3) {
        part.add(cells[at]!, ids[cells[at + 1]!]!, Math.imul(sign, cells[at + 2]!));
      }
    }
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
