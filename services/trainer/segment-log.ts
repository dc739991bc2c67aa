import { PapersortError } from "../../shared/errors.js";
import { encodeCounts } from "../../shared/model/counts/base.js";
import type { Counts } from "../../shared/model/counts/counts.js";
import type { Change, Store } from "../../shared/store/store.js";
import { damagedState } from "../../shared/store/store-errors.js";
import { putNote, readNote, segmentKey } from "./keys.js";
import { Unapplied } from "./unapplied.js";

/** The segments numbered from `first` up to `next` add up to the counts. */
interface Head {
  first: number;
  next: number;
  baseBytes: number;
  deltaBytes: number;
}

const HEAD = "segments";
const SMALLEST_FOLD = 2 ** 20;

/** The counts on disk: a base and then deltas, so that a commit costs what its batch costs. */
export class SegmentLog {
  readonly #store: Store;
  #head: Head;

  private constructor(store: Store, head: Head) {
    this.#store = store;
    this.#head = head;
  }

  /** Opens the log and adds all of it to `counts`. */
  static async load(store: Store, counts: Counts): Promise<SegmentLog> {
    const empty = { first: 0, next: 0, baseBytes: 0, deltaBytes: 0 };
    const head = (await readNote<Head>(store, HEAD)) ?? empty;
    const unapplied = new Unapplied();
    let found = 0;
    for await (const { value } of store.scan(segmentKey(head.first), segmentKey(head.next), 8)) {
      unapplied.add(value);
      found++;
      if (!unapplied.isFull && found < head.next - head.first) continue;
      try {
        unapplied.applyTo(counts);
      } catch (error) {
        const isDamage = error instanceof PapersortError && error.code === "damaged";
        throw isDamage ? damagedState(store.folder, "a segment fails its checksum") : error;
      }
    }
    if (found !== head.next - head.first) throw damagedState(store.folder, "a segment is missing");
    return new SegmentLog(store, head);
  }

  /** Whether the deltas have passed this share of the base. */
  isWorthFolding(share: number): boolean {
    return this.#head.deltaBytes > Math.max(share * this.#head.baseBytes, SMALLEST_FOLD);
  }

  /** Writes deltas in one batch with `others`. */
  async append(deltas: readonly Uint8Array[], others: Change[]): Promise<void> {
    const head = { ...this.#head };
    const segments = deltas.map((value): Change => {
      head.deltaBytes += value.length;
      return { type: "put", key: segmentKey(head.next++), value };
    });
    const note = deltas.length > 0 ? [putNote(HEAD, head)] : [];
    await this.#store.write([...others, ...segments, ...note]);
    this.#head = head;
  }

  /** Replaces the log by a base. Until the last write, which has `others`, the old log is in force. */
  async fold(counts: Counts, others: Change[] = []): Promise<void> {
    const old = this.#head;
    const head = { first: old.next, next: old.next, baseBytes: 0, deltaBytes: 0 };
    for (const segment of encodeCounts(counts)) {
      await this.#store.write([{ type: "put", key: segmentKey(head.next++), value: segment }]);
      head.baseBytes += segment.length;
    }
    await this.#store.write([
      { type: "delete-range", start: segmentKey(old.first), end: segmentKey(old.next) },
      putNote(HEAD, head),
      ...others,
    ]);
    this.#head = head;
  }
}
