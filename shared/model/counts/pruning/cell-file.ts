import { randomUUID } from "node:crypto";
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf, option, PapersortError } from "../../../errors.js";

// Cells in key order, in blocks that never split a row. Only each block's first key and place stay
// in memory. No file outlives its process, so the layout has no version. A cell, in varints:
//
//     | key minus the key before | label << 1 | amount is not 1 | zigzag amount, if not 1 |

const BLOCK_CELLS = 64;
const LARGEST_CELL = 14;
/** Keys are looked up in ascending order, so one read often serves several. */
const READ_BYTES = 16 * 1024;

/** Takes cells in key order. */
export class CellWriter {
  bytes = Buffer.allocUnsafe(READ_BYTES);
  length = 0;
  cells = 0;
  readonly firstKeys: number[] = [];
  readonly starts: number[] = [];
  #key = -1;
  #room = 0;

  add(key: number, label: number, amount: number): void {
    if (this.length + LARGEST_CELL > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * this.bytes.length);
    }
    if (this.#room <= 0 && key !== this.#key) {
      this.firstKeys.push(key);
      this.starts.push(this.length);
      this.#key = key;
      this.#room = BLOCK_CELLS;
    }
    this.#varint(key - this.#key);
    this.#varint((label << 1) | Number(amount !== 1));
    if (amount !== 1) this.#varint((amount << 1) ^ (amount >> 31));
    this.#key = key;
    this.#room--;
    this.cells++;
  }

  #varint(value: number): void {
    let rest = value;
    for (; rest >>> 7 !== 0; rest >>>= 7) this.bytes[this.length++] = rest | 0x80;
    this.bytes[this.length++] = rest;
  }
}

/** Steps through one block. It holds until its file is asked for another. */
class BlockReader {
  key = 0;
  label = 0;
  amount = 0;
  bytes = Buffer.allocUnsafe(READ_BYTES);
  at = 0;
  end = 0;

  next(): boolean {
    if (this.at >= this.end) return false;
    this.key += this.#varint();
    const flagged = this.#varint();
    const zigzag = flagged & 1 ? this.#varint() : 2;
    this.label = flagged >> 1;
    this.amount = (zigzag >>> 1) ^ -(zigzag & 1);
    return true;
  }

  #varint(): number {
    let byte = this.bytes[this.at++]!;
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = this.bytes[this.at++]!;
      value |= (byte & 0x7f) << shift;
    }
    return value;
  }
}

/** A file without a name, so that no crash leaves it behind and no other process meets it. */
export class CellFile {
  readonly cells: number;
  readonly bytes: number;
  readonly #descriptor: number;
  readonly #firstKeys: Int32Array;
  /** With the file's end as the last. */
  readonly #starts: Uint32Array;
  readonly #reader = new BlockReader();
  /** The stretch of the file that the reader's bytes hold. */
  #from = 0;
  #to = 0;

  constructor(folder: string, written: CellWriter) {
    this.cells = written.cells;
    this.bytes = written.length;
    this.#firstKeys = Int32Array.from(written.firstKeys);
    this.#starts = Uint32Array.from([...written.starts, written.length]);
    this.#descriptor = writeNameless(folder, written.bytes.subarray(0, written.length));
  }

  get blocks(): number {
    return this.#firstKeys.length;
  }

  get indexBytes(): number {
    return this.#firstKeys.byteLength + this.#starts.byteLength;
  }

  /** The one block that may hold the key, or -1. */
  blockOf(key: number): number {
    const firstKeys = this.#firstKeys;
    let low = 0;
    for (let high = firstKeys.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (firstKeys[middle]! <= key) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  open(block: number): BlockReader {
    const start = this.#starts[block]!;
    const end = this.#starts[block + 1]!;
    if (start < this.#from || end > this.#to) this.#fetch(start, end);
    const reader = this.#reader;
    reader.key = this.#firstKeys[block]!;
    reader.at = start - this.#from;
    reader.end = end - this.#from;
    return reader;
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #fetch(start: number, end: number): void {
    const reader = this.#reader;
    if (reader.bytes.length < end - start) reader.bytes = Buffer.allocUnsafe(end - start);
    this.#from = start;
    this.#to = start + readSync(this.#descriptor, reader.bytes, 0, reader.bytes.length, start);
    if (this.#to < end) throw new Error("A file of rare features is shorter than was written.");
  }
}

function writeNameless(folder: string, bytes: Uint8Array): number {
  try {
    mkdirSync(folder, { recursive: true });
    const path = join(folder, `rare-${randomUUID()}`);
    const descriptor = openSync(path, "wx+");
    unlinkSync(path);
    writeFileSync(descriptor, bytes);
    return descriptor;
  } catch (error) {
    throw new PapersortError(
      "unavailable",
      `Rare features cannot be written to ${folder} (${messageOf(error)}); make room there, or give another ${option("state")}.`,
      { path: folder },
    );
  }
}
