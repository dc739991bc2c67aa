import type { LabelEvent, NoLabelReason, RetractionEvent } from "../../shared/events.js";
import type { FeatureRecord, PaperFeatures } from "../../shared/features.js";
import { Ancestry } from "../../shared/model/blend/ancestry.js";
import { RankedCounts } from "../../shared/model/counts/ranked.js";
import { type Model, NO_MODEL } from "../../shared/model/model.js";
import { Confidences } from "./confidences.js";
import { evidenceOf } from "./evidence.js";
import { bestPlaces, labelEvent, noLabelEvent } from "./label-event.js";
import type { ClassifyOptions, Method } from "./options.js";
import { BayesScorer } from "./scorers/bayes.js";
import { BlendScorer } from "./scorers/blend.js";
import { PaperScorer } from "./scorers/paper.js";
import { nameAt, type Scorer } from "./scorers/scorer.js";

const SCORERS: Record<Method, (model: Model) => Scorer> = {
  blend: ({ counts, weights }) => new BlendScorer(counts, weights),
  paper: ({ counts }) => new PaperScorer(new RankedCounts(counts)),
  bayes: ({ counts }) => new BayesScorer(new RankedCounts(counts)),
};

interface Scoring {
  scorer: Scorer;
  ancestry: Ancestry;
}

/** Labels papers with one model version. Make a new one whenever the counts change. */
export class Classifier {
  readonly model: Model;
  readonly #defaults: ClassifyOptions;
  readonly #scorers: Partial<Record<Method, Scoring>> = {};

  constructor(model: Model, defaults: ClassifyOptions = {}) {
    this.model = model;
    this.#defaults = defaults;
  }

  /** The event that a record gives on a label stream. */
  answer(record: FeatureRecord): LabelEvent | RetractionEvent {
    return record.type === "paper" ? this.classify(record) : { type: "retraction", id: record.id };
  }

  classify(paper: PaperFeatures, options = this.#defaults): LabelEvent {
    const { version, settings } = this.model;
    if (version === NO_MODEL) return this.#noLabel(paper, "no-model");
    const { scorer, ancestry } = this.#scoring(options.method ?? "blend");
    const scores = scorer.score(paper.features);
    if (!scores) return this.#noLabel(paper, "no-known-features");

    const places = bestPlaces(scores, options.top);
    const best = places[0]!;
    const score = scores[best]!;
    scorer.normalise(scores);
    const confidences = new Confidences(scorer, scores, best, settings.multiLabel === true);
    const event = labelEvent(paper, confidences.ranked(places), version, options);
    const isAnswered = event.label !== null;
    if (settings.multiLabel) {
      addSets(event, paper, isAnswered ? confidences.set(options.minConfidence ?? 0) : []);
    }
    const path = isAnswered ? confidences.path(ancestry) : [];
    if (path.length > 0) event.path = path;
    if (!options.explain) return event;

    const answer = { label: nameAt(scorer, best), score, lent: scorer.lentTo?.(best) ?? 0 };
    const evidence = evidenceOf(paper, scorer.explain(paper.features, best), answer);
    return { ...event, score, evidence };
  }

  #scoring(method: Method): Scoring {
    if (this.#scorers[method]) return this.#scorers[method];
    const scorer = SCORERS[method](this.model);
    this.#scorers[method] = { scorer, ancestry: scorer.ancestry ?? new Ancestry(scorer.labels) };
    return this.#scorers[method];
  }

  #noLabel(paper: PaperFeatures, reason: NoLabelReason): LabelEvent {
    const event = noLabelEvent(paper, reason, this.model.version);
    if (this.model.settings.multiLabel) addSets(event, paper, []);
    return event;
  }
}

function addSets(event: LabelEvent, paper: PaperFeatures, labels: LabelEvent["labels"]): void {
  event.labels = labels;
  if (paper.labels.length > 0) event.givenLabels = paper.labels;
}
