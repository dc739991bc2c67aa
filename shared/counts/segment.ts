import { type Format, seal, unseal } from "../envelope.js";
import type { Spelling } from "./labels.js";
import type { Row } from "./row.js";

/**
 * A segment holds signed amounts to add to the counts. It names its own labels, so segments from
 * any trainers add up in any order. Inside the envelope, with varints unless marked:
 *
 *     header   { labels: [folded name], spellings: [[text, papers]] }
 *     body     run …
 *     run      | table part | rows: u32 | row …
 *     row      | key minus the key before | cell …
 *     cell     | label << 2 | another cell follows << 1 | amount is not 1 | zigzag amount, if not 1
 */
const SEGMENT: Format = { magic: "PSsg", version: 1 };

export interface SegmentHeader {
  labels: string[];
  spellings: Spelling[];
}

const MORE_CELLS = 2;
const HAS_AMOUNT = 1;
const LARGEST_CELL = 10;
const LARGEST_ROW_START = 16;

export class SegmentWriter {
  #bytes = Buffer.allocUnsafe(4096);
  #length = 0;
  #part = -1;
  #rows = 0;
  #rowsAt = 0;
  #lastKey = 0;

  get length(): number {
    return this.#length;
  }

  /** Rows come in ascending order of part and key, with labels numbered as in the header. */
  write(part: number, key: number, row: Row): void {
    this.#reserve(LARGEST_ROW_START + row.length * LARGEST_CELL);
    if (part !== this.#part) this.#startRun(part);
    this.#varint(key - this.#lastKey);
    this.#lastKey = key;
    this.#rows++;
    for (let i = 0; i < row.length; i++) {
      const amount = row.counts[i]!;
      const flags = (i + 1 < row.length ? MORE_CELLS : 0) | (amount === 1 ? 0 : HAS_AMOUNT);
      this.#varint((row.labels[i]! << 2) | flags);
      if (amount !== 1) this.#varint((amount << 1) ^ (amount >> 31));
    }
  }

  finish(header: SegmentHeader): Buffer {
    this.#endRun();
    return seal(SEGMENT, header, [this.#bytes.subarray(0, this.#length)]);
  }

  #startRun(part: number): void {
    this.#endRun();
    this.#varint(part);
    this.#part = part;
    this.#rows = 0;
    this.#lastKey = 0;
    this.#rowsAt = this.#length;
    this.#length += 4;
  }

  #endRun(): void {
    if (this.#part >= 0) this.#bytes.writeUInt32LE(this.#rows, this.#rowsAt);
  }

  #varint(value: number): void {
    const bytes = this.#bytes;
    let length = this.#length;
    let rest = value;
    for (; (rest & ~0x7f) !== 0; rest >>>= 7) bytes[length++] = (rest & 0x7f) | 0x80;
    bytes[length++] = rest;
    this.#length = length;
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.#length + more));
    this.#bytes.copy(larger);
    this.#bytes = larger;
  }
}

const CELLS_AT_ONCE = 256;

/** A cursor over a segment: `nextRun`, then `nextCells` until it gives 0, and so on. */
export class SegmentReader {
  readonly header: SegmentHeader;
  part = 0;
  /** The number of rows in the current run. */
  rows = 0;
  /** The cells last read, three numbers each: key, label and amount. */
  readonly cells = new Int32Array(3 * CELLS_AT_ONCE);
  readonly #bytes: Buffer;
  #at = 0;
  #key = 0;
  #rowsLeft = 0;
  #inRow = false;

  /** Throws if the segment is damaged or of an unknown version. */
  constructor(segment: Uint8Array) {
    const { header, body } = unseal<SegmentHeader>(SEGMENT, segment, "A segment of counts");
    this.header = header;
    this.#bytes = body;
  }

  nextRun(): boolean {
    if (this.#at >= this.#bytes.length) return false;
    this.part = this.#varint();
    this.rows = this.#bytes.readUInt32LE(this.#at);
    this.#at += 4;
    this.#rowsLeft = this.rows;
    this.#key = 0;
    return true;
  }

  /** Fills `cells` from the current run, and gives the numbers filled. */
  nextCells(): number {
    const { cells } = this;
    let filled = 0;
    while (filled < cells.length && (this.#inRow || this.#rowsLeft > 0)) {
      if (!this.#inRow) {
        this.#rowsLeft--;
        this.#key += this.#varint();
      }
      const cell = this.#varint();
      const zigzag = cell & HAS_AMOUNT ? this.#varint() : 2;
      cells[filled++] = this.#key;
      cells[filled++] = cell >> 2;
      cells[filled++] = (zigzag >>> 1) ^ -(zigzag & 1);
      this.#inRow = (cell & MORE_CELLS) !== 0;
    }
    return filled;
  }

  #varint(): number {
    const bytes = this.#bytes;
    let at = this.#at;
    let byte = bytes[at++]!;
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = bytes[at++]!;
      value |= (byte & 0x7f) << shift;
    }
    this.#at = at;
    return value;
  }
}
