import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type RocksDB from "rocksdb-native";
import { option, PapersortError, systemCodeOf } from "../errors.js";
import { damagedState, noState, storeError } from "./store-errors.js";

export type Change =
  | { type: "put"; key: Uint8Array; value: Uint8Array }
  | { type: "delete"; key: Uint8Array }
  /** Deletes from `start` up to, but not including, `end`. */
  | { type: "delete-range"; start: Uint8Array; end: Uint8Array };

export interface Entry {
  key: Buffer;
  value: Buffer;
}

export interface StoreOptions {
  /** A frozen view, which may be opened while another process writes. */
  readOnly?: boolean;
  /** Lower it where one process holds many stores. */
  writeBufferBytes?: number;
}

const READ_ONLY_ATTEMPTS = 40;
const ROCKSDB_FILE =
  /^(?:LOCK|LOG|IDENTITY|SESSION_ID|CURRENT|MANIFEST-|OPTIONS-|\d+\.(?:log|sst|dbtmp)$)/;
const DATA_FILE = /^\d+\.(?:log|sst)$/;

/** A RocksDB folder: atomic batches, point reads and ordered scans, with errors that a user can act on. */
export class Store {
  readonly folder: string;
  readonly #db: RocksDB;
  #written = false;

  private constructor(folder: string, db: RocksDB) {
    this.folder = folder;
    this.#db = db;
  }

  static exists(folder: string): boolean {
    const names = namesIn(folder);
    if (names.includes("CURRENT")) return true;
    if (!names.some((name) => DATA_FILE.test(name))) return false;
    // RocksDB writes CURRENT before any data, so look again in case it is being created now.
    if (existsSync(join(folder, "CURRENT"))) return true;
    throw damagedState(folder, "its CURRENT file is missing");
  }

  static async open(folder: string, options: StoreOptions = {}): Promise<Store> {
    try {
      if (!Store.exists(folder)) {
        if (options.readOnly) throw noState(folder);
        prepareFolder(folder);
      }
      const db = options.readOnly ? openFrozenView(folder) : openRocksDb(folder, options);
      return new Store(folder, await db);
    } catch (error) {
      throw storeError(folder, error);
    }
  }

  async get(key: Uint8Array): Promise<Buffer | null> {
    const [value] = await this.getMany([key]);
    return value ?? null;
  }

  async getMany(keys: readonly Uint8Array[]): Promise<(Buffer | null)[]> {
    if (keys.length === 0) return [];
    const batch = this.#db.read({ capacity: keys.length });
    try {
      const values = Promise.all(keys.map((key) => batch.get(key)));
      const [flushed] = await Promise.allSettled([batch.flush(), values]);
      if (flushed.status === "rejected") throw flushed.reason;
      return await values;
    } catch (error) {
      throw storeError(this.folder, error);
    } finally {
      batch.destroy();
    }
  }

  /** Applies all of the changes or none. Their bytes must stay untouched until it resolves. */
  async write(changes: readonly Change[]): Promise<void> {
    if (changes.length === 0) return;
    const batch = this.#db.write({ capacity: changes.length });
    try {
      for (const change of changes) {
        if (change.type === "put") batch.tryPut(change.key, change.value);
        else if (change.type === "delete") batch.tryDelete(change.key);
        else batch.tryDeleteRange(change.start, change.end);
      }
      await batch.flush();
      this.#written = true;
    } catch (error) {
      throw storeError(this.folder, error);
    } finally {
      batch.destroy();
    }
  }

  /** Entries from `start` up to, but not including, `end`, fetched `pageSize` at a time. */
  async *scan(start: Uint8Array, end: Uint8Array, pageSize?: number): AsyncGenerator<Entry> {
    for await (const page of this.scanPages(start, end, pageSize)) yield* page;
  }

  /** The same a page at a time, which spares a promise for each entry. */
  async *scanPages(start: Uint8Array, end: Uint8Array, pageSize = 1024): AsyncGenerator<Entry[]> {
    try {
      const entries = this.#db.iterator({ gte: start, lt: end }, { capacity: pageSize });
      for await (const first of entries) {
        const page = [first];
        for (let entry = entries.read(); entry; entry = entries.read()) page.push(entry);
        yield page;
      }
    } catch (error) {
      throw storeError(this.folder, error);
    }
  }

  async isEmpty(): Promise<boolean> {
    for await (const _entry of this.scan(Buffer.of(0), Buffer.of(0xff), 1)) return false;
    return true;
  }

  /**
   * Syncs the data to disk, which also spares the next open a replay of the log. If that fails (a
   * full disk), the log still holds every batch.
   */
  async flush(): Promise<void> {
    if (!this.#written) return;
    this.#written = false;
    await this.#db.flush().catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.flush();
    await this.#db.close().catch(() => undefined);
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (systemCodeOf(error) === "ENOENT") return [];
    if (systemCodeOf(error) !== "ENOTDIR" || !existsSync(folder)) throw storeError(folder, error);
    const message = `${folder} is a file; give ${option("state")} a folder.`;
    throw new PapersortError("usage", message, { path: folder });
  }
}

function prepareFolder(folder: string): void {
  mkdirSync(folder, { recursive: true });
  const isOurs = (name: string) =>
    ROCKSDB_FILE.test(name) || name.startsWith(".") || statSync(join(folder, name)).isDirectory();
  const stranger = readdirSync(folder).find((name) => !isOurs(name));
  if (stranger !== undefined) {
    throw new PapersortError(
      "usage",
      `${folder} holds other files (${stranger}); give ${option("state")} a new or empty folder.`,
    );
  }
}

async function openRocksDb(folder: string, options: StoreOptions): Promise<RocksDB> {
  const { default: RocksDB } = await import("rocksdb-native");
  const db = new RocksDB(folder, {
    readOnly: options.readOnly ?? false,
    createIfMissing: !options.readOnly,
    writeBufferSize: options.writeBufferBytes ?? 32 * 2 ** 20,
    maxBackgroundJobs: 2,
    maxFileOpeningThreads: 1,
    // A crash can tear only the log's last batch. Damage elsewhere must not be skipped in silence.
    walRecoveryMode: RocksDB.constants.walRecoveryMode.TOLERATE_CORRUPTED_TAIL_RECORDS,
  });
  await db.ready();
  return db;
}

/**
 * A reader can lose a race with a writer's flush: a file is gone, or a log is gone unnoticed and
 * the view has a hole. Both change the manifest first, so an unchanged manifest proves the view.
 */
async function openFrozenView(folder: string): Promise<RocksDB> {
  for (let attempt = 1; attempt <= READ_ONLY_ATTEMPTS; attempt++) {
    const before = manifestMark(folder);
    try {
      const db = await openRocksDb(folder, { readOnly: true });
      if (manifestMark(folder) === before) return db;
      await db.close();
    } catch (error) {
      // A writer deletes files a moment after it changes the manifest, hence a few more tries.
      if (attempt > 3 && manifestMark(folder) === before) throw error;
    }
    await sleep(10);
  }
  throw new PapersortError("locked", `${folder} changes too fast to be read; try again.`);
}

function manifestMark(folder: string): string {
  const manifest = readFileSync(join(folder, "CURRENT"), "utf8").trim();
  return `${manifest}:${statSync(join(folder, manifest), { throwIfNoEntry: false })?.size}`;
}
