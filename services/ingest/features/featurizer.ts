import {
  type Features,
  KINDS,
  type Kind,
  kindNumber,
  type PaperFeatures,
} from "../../../shared/features.js";
import { mix32 } from "../../../shared/murmur.js";
import type { IdentifiedPaper, Paper } from "../../../shared/paper.js";
import type { FeatureSettings } from "../../../shared/settings.js";
import { AuthorNames } from "./author-names.js";
import { FeatureBuilder, seedOf } from "./feature-builder.js";
import { Projection } from "./projection.js";
import { WordScanner } from "./word-scanner.js";

const STEM_LETTERS = 5;
const KEYWORD = kindNumber("keyword");
const ABSTRACT = kindNumber("abstract");
const VENUE_WORD = kindNumber("venue-word");
const DIMENSION = kindNumber("dimension");

/** The recipe: turns a paper into its features. What it gives for a paper can never change. */
export class Featurizer {
  readonly #kinds: Kind[];
  readonly #builder: FeatureBuilder;
  readonly #projected = new FeatureBuilder(32);
  readonly #projection: Projection | undefined;
  readonly #title = new WordScanner();
  readonly #text = new WordScanner();
  readonly #authors = new AuthorNames();

  constructor({ without, hashBits, project, projectDensity }: FeatureSettings) {
    this.#kinds = KINDS.filter((kind) => !without.includes(kind));
    this.#builder = new FeatureBuilder(hashBits);
    this.#projection = project === null ? undefined : new Projection(project, projectDensity);
  }

  /** `withTexts` also keeps what each feature was made from, for evidence. */
  extract(paper: IdentifiedPaper, withTexts = false): PaperFeatures {
    let builder = this.#builder;
    builder.reset(withTexts);
    this.#title.scan(paper.title ?? "");
    this.#title.keepContentWords(seedOf(KEYWORD));
    this.#title.closeGaps();
    this.#authors.read(paper.authors ?? [], this.#text);
    for (const kind of this.#kinds) {
      builder.startKind(kindNumber(kind));
      this.#addKind(kind, paper);
    }
    if (this.#projection) builder = this.#project(this.#projection, builder.finish(), withTexts);

    const { id, labels = [], title = "" } = paper;
    const record: PaperFeatures = { type: "paper", id, labels, title, features: builder.finish() };
    if (withTexts) record.texts = builder.texts;
    return record;
  }

  #addKind(kind: Kind, paper: Paper): void {
    switch (kind) {
      case "keyword":
        this.#addScannedWords(this.#title);
        for (const keyword of paper.keywords ?? []) this.#addPhrase(keyword);
        break;
      case "author":
        this.#authors.addNames(this.#builder);
        break;
      case "pair":
        this.#authors.addPairs(this.#builder);
        break;
      case "venue":
        this.#addPhrase(paper.venue);
        break;
      case "abstract":
        this.#addWords(paper.abstract, ABSTRACT);
        break;
      case "bigram":
        this.#addBigrams(this.#title);
        break;
      case "stem":
        this.#addStems(this.#title);
        break;
      case "venue-word":
        this.#addWords(paper.venue, VENUE_WORD);
        break;
    }
  }

  /** A phrase keeps all its words: "Phys. Rev. D" is not "Phys. Rev. B". */
  #addPhrase(text: string | undefined): void {
    if (!text) return;
    this.#text.scan(text);
    if (this.#text.length > 0) this.#builder.add(this.#text.buffer, 0, this.#text.length);
  }

  #addWords(text: string | undefined, kind: number): void {
    if (!text) return;
    this.#text.scan(text);
    this.#text.keepContentWords(seedOf(kind));
    this.#addScannedWords(this.#text);
  }

  #addScannedWords(words: WordScanner): void {
    const builder = this.#builder;
    for (let word = 0; word < words.count; word++) {
      if (!builder.addHash(words.hashes[word]!)) continue;
      builder.texts?.push(words.textOf(word));
    }
  }

  #addBigrams(words: WordScanner): void {
    for (let word = 0; word + 1 < words.count; word++) {
      this.#builder.add(words.buffer, words.starts[word]!, words.ends[word + 1]!);
    }
  }

  #addStems(words: WordScanner): void {
    for (let word = 0; word < words.count; word++) {
      this.#builder.add(words.buffer, words.starts[word]!, words.endOfPrefix(word, STEM_LETTERS));
    }
  }

  /** Each dimension with the sign of its sum is one feature. */
  #project(projection: Projection, features: Features, withTexts: boolean): FeatureBuilder {
    const builder = this.#projected;
    builder.reset(withTexts);
    builder.startKind(DIMENSION);
    for (const [dimension, sum] of projection.project(features)) {
      builder.addHash(mix32(2 * dimension + (sum > 0 ? 1 : 2)));
      builder.texts?.push(`${sum > 0 ? "+" : "-"}${dimension + 1}`);
    }
    return builder;
  }
}
