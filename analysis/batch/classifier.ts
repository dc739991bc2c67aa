import {
  alternative,
  bestPlaces,
  labelEvent,
  noLabelEvent,
} from "../../services/classifier/label-event.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import type { Evidence, LabelEvent } from "../../shared/events.js";
import { Dictionary } from "../vectors/dictionary.js";
import type { TermPaper } from "../vectors/term-table.js";
import { nameOfKind, TERM_WIDTH } from "../vectors/terms.js";
import { type Matrix, weighRow } from "../vectors/vocabulary.js";
import { toConfidences } from "./calibration.js";
import { scoreRow } from "./descent.js";
import type { BatchModel } from "./model.js";

/** Labels papers with a batch model, in the events that the count models give. */
export class BatchClassifier {
  readonly #model: BatchModel;
  readonly #options: ClassifyOptions;
  readonly #dictionary = new Dictionary();
  readonly #scores: Float64Array;
  /** One row: the paper at hand. It has each term once, so it is no longer than the vocabulary. */
  readonly #vector: Matrix;

  constructor(model: BatchModel, options: ClassifyOptions = {}) {
    const { kinds, hashes } = model.vocabulary;
    for (let i = 0; i < kinds.length; i++) this.#dictionary.add(kinds[i]!, hashes[i]!);
    this.#model = model;
    this.#options = options;
    this.#scores = new Float64Array(model.labels.length);
    this.#vector = {
      starts: new Uint32Array(2),
      columns: new Uint32Array(kinds.length),
      values: new Float32Array(kinds.length),
    };
  }

  /** With `texts`, one for each term, the event has evidence. */
  classify(paper: TermPaper, texts?: string[]): LabelEvent {
    const { labels, weights, calibration, version } = this.#model;
    const knownTexts = this.#load(paper, texts);
    if (this.#vector.starts[1] === 0) return noLabelEvent(paper, "no-known-features", version);

    const scores = this.#scores;
    scoreRow(this.#vector, 0, weights, scores);
    const places = bestPlaces(scores, this.#options.top);
    const best = places[0]!;
    const score = scores[best]!;
    toConfidences(scores, calibration);
    const candidates = places.map((place) => alternative(labels[place]!, scores[place]!));
    const event = labelEvent(paper, candidates, version, this.#options);
    return texts ? { ...event, score, evidence: this.#evidence(knownTexts, best) } : event;
  }

  /** Makes the paper's vector, and gives the texts of the terms that are in it. */
  #load({ terms }: TermPaper, texts?: string[]): string[] {
    const { starts, columns, values } = this.#vector;
    const knownTexts: string[] = [];
    let length = 0;
    for (let at = 0; at < terms.length; at += TERM_WIDTH) {
      const column = this.#dictionary.find(terms[at]!, terms[at + 1]!);
      if (column === undefined) continue;
      columns[length] = column;
      values[length++] = terms[at + 2]!;
      if (texts) knownTexts.push(texts[at / TERM_WIDTH]!);
    }
    starts[1] = length;
    weighRow(this.#vector, 0, this.#model.vocabulary);
    return knownTexts;
  }

  /** The terms, strongest support first, and last the prior. */
  #evidence(texts: string[], label: number): Evidence[] {
    const { labels, weights, vocabulary } = this.#model;
    const { columns, values } = this.#vector;
    const weightOf = (column: number) => weights[column * labels.length + label]!;
    const parts = texts.map((text, cell) => ({
      kind: nameOfKind(vocabulary.kinds[columns[cell]!]!),
      text,
      weight: values[cell]! * weightOf(columns[cell]!),
    }));
    const prior = {
      kind: "prior",
      text: labels[label]!,
      weight: weightOf(vocabulary.kinds.length),
    };
    return [...parts.sort((a, b) => b.weight - a.weight), prior];
  }
}
