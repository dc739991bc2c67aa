import { Featurizer } from "../../services/ingest/features/featurizer.js";
import { textKernel } from "../../services/ingest/features/text-kernel.js";
import { KINDS, kindNumber } from "../../shared/features.js";
import type { IdentifiedPaper } from "../../shared/paper.js";
import type { FeatureSettings } from "../../shared/settings.js";
import { allWords } from "../../shared/text/words.js";
import type { FeatureSet } from "../options.js";

/** A paper's distinct terms, grouped by kind: kind, hash and occurrences, then the next term. */
export type Terms = Uint32Array;
export const TERM_WIDTH = 3;

/** The kind of a word of title or abstract, when the two are one bag. Model files hold it. */
export const WORD = 255;

const KEYWORD = kindNumber("keyword");
const ABSTRACT = kindNumber("abstract");

export function nameOfKind(kind: number): string {
  return kind === WORD ? "word" : KINDS[kind]!;
}

/** Everything that decides which terms a paper gives. */
export interface TermSettings {
  settings: FeatureSettings;
  features: FeatureSet;
  /** Left out besides the built-in stop words. */
  stopWords: string[];
}

/** Like the `Featurizer`, but it counts how often each word occurs. */
export class TermExtractor {
  readonly #settings: TermSettings;
  readonly #stopWords: Set<string>;
  readonly #featurizer: Featurizer;

  constructor(settings: TermSettings) {
    this.#settings = settings;
    this.#stopWords = new Set(settings.stopWords);
    this.#featurizer = new Featurizer(settings.settings);
  }

  /** If `texts` is given, it receives what each term was made from. */
  extract(paper: IdentifiedPaper, texts?: string[]): Terms {
    const kept = this.#stopWords.size > 0 ? this.#withoutStopWords(paper) : paper;
    return this.#settings.features === "words" ? this.#words(kept, texts) : this.#all(kept, texts);
  }

  #words({ title, abstract }: IdentifiedPaper, texts?: string[]): Terms {
    const { without } = this.#settings.settings;
    const tally = new Map<number, number>();
    if (!without.includes("keyword")) this.#count(title, KEYWORD, tally, texts);
    if (!without.includes("abstract")) this.#count(abstract, KEYWORD, tally, texts);
    const terms = new Uint32Array(tally.size * TERM_WIDTH);
    let at = 0;
    tally.forEach((count, hash) => {
      terms[at++] = WORD;
      terms[at++] = hash;
      terms[at++] = count;
    });
    return terms;
  }

  #all(paper: IdentifiedPaper, texts?: string[]): Terms {
    const { features, texts: sources } = this.#featurizer.extract(paper, texts !== undefined);
    const terms = new Uint32Array((features.length - features[0]!) * TERM_WIDTH);
    let at = 0;
    for (let kind = 0; kind < KINDS.length; kind++) {
      if (features[kind] === features[kind + 1]) continue;
      const tally = new Map<number, number>();
      if (kind === KEYWORD) this.#count(paper.title, kind, tally);
      if (kind === ABSTRACT) this.#count(paper.abstract, kind, tally);
      for (let i = features[kind]!; i < features[kind + 1]!; i++) {
        terms[at++] = kind;
        terms[at++] = features[i]!;
        terms[at++] = tally.get(features[i]! | 0) ?? 1;
        texts?.push(sources![i]!);
      }
    }
    return terms;
  }

  #count(text: string | undefined, kind: number, tally: Map<number, number>, texts?: string[]) {
    if (!text) return;
    const kernel = textKernel();
    const words = kernel.contentWords(text, kind);
    const mask = -1 << (32 - this.#settings.settings.hashBits);
    for (let word = 0, count = kernel.call.countOf(words); word < count; word++) {
      const hash = kernel.call.hashOf(words, word) & mask;
      const seen = tally.get(hash) ?? 0;
      tally.set(hash, seen + 1);
      if (seen === 0) texts?.push(kernel.textOf(words, word));
    }
  }

  /** Taking them out of the text also keeps them out of stems and bigrams. */
  #withoutStopWords(paper: IdentifiedPaper): IdentifiedPaper {
    const strip = (text = "") =>
      allWords(text)
        .filter((word) => !this.#stopWords.has(word))
        .join(" ");
    const keywords = paper.keywords?.filter((keyword) => strip(keyword) !== "");
    return { ...paper, title: strip(paper.title), abstract: strip(paper.abstract), keywords };
  }
}
