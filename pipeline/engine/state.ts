import { isDeepStrictEqual } from "node:util";
import type { FitSetup } from "../../services/trainer/fit/fit-blend.js";
import { CHANGING, type Effect } from "../../services/trainer/learning.js";
import type { Renaming } from "../../services/trainer/rename.js";
import {
  type CommitOptions,
  Trainer,
  type TrainerOptions,
} from "../../services/trainer/trainer.js";
import { option, PapersortError } from "../../shared/errors.js";
import type { FeatureRecord } from "../../shared/features.js";
import { BUILT_IN_WEIGHTS } from "../../shared/model/blend/built-in.js";
import type { BlendWeights } from "../../shared/model/blend/weights.js";
import type { Label } from "../../shared/model/counts/labels.js";
import { type DeclaredLabel, mergeDeclared } from "../../shared/model/declared.js";
import { meaningTable } from "../../shared/model/meaning/table.js";
import { createModel, type Model } from "../../shared/model/model.js";
import type { SavedModel } from "../../shared/model/model-file.js";
import { type FeatureSettings, usesMeaning } from "../../shared/settings.js";
import { Fitter } from "./fitter.js";
import { refuseEchoes, tooManyLabels } from "./label-guards.js";
import { readModel, STARTER_MODELS } from "./models.js";
import type { StateOptions } from "./options.js";
import {
  changesAllowed,
  type Freshness,
  hasSurged,
  haveOutgrown,
  PRETRAINED_INERTIA,
} from "./refit-policy.js";
import { checkDeclarable, inheritedSettings, labelsOf } from "./start.js";

/** A base opens several times faster than deltas, so a state at rest keeps few of them. */
const DELTA_SHARE_AT_REST = 1 / 8;
/** A fold writes the whole model, so a long run of learning does few. */
const DELTA_SHARE_WHILE_LEARNING = 3;

export interface Access extends TrainerOptions {
  /** Passes over a paper whose label is one too many, instead of refusing its whole batch. */
  skipsExtraLabels?: boolean;
}

/** A state folder and its live model. One call at a time, but `model` may be read at any moment. */
export class State {
  readonly folder: string;
  readonly trainer: Trainer;
  readonly #access: Access;
  readonly #fitter: Fitter;
  #weights = BUILT_IN_WEIGHTS;
  #model: Model | undefined;
  #changesSinceFit = Number.POSITIVE_INFINITY;
  #labelsAtFit: readonly Label[] = [];
  #hasUncounted = false;
  /** The declared labels of a read-only state, which cannot store more. */
  #unstoredLabels: DeclaredLabel[] | undefined;

  private constructor(folder: string, trainer: Trainer, access: Access) {
    this.folder = folder;
    this.trainer = trainer;
    this.#access = access;
    this.#fitter = new Fitter(access.bulk === true);
  }

  static async open(options: StateOptions, access: Access = {}): Promise<State> {
    const { state: folder, labels = [], from, ...requested } = options;
    const saved = from === undefined ? undefined : await readModel(from);
    const requestedIfNew = saved && inheritedSettings(saved.model, requested);
    const trainer = await Trainer.open(folder, requested, { ...access, requestedIfNew });
    const state = new State(folder, trainer, access);
    try {
      const stored = await trainer.storedWeights();
      // Weights lag the counts while another process learns, and after one was killed.
      if (stored?.digest === trainer.counts.digest) state.#takeFit(stored.weights);
      // Before anything is stored. A command would otherwise miss the table only at its last fit.
      if (access.bulk && usesMeaning(trainer.settings)) meaningTable();
      checkDeclarable(labels, trainer.settings);
      if (saved) await state.startFrom(from!, saved);
      await state.declare(labels);
      return state;
    } catch (error) {
      await trainer.close();
      throw error;
    }
  }

  get settings(): FeatureSettings {
    return this.trainer.settings;
  }

  /** The latest snapshot. Counts change in place, so never hold it across a call that may count. */
  get model(): Model {
    const { counts, origin, fitSetup } = this.trainer;
    const roll = fitSetup.pretrained?.roll;
    this.#model ??= { ...createModel(counts, this.#weights, this.settings), from: origin, roll };
    return this.#model;
  }

  /** Whether it has neither papers nor declared labels, as of the last count. */
  get isEmpty(): boolean {
    const { declared = [], pretrained } = this.#fitSetup;
    return this.trainer.counts.papers === 0 && declared.length === 0 && !pretrained;
  }

  /** The labels that have papers, once all that is stored has been counted. */
  async learnedLabels(): Promise<string[]> {
    await this.#count(DELTA_SHARE_AT_REST);
    return this.trainer.counts.labels.list().map(({ name }) => name);
  }

  /** The number of papers that decides how soon the model is renewed. */
  get inertia(): number {
    const { counts, origin } = this.trainer;
    return origin ? counts.papers - origin.papers + PRETRAINED_INERTIA : counts.papers;
  }

