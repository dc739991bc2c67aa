import { fitBlend, sampleSize } from "../../services/trainer/fit/fit-blend.js";
import { CHANGING, type Effect, MAX_LABELS } from "../../services/trainer/learning.js";
import {
  type CommitOptions,
  Trainer,
  type TrainerOptions,
} from "../../services/trainer/trainer.js";
import { option, PapersortError } from "../../shared/errors.js";
import type { FeatureRecord } from "../../shared/features.js";
import { type BlendWeights, BUILT_IN_WEIGHTS } from "../../shared/model/blend/weights.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { createModel, type Model } from "../../shared/model/model.js";
import {
  type FeatureSettings,
  newSettings,
  type RequestedSettings,
} from "../../shared/settings.js";
import { Store } from "../../shared/store/store.js";

/** A base opens several times faster than deltas, so a state at rest keeps few of them. */
const DELTA_SHARE_AT_REST = 1 / 8;
/** A fold writes the whole model, so a long run of learning does few. */
const DELTA_SHARE_WHILE_LEARNING = 3;

/** A state folder: a trainer, and the blend weights that go with its counts. One call at a time. */
export class State {
  readonly folder: string;
  readonly trainer: Trainer;
  readonly #readOnly: boolean;
  #weights = BUILT_IN_WEIGHTS;
  #storedWeights: BlendWeights | undefined;
  #changesSinceFit = Number.POSITIVE_INFINITY;

  private constructor(folder: string, trainer: Trainer, readOnly: boolean) {
    this.folder = folder;
    this.trainer = trainer;
    this.#readOnly = readOnly;
  }

  static async open(
    folder: string,
    requested: RequestedSettings = {},
    options: TrainerOptions = {},
  ): Promise<State> {
    const trainer = await Trainer.open(folder, requested, options);
    const state = new State(folder, trainer, options.readOnly ?? false);
    try {
      const stored = await trainer.storedWeights();
      // Weights lag the counts while another process learns, and after one was killed.
      if (stored?.digest === trainer.counts.digest) {
        state.#weights = stored.weights;
        state.#storedWeights = stored.weights;
        state.#changesSinceFit = 0;
      }
      return state;
    } catch (error) {
      await trainer.close();
      throw error;
    }
  }

  get settings(): FeatureSettings {
    return this.trainer.settings;
  }

  /** Stores the records. Models taken earlier stay as they are. */
  async commit(records: readonly FeatureRecord[], options?: CommitOptions): Promise<Effect[]> {
    function vet(effects: readonly Effect[]): void {
      const refused = records[effects.indexOf("too-many-labels")];
      if (refused) throw tooManyLabels(refused.id);
    }
    const { effects } = await this.trainer.commit(records, { ...options, vet });
    for (const effect of effects) this.#changesSinceFit += Number(CHANGING.has(effect));
    return effects;
  }

  /** Stores the records and may count them, which ends the life of any model taken earlier. */
  async learn(records: readonly FeatureRecord[], options?: CommitOptions): Promise<Effect[]> {
    const effects = await this.commit(records, options);
    if (this.trainer.isFarBehind) await this.trainer.tidy(DELTA_SHARE_WHILE_LEARNING);
    return effects;
  }

  /**
   * The model of all that is stored. Its counts are always exact. Its weights are fitted again
   * once more than the share `staleness` of the papers has changed since the last fit.
   */
  async model(staleness = 0): Promise<Model> {
    const { trainer } = this;
    if (!this.#readOnly) await trainer.tidy();
    const { counts } = trainer;
    if (this.#changesSinceFit > staleness * counts.papers) {
      this.#weights = fitBlend(counts, await trainer.sample(sampleSize(counts)));
      this.#changesSinceFit = 0;
    }
    return createModel(counts, this.#weights, this.settings);
  }

  /** Fits and stores the weights, which spares each later reader the fit. */
  async settle(): Promise<Model> {
    if (!this.#readOnly) await this.trainer.tidy(DELTA_SHARE_AT_REST);
    const model = await this.model();
    const { counts, weights } = model;
    if (!this.#readOnly && counts.papers > 0 && weights !== this.#storedWeights) {
      await this.trainer.storeWeights({ digest: counts.digest, weights });
      this.#storedWeights = weights;
    }
    return model;
  }

  close(): Promise<void> {
    return this.trainer.close();
  }
}

/** Opens a state for writing, and settles it once `use` has succeeded. */
export async function withState<Result>(
  folder: string,
  requested: RequestedSettings,
  use: (state: State) => Promise<Result>,
): Promise<Result> {
  const state = await State.open(folder, requested, { bulk: true });
  try {
    const result = await use(state);
    await state.settle();
    return result;
  } finally {
    await state.close();
  }
}

/** A state's model as it stands, also while another process learns. No state is an empty model. */
export async function loadModel(folder: string, requested: RequestedSettings = {}): Promise<Model> {
  if (!Store.exists(folder)) {
    return createModel(new Counts(), BUILT_IN_WEIGHTS, newSettings(requested));
  }
  const state = await State.open(folder, requested, { readOnly: true });
  try {
    return await state.model();
  } finally {
    await state.close();
  }
}

function tooManyLabels(id: string): PapersortError {
  return new PapersortError(
    "limit",
    `Paper ${id} brings one label more than the ${MAX_LABELS} that a model may have; check that ${option("labelColumn")} names a column of categories.`,
  );
}
