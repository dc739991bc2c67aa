import { unknownVersion } from "../../shared/errors.js";
import type { Example, FeatureRecord } from "../../shared/features.js";
import type { BlendWeights } from "../../shared/model/blend/weights.js";
import { Counts } from "../../shared/model/counts/counts.js";
import {
  type FeatureSettings,
  type RequestedSettings,
  reconcileSettings,
} from "../../shared/settings.js";
import { Store, type StoreOptions } from "../../shared/store/store.js";
import { damagedState } from "../../shared/store/store-errors.js";
import { encodeDelta } from "./delta.js";
import { putNote, readNote } from "./keys.js";
import { BatchUpdate, type Effect } from "./learning.js";
import { firstExamples, LedgerPage } from "./ledger.js";
import type { Lane, LedgerEntry } from "./ledger-entry.js";
import { idsToLookUp, takeUnderOwnIds } from "./own-ids.js";
import { SegmentLog } from "./segment-log.js";
import { Unapplied } from "./unapplied.js";
import { WrittenIds } from "./written-ids.js";

const STATE_VERSION = 1;

interface StateNote {
  version: number;
  settings: FeatureSettings;
}

/** Blend weights, with the digest of the counts that they were fitted to. */
export interface FittedWeights {
  digest: string;
  weights: BlendWeights;
}

export interface TrainerOptions extends StoreOptions {
  /** Spends up to 32 MB to learn faster into a new state. */
  bulk?: boolean;
}

export interface CommitOptions {
  lane?: Lane;
  /** Input positions by name, as JSON, stored in the same batch as the records. */
  positions?: Record<string, unknown>;
  /** Sees the effects before anything is stored, and may throw to store nothing. */
  vet?(effects: readonly Effect[]): void;
}

export interface Commit {
  /** One for each record. */
  effects: Effect[];
  /** The change to the counts, if there was one. */
  delta?: Buffer;
}

/** A ledger and its counts in one RocksDB folder. Wait for each call before making the next. */
export class Trainer {
  readonly settings: FeatureSettings;
  /** The counts as of the last `catchUp`, so that a classifier can use them between two. */
  readonly counts: Counts;
  readonly #store: Store;
  readonly #log: SegmentLog;
  readonly #unapplied = new Unapplied();
  #labelSizes: ReadonlyMap<string, number>;
  #writtenIds: WrittenIds | undefined;
  #settingsAreStored = false;

  private constructor(store: Store, log: SegmentLog, counts: Counts, settings: FeatureSettings) {
    this.#store = store;
    this.#log = log;
    this.counts = counts;
    this.settings = settings;
    this.#labelSizes = new Map(counts.labels.list().map((label) => [label.key, label.papers]));
  }

  /** Opens or creates a state. It refuses settings that differ from those recorded in it. */
  static async open(
    folder: string,
    requested: RequestedSettings = {},
    options: TrainerOptions = {},
  ): Promise<Trainer> {
    const store = await Store.open(folder, options);
    try {
      const holder = `The state in ${folder}`;
      const state = await readNote<StateNote>(store, "state");
      if (state && state.version !== STATE_VERSION) {
        throw unknownVersion(holder, state.version, STATE_VERSION);
      }
      if (!state && !(await store.isEmpty())) {
        throw damagedState(folder, "it is a RocksDB folder without papersort's settings");
      }
      const settings = reconcileSettings(state?.settings, requested, holder);
      const counts = new Counts();
      const trainer = new Trainer(store, await SegmentLog.load(store, counts), counts, settings);
      if (!state && options.bulk) trainer.#writtenIds = new WrittenIds();
      return trainer;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  /** Learns the records in order. The ledger, the delta and the positions land in one batch. */
  async commit(records: readonly FeatureRecord[], options: CommitOptions = {}): Promise<Commit> {
    const teaching = records.filter((record) => record.type !== "paper" || record.labels.length);
    const page = await LedgerPage.read(this.#store, idsToLookUp(teaching), this.#writtenIds);
    const update = new BatchUpdate(page, options.lane ?? "live", this.#labelSizes);
    const effects = takeUnderOwnIds(records, page, (record) => update.take(record));
    options.vet?.(effects);

    const changes = page.changes();
    for (const [name, position] of Object.entries(options.positions ?? {})) {
      changes.push(putNote(`position:${name}`, position));
    }
    if (changes.length === 0) return { effects };
    // Settings are fixed by the first write, so a command that failed outright fixes nothing.
    if (!this.#settingsAreStored) {
      changes.push(putNote("state", { version: STATE_VERSION, settings: this.settings }));
    }

    const delta = update.changes.length > 0 ? encodeDelta(update.changes) : undefined;
    await (delta ? this.#log.append(delta, changes) : this.#store.write(changes));
    this.#settingsAreStored = true;
    this.#labelSizes = update.labelSizes;
    if (delta) this.#unapplied.add(delta);
    return { effects, delta };
  }

  /** Brings `counts` up to the last commit, in one synchronous step. */
  catchUp(): void {
    this.#unapplied.applyTo(this.counts);
  }

  /** Catches up, and folds the stored deltas into the base once they pass this share of it. */
  async tidy(share = 1): Promise<void> {
    this.catchUp();
    if (this.#log.isWorthFolding(share)) await this.#log.fold(this.counts);
  }

  /** Whether enough commits wait that a caller who has no use for the counts should still tidy. */
  get isFarBehind(): boolean {
    return this.#unapplied.isFull;
  }

  /** The learned papers with the smallest id hashes, as of the last commit. */
  sample(limit: number): Promise<Example[]> {
    return firstExamples(this.#store, limit);
  }

  /** For each id, the ledger's entry if it is live, and so outranks history. */
  async liveEntries(ids: readonly string[]): Promise<(LedgerEntry | undefined)[]> {
    const page = await LedgerPage.read(this.#store, ids);
    return ids
      .map((id) => page.get(id))
      .map((entry) => (entry?.lane === "live" ? entry : undefined));
  }

  position<T>(name: string): Promise<T | undefined> {
    return readNote<T>(this.#store, `position:${name}`);
  }

  storedWeights(): Promise<FittedWeights | undefined> {
    return readNote<FittedWeights>(this.#store, "weights");
  }

  storeWeights(fitted: FittedWeights): Promise<void> {
    return this.#store.write([putNote("weights", fitted)]);
  }

  close(): Promise<void> {
    return this.#store.close();
  }
}
