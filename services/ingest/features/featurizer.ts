import {
  FEATURES_START,
  type Features,
  KINDS,
  kindNumber,
  type PaperFeatures,
} from "../../../shared/features.js";
import type { IdentifiedPaper, Paper } from "../../../shared/paper.js";
import type { FeatureSettings } from "../../../shared/settings.js";
import { givenNameFirst } from "./author-names.js";
import { Projection } from "./projection.js";
import { type TextKernel, textKernel, type Words } from "./text-kernel.js";

const KEYWORD = kindNumber("keyword");
const BLOCK_LENGTH = 8192;

/** The recipe: turns a paper into its features. What it gives for a paper can never change. */
export class Featurizer {
  readonly #kinds: number[];
  readonly #hashBits: number;
  readonly #projection: Projection | undefined;
  /** Papers share blocks of memory, since a buffer for each costs more than hashing its words. */
  #block = new ArrayBuffer(0);
  #blockUsed = 0;

  constructor({ without, hashBits, project, projectDensity }: FeatureSettings) {
    this.#kinds = KINDS.filter((kind) => !without.includes(kind)).map(kindNumber);
    this.#hashBits = hashBits;
    this.#projection = project === null ? undefined : new Projection(project, projectDensity);
  }

  /** `withTexts` also keeps what each feature was made from, for evidence. */
  extract(paper: IdentifiedPaper, withTexts = false): PaperFeatures {
    const { id, labels = [], title = "" } = paper;
    const kernel = textKernel();
    kernel.call.startPaper(FEATURES_START, this.#hashBits);
    const titleWords = kernel.contentWords(title, KEYWORD);
    readAuthors(kernel, paper.authors ?? []);
    for (const kind of this.#kinds) {
      kernel.call.startKind(kind);
      addKind(kernel, kind, paper, titleWords);
    }
    kernel.call.startKind(KINDS.length);

    const features = this.#takeFeatures(kernel);
    const record: PaperFeatures = { type: "paper", id, labels, title, features };
    if (this.#projection) return { ...record, ...this.#projection.signsOf(features, withTexts) };
    if (withTexts) record.texts = textsOf(kernel, features.length);
    return record;
  }

  #takeFeatures({ call, ints }: TextKernel): Features {
    const start = call.featuresAt() / 4;
    const length = ints[start + KINDS.length]!;
    if (this.#blockUsed + 4 * length > this.#block.byteLength) {
      this.#block = new ArrayBuffer(4 * Math.max(length, BLOCK_LENGTH));
      this.#blockUsed = 0;
    }
    const features = new Uint32Array(this.#block, this.#blockUsed, length);
    this.#blockUsed += 4 * length;
    for (let i = 0; i < length; i++) features[i] = ints[start + i]!;
    return features;
  }
}

function readAuthors(kernel: TextKernel, authors: readonly string[]): void {
  kernel.call.startAuthors();
  for (const author of authors) {
    if (!kernel.call.takeAuthor(kernel.words(givenNameFirst(author)))) return;
  }
}

function addKind(kernel: TextKernel, kind: number, paper: Paper, title: Words): void {
  const { call } = kernel;
  switch (KINDS[kind]) {
    case "keyword":
      call.addWords(title);
      for (const keyword of paper.keywords ?? []) call.addPhrase(kernel.words(keyword));
      break;
    case "author":
      call.addAuthors();
      break;
    case "pair":
      call.addPairs();
      break;
    case "venue":
      // A phrase keeps all its words: "Phys. Rev. D" is not "Phys. Rev. B".
      if (paper.venue) call.addPhrase(kernel.words(paper.venue));
      break;
    case "abstract":
      if (paper.abstract) call.addWords(kernel.contentWords(paper.abstract, kind));
      break;
    case "bigram":
      call.addBigrams(title);
      break;
    case "stem":
      call.addStems(title);
      break;
    case "venue-word":
      if (paper.venue) call.addWords(kernel.contentWords(paper.venue, kind));
      break;
  }
}

function textsOf({ call, ints, bytes }: TextKernel, length: number): string[] {
  const sources = call.sourcesAt() / 4;
  return Array.from({ length }, (_, i) =>
    i < FEATURES_START
      ? ""
      : bytes.toString("utf8", ints[sources + 2 * i], ints[sources + 2 * i + 1]),
  );
}
