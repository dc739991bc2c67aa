import type { Counts } from "../../shared/model/counts/counts.js";

const MOST_BYTES = 24 * 2 ** 20;
const MOST_SEGMENTS = 256;

/** Segments that wait to be applied, because many at once cost far less than one at a time. */
export class Unapplied {
  readonly #segments: Uint8Array[] = [];
  #bytes = 0;

  add(segment: Uint8Array): void {
    this.#segments.push(segment);
    this.#bytes += segment.length;
  }

  get isFull(): boolean {
    return this.#bytes >= MOST_BYTES || this.#segments.length >= MOST_SEGMENTS;
  }

  applyTo(counts: Counts): void {
    this.#bytes = 0;
    if (this.#segments.length > 0) counts.applyAll(this.#segments.splice(0));
  }
}
