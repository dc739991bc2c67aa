import type { ReadOptions } from "../input/options.js";
import { arxiv, mapCategories } from "./arxiv.js";
import type { JsonObject } from "./draft.js";
import { readRecord } from "./shapes.js";

const MOST_REMEMBERED = 20_000;
const LONGEST_REMEMBERED = 200;

export interface Labelling {
  labels: readonly string[] | undefined;
  /** See `Draft`. */
  crossLists: number | undefined;
}

/** Remembers what `readRecord` makes of labels, as a file has few kinds. Undefined is a reject. */
export class PlainLabels {
  readonly #options: ReadOptions;
  readonly #byLabels = new Map<string, Labelling>();
  readonly #byCategories = new Map<string, Labelling>();
  /** Thousands of lists of categories come to a few lists of disciplines. */
  readonly #byMapped = new Map<string, Labelling>();

  constructor(options: ReadOptions) {
    this.#options = options;
  }

  ofLabels(labels: unknown): Labelling | undefined {
    const key = JSON.stringify(labels);
    return this.#byLabels.get(key) ?? remember(this.#byLabels, key, this.#read({ labels }));
  }

  ofCategories(categories: string): Labelling | undefined {
    const known = this.#byCategories.get(categories);
    if (known) return known;
    const mapped = mapCategories(categories, this.#options.taxonomy ?? arxiv.taxonomy);
    const key = mapped?.join("\n") ?? "";
    const labelling =
      this.#byMapped.get(key) ??
      remember(this.#byMapped, key, this.#read({ categories, authors_parsed: null }));
    return remember(this.#byCategories, categories, labelling);
  }

  #read(fields: JsonObject): Labelling | undefined {
    const outcome = readRecord({ id: "-", title: "-", ...fields }, this.#options);
    if (outcome.type !== "paper") return undefined;
    return { labels: outcome.paper.labels, crossLists: outcome.crossLists };
  }
}

function remember(known: Map<string, Labelling>, key: string, labelling: Labelling | undefined) {
  if (known.size === MOST_REMEMBERED) known.clear();
  if (labelling && key.length <= LONGEST_REMEMBERED) known.set(key, labelling);
  return labelling;
}
