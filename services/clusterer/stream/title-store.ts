import { ledgerKey } from "../../../shared/features.js";
import { checkVersion, FORMAT_VERSIONS } from "../../../shared/formats.js";
import { type Change, Store, type StoreOptions } from "../../../shared/store/store.js";
import { damagedState } from "../../../shared/store/store-errors.js";
import { type Entry, HASH_RANGE, type Progress, type Topic, type Totals } from "./types.js";

/**
 * The clusterer's keys, by first letter. Values are JSON.
 *
 *     h                        head: format version, progress, totals, input positions
 *     p  id hash: u32, id      entry
 *     r  arrival: u48, id      the topic of a recent paper
 *     t  topic: u48            topic
 */
const VERSION = FORMAT_VERSIONS.clusters;
const HEAD_KEY = Buffer.from("h");

export interface Head {
  progress: Progress;
  totals: Totals;
  positions: Record<string, unknown>;
}

export interface HeldEntry {
  id: string;
  hash: number;
  entry: Entry;
}

/** The clusterer's RocksDB folder. Changes gather until `commit` writes them in one batch. */
export class TitleStore {
  readonly #store: Store;
  #changes: Change[] = [];

  private constructor(store: Store) {
    this.#store = store;
  }

  static async open(folder: string, options?: StoreOptions): Promise<TitleStore> {
    return new TitleStore(await Store.open(folder, options));
  }

  async head(): Promise<Head | undefined> {
    const bytes = await this.#store.get(HEAD_KEY);
    if (!bytes) return undefined;
    const { version, ...head } = this.#parse<Head & { version: unknown }>(bytes);
    checkVersion(`The cluster state in ${this.#store.folder}`, version, VERSION);
    return head;
  }

  async entries(ids: readonly string[]): Promise<Map<string, Entry | undefined>> {
    const values = await this.#store.getMany(ids.map(entryKey));
    return new Map(ids.map((id, i) => [id, values[i] ? this.#parse<Entry>(values[i]) : undefined]));
  }

  /** The papers whose id hash is at least `from` and below `to`, in that order. */
  async *papers(from = 0, to = HASH_RANGE): AsyncGenerator<HeldEntry> {
    if (from >= to) return;
    for await (const { key, value } of this.#store.scan(hashKey(from), hashKey(to))) {
      const entry = this.#parse<Entry>(value);
      if (entry.title === undefined) continue;
      yield { id: key.toString("utf8", 5), hash: key.readUInt32BE(1), entry };
    }
  }

  async topics(): Promise<Map<number, Topic>> {
    const topics = new Map<number, Topic>();
    for await (const { key, value } of this.#store.scan(Buffer.from("t"), Buffer.from("u"))) {
      topics.set(key.readUIntBE(1, 6), this.#parse(value));
    }
    return topics;
  }

  /** The recent papers from the arrival `from` on, oldest first. */
  async recent(from: number): Promise<{ arrival: number; topic: number }[]> {
    const papers = [];
    for await (const { key, value } of this.#store.scan(numberKey("r", from), Buffer.from("s"))) {
      papers.push({ arrival: key.readUIntBE(1, 6), topic: this.#parse<number>(value) });
    }
    return papers;
  }

  setEntry(id: string, entry: Entry | undefined): void {
    this.#set(entryKey(id), entry);
  }

  setTopic(id: number, topic: Topic | undefined): void {
    this.#set(numberKey("t", id), topic);
  }

  setRecent(id: string, arrival: number, topic: number | undefined): void {
    this.#set(Buffer.concat([numberKey("r", arrival), Buffer.from(id)]), topic);
  }

  dropRecent(from: number, to: number): void {
    if (from >= to) return;
    const range = { start: numberKey("r", from), end: numberKey("r", to) };
    this.#changes.push({ type: "delete-range", ...range });
  }

  commit(head: Head): Promise<void> {
    this.#set(HEAD_KEY, { version: VERSION, ...head });
    const changes = this.#changes;
    this.#changes = [];
    return this.#store.write(changes);
  }

  close(): Promise<void> {
    return this.#store.close();
  }

  #set(key: Buffer, value: unknown): void {
    if (value === undefined) this.#changes.push({ type: "delete", key });
    else this.#changes.push({ type: "put", key, value: Buffer.from(JSON.stringify(value)) });
  }

  #parse<T>(bytes: Buffer): T {
    try {
      return JSON.parse(bytes.toString());
    } catch {
      throw damagedState(this.#store.folder, "a cluster record cannot be read");
    }
  }
}

const ENTRY_PREFIX = "p".charCodeAt(0);

function entryKey(id: string): Buffer {
  return ledgerKey(id, ENTRY_PREFIX);
}

function hashKey(hash: number): Buffer {
  if (hash === HASH_RANGE) return Buffer.from("q");
  const key = Buffer.alloc(5, "p");
  key.writeUInt32BE(hash, 1);
  return key;
}

function numberKey(letter: string, number: number): Buffer {
  const key = Buffer.alloc(7, letter);
  key.writeUIntBE(number, 1, 6);
  return key;
}
