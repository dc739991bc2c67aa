import {
  FEATURES_START,
  type Features,
  featureBlocks,
  KINDS,
  type PaperFeatures,
} from "../../../shared/features.js";
import type { IdentifiedPaper } from "../../../shared/paper.js";
import type { FeatureSettings } from "../../../shared/settings.js";
import { givenNameFirst } from "./author-names.js";
import { Projection } from "./projection.js";
import { NO_WORDS, type TextKernel, textKernel, type Words } from "./text-kernel.js";

/** Turns a paper into its features, by the recipe in `kernel`. */
export class Featurizer {
  readonly readsAbstracts: boolean;
  /** A bit for each. */
  readonly #kinds: number;
  readonly #hashBits: number;
  readonly #projection: Projection | undefined;
  readonly #allocate = featureBlocks();

  constructor({ without, hashBits, project, projectDensity }: FeatureSettings) {
    this.readsAbstracts = !without.includes("abstract");
    this.#kinds = KINDS.reduce(
      (bits, kind, number) => (without.includes(kind) ? bits : bits | (1 << number)),
      0,
    );
    this.#hashBits = hashBits;
    this.#projection = project === null ? undefined : new Projection(project, projectDensity);
  }

  /** `withTexts` also keeps what each feature was made from, for evidence. */
  extract(paper: IdentifiedPaper, withTexts = false): PaperFeatures {
    const { title = "", abstract, venue } = paper;
    const kernel = textKernel();
    const { call } = kernel;
    this.start(kernel, kernel.words(title));
    for (const keyword of paper.keywords ?? []) call.takeKeyword(kernel.words(keyword));
    for (const author of paper.authors ?? []) {
      if (!call.takeAuthor(kernel.words(givenNameFirst(author)))) break;
    }
    const abstractWords = abstract && this.readsAbstracts ? kernel.words(abstract) : NO_WORDS;
    const features = this.#finish(kernel, abstractWords, venue ? kernel.words(venue) : NO_WORDS);

    const record = withFeatures(paper, features);
    if (this.#projection) return { ...record, ...this.#projection.signsOf(features, withTexts) };
    if (withTexts) record.texts = textsOf(kernel, features.length);
    return record;
  }

  /** The same for a reader's outcome, which may come with its features. */
  of({ paper, features }: { paper: IdentifiedPaper; features?: Features }, withTexts = false) {
    return features ? withFeatures(paper, features) : this.extract(paper, withTexts);
  }

  /** For a paper whose texts are in the kernel. Give that its keywords and authors, then `finish`. */
  start(kernel: TextKernel, title: Words): void {
    kernel.call.startPaper(this.#kinds, this.#hashBits, title);
  }

  finish(kernel: TextKernel, abstract: Words, venue: Words): Features {
    const features = this.#finish(kernel, abstract, venue);
    return this.#projection?.signsOf(features, false).features ?? features;
  }

  #finish(kernel: TextKernel, abstract: Words, venue: Words): Features {
    const start = kernel.call.finishPaper(abstract, venue);
    const { unsigned } = kernel;
    const first = start >> 2;
    const length = unsigned[first + KINDS.length]!;
    const features = this.#allocate(length);
    features.set(unsigned.subarray(first, first + length));
    return features;
  }
}

function withFeatures(paper: IdentifiedPaper, features: Features): PaperFeatures {
  const { id, labels = [], title = "" } = paper;
  return { type: "paper", id, labels, title, features };
}

function textsOf({ call, ints, bytes }: TextKernel, length: number): string[] {
  const sources = call.sourcesAt() / 4;
  return Array.from({ length }, (_, i) =>
    i < FEATURES_START
      ? ""
      : bytes.toString("utf8", ints[sources + 2 * i], ints[sources + 2 * i + 1]),
  );
}
