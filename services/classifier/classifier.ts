import type { Evidence, LabelEvent, RetractionEvent } from "../../shared/events.js";
import { type FeatureRecord, KINDS, type PaperFeatures } from "../../shared/features.js";
import { RankedCounts } from "../../shared/model/counts/ranked.js";
import type { Model } from "../../shared/model/model.js";
import { alternative, bestPlaces, labelEvent, noLabelEvent } from "./label-event.js";
import type { ClassifyOptions, Method } from "./options.js";
import { BayesScorer } from "./scorers/bayes.js";
import { BlendScorer } from "./scorers/blend.js";
import { PaperScorer } from "./scorers/paper.js";
import type { Scorer } from "./scorers/scorer.js";

const SCORERS: Record<Method, (counts: RankedCounts, model: Model) => Scorer> = {
  blend: (counts, model) => new BlendScorer(counts, model.weights),
  paper: (counts) => new PaperScorer(counts),
  bayes: (counts) => new BayesScorer(counts),
};

/** Labels papers with one model version. Make a new one whenever the counts change. */
export class Classifier {
  readonly model: Model;
  readonly #defaults: ClassifyOptions;
  readonly #counts: RankedCounts;
  readonly #scores: Float64Array;
  readonly #scorers: Partial<Record<Method, Scorer>> = {};

  constructor(model: Model, defaults: ClassifyOptions = {}) {
    this.model = model;
    this.#defaults = defaults;
    this.#counts = new RankedCounts(model.counts);
    this.#scores = new Float64Array(this.#counts.labels.length);
  }

  /** The event that a record gives on a label stream. */
  answer(record: FeatureRecord): LabelEvent | RetractionEvent {
    return record.type === "paper" ? this.classify(record) : { type: "retraction", id: record.id };
  }

  classify(paper: PaperFeatures, options = this.#defaults): LabelEvent {
    const { labels } = this.#counts;
    const { version } = this.model;
    if (labels.length === 0) return noLabelEvent(paper, "no-model", version);

    const scorer = this.#scorer(options.method ?? "blend");
    const scores = this.#scores;
    if (scorer.score(paper.features, scores) === 0) {
      return noLabelEvent(paper, "no-known-features", version);
    }
    const places = bestPlaces(scores, options.top);
    const best = places[0]!;
    const score = scores[best]!;
    scorer.normalise(scores);
    const candidates = places.map((place) => alternative(labels[place]!.name, scores[place]!));
    const event = labelEvent(paper, candidates, version, options);
    if (!options.explain) return event;
    return { ...event, score, evidence: this.#evidence(scorer, paper, best) };
  }

  #scorer(method: Method): Scorer {
    this.#scorers[method] ??= SCORERS[method](this.#counts, this.model);
    return this.#scorers[method];
  }

  /** The features, strongest support first, and last the prior. */
  #evidence(scorer: Scorer, { features, texts }: PaperFeatures, label: number): Evidence[] {
    const { prior, parts } = scorer.explain(features, label);
    const evidence: Evidence[] = parts
      .sort((a, b) => b.weight - a.weight)
      .map(({ kind, index, weight }) => ({
        kind: KINDS[kind]!,
        text: texts?.[index] ?? `#${features[index]}`,
        weight,
      }));
    const text = this.#counts.labels[label]!.name;
    if (prior !== 0) evidence.push({ kind: "prior", text, weight: prior });
    return evidence;
  }
}
