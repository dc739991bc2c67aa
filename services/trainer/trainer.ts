import { option, PapersortError } from "../../shared/errors.js";
import type { Example, FeatureRecord } from "../../shared/features.js";
import { checkVersion, FORMAT_VERSIONS } from "../../shared/formats.js";
import {
  type BlendWeights,
  isCurrent,
  type StoredWeights,
} from "../../shared/model/blend/weights.js";
import { encodeCounts } from "../../shared/model/counts/base.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";
import { type DeclaredLabel, mergeDeclared } from "../../shared/model/declared.js";
import type { Origin } from "../../shared/model/model.js";
import type { SavedModel } from "../../shared/model/model-file.js";
import type { Roll } from "../../shared/model/roll.js";
import {
  type FeatureSettings,
  type RequestedSettings,
  reconcileSettings,
} from "../../shared/settings.js";
import { type Change, Store, type StoreOptions } from "../../shared/store/store.js";
import { damagedState } from "../../shared/store/store-errors.js";
import { encodeDelta } from "./delta.js";
import type { FitSetup } from "./fit/fit-blend.js";
import { deleteNote, putNote, readNote } from "./keys.js";
import { LabelTally } from "./label-tally.js";
import { BatchUpdate, type Effect } from "./learning.js";
import { firstExamples, LedgerPage, ledgerRoll } from "./ledger.js";
import type { Lane, LedgerEntry } from "./ledger-entry.js";
import { type LookUp, lookUpIn } from "./look-up.js";
import { idsToLookUp, takeUnderOwnIds } from "./own-ids.js";
import {
  checkSameFeatures,
  pretrainedOf,
  putPretrained,
  readPretrained,
  type StoredPretrained,
} from "./pretrained.js";
import { checkMergeable, ledgerMoves, type Renaming } from "./rename.js";
import { renamedPretrained } from "./rename-pretrained.js";
import { SegmentLog } from "./segment-log.js";
import { Unapplied } from "./unapplied.js";
import { WrittenIds } from "./written-ids.js";

/** Version 2 added papers of several labels, today's weights, declared labels and a pretrained model. */
const STATE_VERSION = FORMAT_VERSIONS.state;

