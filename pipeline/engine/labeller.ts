import { CurrentClassifier } from "../../services/classifier/current-classifier.js";
import { type ClassifyOptions, METHODS } from "../../services/classifier/options.js";
import { Featurizer } from "../../services/ingest/features/featurizer.js";
import type { LabelEvent } from "../../shared/events.js";
import type { FeatureRecord } from "../../shared/features.js";
import { type Model, NO_MODEL } from "../../shared/model/model.js";
import type { IdentifiedPaper } from "../../shared/paper.js";
import type { FeatureSettings } from "../../shared/settings.js";
import type { Accepted, Answer } from "../reading/batch.js";
import { toRecord } from "../reading/features.js";
import { emptyModel, type StandIn } from "./models.js";
import { labelsOf } from "./start.js";

export interface Answering {
  source: "learned" | StandIn["source"];
  name?: string;
  model: string;
  labels: string[];
}

/** Labels papers with whichever model answers at this moment: the learned one, or a stand-in. */
export class Labeller {
  readonly #standIn: StandIn | undefined;
  readonly #defaults: ClassifyOptions;
  readonly #featurizers = new WeakMap<FeatureSettings, Featurizer>();
  readonly #classifier = new CurrentClassifier();
  #learned: () => Model;

  constructor(standIn?: StandIn, defaults: ClassifyOptions = {}) {
    const empty = emptyModel();
    this.#standIn = standIn;
    this.#defaults = defaults;
    this.#learned = () => empty;
  }

  get learned(): Model {
    return this.#learned();
  }

  /** The model that answers. */
  get model(): Model {
    return this.#activeStandIn()?.model ?? this.learned;
  }

  /** Counts change in place, so `latest` must give a new model from the tick in which they do. */
  follow(latest: () => Model): this {
    this.#learned = latest;
    return this;
  }

  describe(): Answering {
    const standIn = this.#activeStandIn();
    const { version } = this.model;
    const labels = labelsOf(this.model).map((label) => label.name);
    return { source: standIn?.source ?? "learned", name: standIn?.name, model: version, labels };
  }

  /** What is asked, over the defaults, over the method that a model was saved with. */
  options(asked?: ClassifyOptions): ClassifyOptions {
    const options = asked ? { ...this.#defaults, ...asked } : this.#defaults;
    const saved = this.#activeStandIn()?.method;
    if (options.method || !saved) return options;
    return { ...options, method: METHODS.find((method) => method === saved) };
  }

  /** The record as the learned model sees it. */
  features(record: Accepted): FeatureRecord {
    return toRecord(record, this.#featurizer(this.learned), this.#defaults.explain);
  }

  classify(paper: IdentifiedPaper, asked?: ClassifyOptions): LabelEvent {
    const { model } = this;
    const options = this.options(asked);
    const features = this.#featurizer(model).extract(paper, options.explain);
    return this.#classifier.of(model).classify(features, options);
  }

  /** For a record from `features`. A stand-in reads the `original` in its own way. */
  answer(record: FeatureRecord, original?: Accepted): Answer {
    if (record.type === "retraction") return { event: record, title: "" };
    const event =
      original?.type === "paper" && this.#activeStandIn()
        ? this.classify(original.paper)
        : this.#classifier.of(this.learned).classify(record, this.#defaults);
    return { event, title: record.title };
  }

  #activeStandIn(): StandIn | undefined {
    const isNeeded = this.#standIn?.source === "named" || this.learned.version === NO_MODEL;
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
