import type { Alternative } from "../../shared/events.js";
import { PATH_SEPARATOR } from "../../shared/label-path.js";
import { foldLabel, type IdentifiedPaper } from "../../shared/paper.js";
import { type FeatureSettings, learnedLabels } from "../../shared/settings.js";
import type { Labeller } from "../engine/labeller.js";
import type { CollectedPaper, Source } from "./types.js";

/** Doubt is the point here, so no threshold may hide a guess. */
const SCORING = { minConfidence: 0, top: 3, explain: false };
const NONE: never[] = [];

/** A paper of the collection, with the user's labels for it or else the model's. */
export class Row {
  readonly number: number;
  readonly paper: IdentifiedPaper;
  /** Its labels in its file, as they are learned. */
  readonly given: string[];
  /** Its labels in the ledger. */
  learned: string[] = NONE;
  guesses: Alternative[] = NONE;
  /** The model that made the guesses. */
  #model = "";
  #guessed: string[] = NONE;
  readonly #text: string;

  constructor(number: number, paper: IdentifiedPaper, settings: FeatureSettings) {
    const { id, title, authors, venue, year, keywords, abstract, labels = [] } = paper;
    this.number = number;
    this.paper = paper;
    this.given = learnedLabels(labels, settings);
    this.#text = foldText([id, title, authors, venue, year, keywords, abstract].join("\n"));
  }

  /** Whether the user has not labelled it. */
  get isOpen(): boolean {
    return this.learned.length === 0 && this.given.length === 0;
  }

  get hasBeenGuessed(): boolean {
    return this.#model !== "";
  }

  get labels(): string[] {
    if (this.isOpen) return this.#guessed;
    return this.learned.length > 0 ? this.learned : this.given;
  }

  get source(): Source {
    if (this.isOpen) return this.#guessed.length > 0 ? "model" : "none";
    return sameLabels(this.labels, this.given) ? "given" : "corrected";
  }

  get confidence(): number {
    return this.guesses[0]?.confidence ?? 0;
  }

  /** Brings its guess up to the model that answers now. */
  follow(labeller: Labeller): this {
    if (this.isOpen && this.#model !== labeller.model.version) this.guess(labeller);
    return this;
  }

  guess(labeller: Labeller): void {
    const event = labeller.classify(this.paper, SCORING);
    const { label, confidence, alternatives } = event;
    const best = label === null ? NONE : [{ label, confidence }];
    this.#model = event.model;
    this.guesses = [...best, ...alternatives];
    this.#guessed = (event.labels ?? best).map((each) => each.label);
  }

  /** `words` are folded by `foldText`. */
  hasWords(words: readonly string[]): boolean {
    return words.every((word) => this.#text.includes(word));
  }

  /** `key` is a folded label. */
  isUnder(key: string): boolean {
    const prefix = key + PATH_SEPARATOR;
    return this.labels.some((label) => (foldLabel(label) + PATH_SEPARATOR).startsWith(prefix));
  }

  view(): CollectedPaper {
    const { number, paper, source, labels } = this;
    return { number, paper, source, labels, guesses: this.isOpen ? this.guesses : NONE };
  }
}

/** By folded label. */
export type LabelCounts = Map<string, { label: string; papers: number }>;

export function countLabels(rows: readonly Row[]): LabelCounts {
  const counts: LabelCounts = new Map();
  for (const { labels } of rows) {
    for (const label of labels) {
      const counted = counts.get(foldLabel(label));
      if (counted) counted.papers++;
      else counts.set(foldLabel(label), { label, papers: 1 });
    }
  }
  return counts;
}

/** Searches ignore case and accents. */
export function foldText(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

export function sameLabels(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  return a.every((label) => b.some((other) => foldLabel(label) === foldLabel(other)));
}