/** A file of up to about 100,000 papers then goes to a table only once, and without its deltas. */
const BULK_WRITE_BUFFER_BYTES = 64 * 2 ** 20;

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
  /** Spends up to 100 MB to learn faster. */
  bulk?: boolean;
  /** A paper that would bring more labels than this is not learned. Default `MAX_LABELS`. */
  mostLabels?: number;
  /** What a new state asks for instead, such as the settings of the model that it will start from. */
  requestedIfNew?: RequestedSettings;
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
  /** It reads the ledger as of the last commit, and may be called at any time. */
  readonly lookUp: LookUp;
  readonly #store: Store;
  readonly #log: SegmentLog;
  readonly #unapplied = new Unapplied();
  #labels!: LabelTally;
  #mostLabels = MAX_LABELS;
  #declared: DeclaredLabel[] = [];
  #pretrained: StoredPretrained | undefined;
  #writtenIds: WrittenIds | undefined;
  #settingsAreStored = false;

  private constructor(store: Store, log: SegmentLog, counts: Counts, settings: FeatureSettings) {
    this.#store = store;
    this.lookUp = lookUpIn(store);
    this.#log = log;
    this.counts = counts;
    this.settings = settings;
  }

  /** Opens or creates a state. It refuses settings that differ from those recorded in it. */
  static async open(
    folder: string,
    requested: RequestedSettings = {},
    options: TrainerOptions = {},
  ): Promise<Trainer> {
    const writeBufferBytes = options.bulk ? BULK_WRITE_BUFFER_BYTES : undefined;
    const store = await Store.open(folder, { writeBufferBytes, ...options });
    try {
      const holder = `The state in ${folder}`;
      const state = await readNote<StateNote>(store, "state");
      if (state) checkVersion(holder, state.version, STATE_VERSION);
      if (!state && !(await store.isEmpty())) {
        throw damagedState(folder, "it is a RocksDB folder without papersort's settings");
      }
      const wanted = state ? requested : (options.requestedIfNew ?? requested);
      const settings = reconcileSettings(state?.settings, wanted, holder);
      const counts = new Counts();
      const trainer = new Trainer(store, await SegmentLog.load(store, counts), counts, settings);
      if (!state && options.bulk) trainer.#writtenIds = new WrittenIds();
      trainer.#declared = (await readNote<DeclaredLabel[]>(store, "labels")) ?? [];
      trainer.#pretrained = await readPretrained(store);
      trainer.#mostLabels = options.mostLabels ?? MAX_LABELS;
      trainer.#tallyLabels();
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
    // A commit that failed has left its labels in the tally.
    this.#labels.rollBack();
    const update = new BatchUpdate(page, options.lane ?? "live", this.settings, this.#labels);
    const effects = takeUnderOwnIds(records, page, (record) => update.take(record));
    options.vet?.(effects);

    const changes = page.changes();
    for (const [name, position] of Object.entries(options.positions ?? {})) {
      changes.push(putNote(`position:${name}`, position));
    }
    if (changes.length === 0) return { effects };
    const delta = update.changes.length > 0 ? encodeDelta(update.changes) : undefined;
    await this.#write(changes, delta ? [delta] : []);
    this.#labels.commit();
    return { effects, delta };
  }

  /** All that a fit needs besides the counts and the sample. */
  get fitSetup(): FitSetup {
    return { settings: this.settings, declared: this.#declared, pretrained: this.#pretrained };
  }

  get origin(): Origin | undefined {
    return this.#pretrained?.origin;
  }

  /** Remembers labels that need no papers. Tells whether that changed anything, and so calls for a fit. */
  async declare(labels: readonly DeclaredLabel[]): Promise<boolean> {
    const declared = mergeDeclared(this.#declared, labels);
    if (JSON.stringify(declared) === JSON.stringify(this.#declared)) return false;
    await this.#write([putNote("labels", declared), deleteNote("weights")]);
    this.#declared = declared;
    return true;
  }

  /**
   * Takes a saved model's counts as its own, in one write, and catches up. Only a state without
   * papers can; one that started from the very same model stays as it is.
   */
  async startFrom(name: string, saved: SavedModel): Promise<void> {
    const { origin } = this;
    if (origin?.model === saved.model.version) return;
    this.catchUp();
    if (origin || this.counts.papers > 0) {
      const fact = origin
        ? `started from another model, ${origin.name}`
        : "has learned papers already";
      const remedy = `leave ${option("from")} out, or give ${option("state")} a new folder`;
      const path = this.#store.folder;
      throw new PapersortError("settings", `The state in ${path} ${fact}; ${remedy}.`, { path });
    }
    checkSameFeatures(name, saved, this.settings);
    const pretrained = pretrainedOf(name, saved);
    const changes = [...putPretrained(pretrained, this.settings), deleteNote("weights")];
    await this.#write(changes, [...encodeCounts(saved.model.counts)]);
    this.#pretrained = pretrained;
    this.catchUp();
    this.#tallyLabels();
  }

  /**
   * Moves all that is under a label to another name, and catches up. A crash may leave some papers
   * under each name, in a sound state, and the same call then finishes the work. `onCount` is called
   * in each tick in which the counts change.
   */
  async rename(renaming: Renaming, onCount: () => void): Promise<void> {
    const count = () => {
      this.catchUp();
      this.#tallyLabels();
      onCount();
    };
    count();
    if (this.#pretrained) await checkMergeable(this.#store, this.counts, renaming);
    for await (const { changes, delta } of ledgerMoves(this.#store, renaming)) {
      await this.#write([...changes, deleteNote("weights")], [delta]);
      count();
    }
    const declared = renaming.declared(this.#declared);
    const notes = [putNote("labels", declared), deleteNote("weights")];
    if (this.#pretrained) {
      // Its counts are in no ledger entry, so the whole base is written anew.
      const pretrained = renamedPretrained(this.#pretrained, renaming);
      const segments = [...encodeCounts(this.counts, { nameOf: renaming.nameOf })];
      const renamed = new Counts();
      renamed.applyAll(segments);
      await this.#log.fold(renamed, [...notes, ...putPretrained(pretrained, this.settings)]);
      this.counts.applyAll([...encodeCounts(this.counts)], -1);
      this.counts.applyAll(segments);
      this.#pretrained = pretrained;
    } else {
      await this.#write(notes);
    }
    this.#declared = declared;
    count();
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

  /** All the papers that are known to be learned, for a model file. */
  roll(): Promise<Roll> {
    return ledgerRoll(this.#store, this.#pretrained?.roll);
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

  /** Those of an earlier release count as none, so that its states gain from a new fit. */
  async storedWeights(): Promise<FittedWeights | undefined> {
    const stored = await readNote<{ digest: string; weights: StoredWeights }>(
      this.#store,
      "weights",
    );
    if (!stored || !isCurrent(stored.weights)) return undefined;
    return { digest: stored.digest, weights: stored.weights };
  }

  storeWeights(fitted: FittedWeights): Promise<void> {
    return this.#write([putNote("weights", fitted)]);
  }

  /** See `Store.flush`. Other calls need not wait for it. */
  flush(): Promise<void> {
    return this.#store.flush();
  }

  close(): Promise<void> {
    return this.#store.close();
  }

  async #write(changes: Change[], deltas: Uint8Array[] = []): Promise<void> {
    // Settings are fixed by the first write, so a command that failed outright fixes nothing.
    if (!this.#settingsAreStored) {
      changes.push(putNote("state", { version: STATE_VERSION, settings: this.settings }));
    }
    await this.#log.append(deltas, changes);
    this.#settingsAreStored = true;
    for (const delta of deltas) this.#unapplied.add(delta);
  }

  #tallyLabels(): void {
    this.#labels = new LabelTally(this.counts.labels.list(), this.#mostLabels);
  }
}
