import { Classifier } from "../services/classifier/classifier.js";
import { type ClassifyOptions, METHODS } from "../services/classifier/options.js";
import { Featurizer } from "../services/ingest/features/featurizer.js";
import type { LabelEvent } from "../shared/events.js";
import type { PaperFeatures } from "../shared/features.js";
import { BUILT_IN_WEIGHTS } from "../shared/model/blend/weights.js";
import { Counts } from "../shared/model/counts/counts.js";
import { createModel, type Model } from "../shared/model/model.js";
import type { SavedModel } from "../shared/model/model-file.js";
import type { IdentifiedPaper } from "../shared/paper.js";
import { DEFAULT_SETTINGS, type FeatureSettings } from "../shared/settings.js";

/** A saved model that answers in place of the learned one. */
export interface StandIn extends SavedModel {
  /** A `starter` answers while nothing is learned, and a `named` model always. */
  source: "starter" | "named";
  name: string;
}

export interface Answering {
  source: "learned" | StandIn["source"];
  name?: string;
  model: string;
  labels: string[];
}

/** Labels papers with whichever model answers at this moment. */
export class Labeller {
  readonly #standIn: StandIn | undefined;
  readonly #defaults: ClassifyOptions;
  readonly #featurizers = new WeakMap<FeatureSettings, Featurizer>();
  #learned = () => createModel(new Counts(), BUILT_IN_WEIGHTS, DEFAULT_SETTINGS);
  #classifier: Classifier | undefined;

  constructor(standIn: StandIn | undefined, defaults: ClassifyOptions) {
    this.#standIn = standIn;
    this.#defaults = defaults;
  }

  get learned(): Model {
    return this.#learned();
  }

  /** The model that answers. */
  get model(): Model {
    return this.#activeStandIn()?.model ?? this.learned;
  }

  /** Counts change in place, so `latest` must give a new model from the tick in which they do. */
  follow(latest: () => Model): void {
    this.#learned = latest;
  }

  describe(): Answering {
    const standIn = this.#activeStandIn();
    const { version, counts } = this.model;
    const labels = counts.labels.list().map((label) => label.name);
    return { source: standIn?.source ?? "learned", name: standIn?.name, model: version, labels };
  }

  /** The paper as the learned model sees it. */
  features(paper: IdentifiedPaper): PaperFeatures {
    return this.#featurizer(this.learned).extract(paper, this.#defaults.explain);
  }

  /** `known`, from `features`, spares extracting them again. */
  classify(paper: IdentifiedPaper, asked: ClassifyOptions = {}, known?: PaperFeatures): LabelEvent {
    const { model } = this;
    const standIn = this.#activeStandIn();
    const options = { ...this.#defaults, ...asked };
    options.method ??= METHODS.find((method) => method === standIn?.method);
    if (this.#classifier?.model !== model) this.#classifier = new Classifier(model);
    const features =
      known && !standIn ? known : this.#featurizer(model).extract(paper, options.explain);
    return this.#classifier.classify(features, options);
  }

  #activeStandIn(): StandIn | undefined {
    const isNeeded = this.#standIn?.source === "named" || this.learned.counts.papers === 0;
    return isNeeded ? this.#standIn : undefined;
  }

  #featurizer({ settings }: Model): Featurizer {
    let featurizer = this.#featurizers.get(settings);
    if (!featurizer) {
      featurizer = new Featurizer(settings);
      this.#featurizers.set(settings, featurizer);
    }
    return featurizer;
  }
}