  /** The labels count from the next `refresh`. A read-only state keeps them until it is closed. */
  async declare(labels: readonly DeclaredLabel[]): Promise<void> {
    if (labels.length === 0) return;
    await this.#count();
    const { declared = [] } = this.#fitSetup;
    const existing = [
      ...labelsOf(this.model).map(({ name }) => name),
      ...declared.map(({ label }) => label),
    ];
    checkDeclarable(labels, this.settings, existing);
    const merged = mergeDeclared(declared, labels);
    if (isDeepStrictEqual(merged, declared)) return;
    if (this.#access.readOnly) this.#unstoredLabels = merged;
    else await this.trainer.declare(labels);
    this.#changesSinceFit = Number.POSITIVE_INFINITY;
  }

  /** See `Trainer.startFrom`. */
  async startFrom(name: string, saved: SavedModel): Promise<void> {
    const { trainer } = this;
    const { origin } = trainer;
    // A later release has other starters, and must not refuse the command that made this state.
    if (origin?.name === name && STARTER_MODELS.includes(name)) return;
    await this.#count();
    if (this.#access.readOnly && !origin && trainer.counts.papers === 0) {
      const remedy = `leave out ${option("from")} or ${option("readOnly")}`;
      throw new PapersortError("usage", `A read-only state cannot take in a model; ${remedy}.`);
    }
    await trainer.startFrom(name, saved);
    if (origin) return;
    this.#takeFit(saved.model.weights);
    this.#changesSinceFit = Number.POSITIVE_INFINITY;
  }

  /** See `Trainer.rename`. The counts change under the model, which answers all the while. */
  async rename(renaming: Renaming): Promise<void> {
    await this.#count();
    this.#changesSinceFit = Number.POSITIVE_INFINITY;
    await this.trainer.rename(renaming, () => {
      this.#model = undefined;
    });
  }

  /** Stores the records, and leaves the model as it is. */
  async commit(records: readonly FeatureRecord[], options?: CommitOptions): Promise<Effect[]> {
    if (!this.#access.skipsExtraLabels) refuseEchoes(records);
    const vet = (effects: readonly Effect[]) => {
      const refused = records[effects.indexOf("too-many-labels")];
      if (refused && !this.#access.skipsExtraLabels) throw tooManyLabels(refused.id);
    };
    const { effects, delta } = await this.trainer.commit(records, { ...options, vet });
    for (const effect of effects) this.#changesSinceFit += Number(CHANGING.has(effect));
    if (delta) this.#hasUncounted = true;
    return effects;
  }

  /** Stores the records and counts them. In bulk, counting waits until many have gathered. */
  async learn(records: readonly FeatureRecord[], options?: CommitOptions): Promise<Effect[]> {
    const effects = await this.commit(records, options);
    if (!this.#access.bulk || this.trainer.isFarBehind) {
      await this.#count(DELTA_SHARE_WHILE_LEARNING);
    }
    return effects;
  }

  isFresh(freshness: Freshness): boolean {
    const allowed = changesAllowed(freshness, this.inertia);
    if (this.#hasUncounted || this.#changesSinceFit > allowed) return false;
    if (this.#changesSinceFit === 0) return true;
    const callsForFit = freshness === "answering" ? haveOutgrown : hasSurged;
    return !callsForFit(this.trainer.counts.labels.list(), this.#labelsAtFit);
  }

  /** Counts all that is stored, and refits if the weights are too stale. Aborting keeps the old. */
  async refresh(freshness: Freshness, signal?: AbortSignal): Promise<Model> {
    const isBulkStream = this.#access.bulk && freshness === "streaming";
    await this.#count(isBulkStream ? DELTA_SHARE_WHILE_LEARNING : undefined);
    if (!this.isFresh(freshness) && !signal?.aborted) await this.#refit(signal);
    return this.model;
  }

  /** Leaves the folder so that a reader opens it quickly, and has nothing to fit. */
  async settle(): Promise<Model> {
    this.#catchUp();
    await this.trainer.tidy(DELTA_SHARE_AT_REST);
    // RocksDB's threads put it all on the disk while the blend is fitted.
    const flushing = this.trainer.flush();
    await this.refresh("exact").finally(() => flushing);
    return this.model;
  }

  async close(): Promise<void> {
    await Promise.all([this.#fitter.close(), this.trainer.close()]);
  }

  async #count(deltaShare?: number): Promise<void> {
    if (!this.#hasUncounted) return;
    this.#catchUp();
    await this.trainer.tidy(deltaShare);
  }

  #catchUp(): void {
    if (!this.#hasUncounted) return;
    this.trainer.catchUp();
    this.#hasUncounted = false;
    this.#model = undefined;
  }

  async #refit(signal?: AbortSignal): Promise<void> {
    const { trainer, isEmpty } = this;
    const { counts } = trainer;
    const ledger = { sample: (limit: number) => trainer.sample(limit), fitSetup: this.#fitSetup };
    const weights = isEmpty ? BUILT_IN_WEIGHTS : await this.#fitter.fit(counts, ledger, signal);
    if (!weights) return;
    this.#takeFit(weights);
    if (isEmpty || this.#access.readOnly) return;
    await trainer.storeWeights({ digest: counts.digest, weights });
  }

  #takeFit(weights: BlendWeights): void {
    this.#weights = weights;
    this.#changesSinceFit = 0;
    this.#labelsAtFit = this.trainer.counts.labels.list();
    this.#model = undefined;
  }

  get #fitSetup(): FitSetup {
    const { fitSetup } = this.trainer;
    return { ...fitSetup, declared: this.#unstoredLabels ?? fitSetup.declared };
  }
}
