/** Reads the primitives of Avro's binary encoding, and throws rather than pass the end. */
export class AvroCursor {
  readonly #bytes: Buffer;
  #at = 0;
  #valuesLeft: number;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.#valuesLeft = 10_000 + 8 * bytes.length;
  }

  get isAtEnd(): boolean {
    return this.#at === this.#bytes.length;
  }

  /** A null or an empty record takes no bytes, so a few bytes could stand for billions of them. */
  countValues(count: number): void {
    this.#valuesLeft -= count;
    if (this.#valuesLeft < 0) throw new Error("it claims more values than its bytes can hold");
  }

  fixed(length: number): Buffer {
    const from = this.#advance(length);
    return this.#bytes.subarray(from, this.#at);
  }

  bytes(): Buffer {
    return this.fixed(Number(this.long()));
  }

  string(): string {
    const from = this.#advance(Number(this.long()));
    return this.#bytes.toString("utf8", from, this.#at);
  }

  byte(): number {
    return this.#bytes[this.#advance(1)]!;
  }

  /** A zigzag varint. Past what a double holds it is given as text, which keeps every digit. */
  long(): number | string {
    let zigzag = 0;
    for (let shift = 0; shift < 49; shift += 7) {
      const byte = this.byte();
      zigzag += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    }
    let wide = BigInt(zigzag);
    for (let shift = 49n; shift < 64n; shift += 7n) {
      const byte = this.byte();
      wide |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return exactly((wide >> 1n) ^ -(wide & 1n));
    }
    throw new Error("a number has no end");
  }

  #advance(length: number): number {
    const from = this.#at;
    if (length < 0 || from + length > this.#bytes.length) throw new Error("it is cut short");
    this.#at += length;
    return from;
  }
}

export function exactly(integer: bigint): number | string {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : String(integer);
}
