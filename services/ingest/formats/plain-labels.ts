import type { ReadOptions } from "../input/options.js";
import { arxiv, mapCategories } from "./arxiv.js";
import { FieldFault } from "./draft.js";
import { labelsOf } from "./labels.js";
import { readRecord } from "./shapes.js";

const MOST_REMEMBERED = 20_000;
const LONGEST_REMEMBERED = 200;

export interface Labelling {
  labels: readonly string[] | undefined;
  /** See `Draft`. */
  crossLists: number | undefined;
}

/** The labels of plain records. Each call gives undefined for a record that is to be rejected. */
export class PlainLabels {
  readonly #options: ReadOptions;
  /** What `readRecord` made of each. */
  readonly #byCategories = new Map<string, Labelling>();
  /** Thousands of lists of categories come to a few lists of disciplines. */
  readonly #byMapped = new Map<string, Labelling>();

  constructor(options: ReadOptions) {
    this.#options = options;
  }

  ofLabels(value: unknown): Labelling | undefined {
    try {
      const labels = labelsOf(value, this.#options.taxonomy ?? "raw");
      return { labels: labels.length > 0 ? labels : undefined, crossLists: undefined };
    } catch (error) {
      if (error instanceof FieldFault) return undefined;
      throw error;
    }
  }

  ofCategories(categories: string): Labelling | undefined {
    const known = this.#byCategories.get(categories);
    if (known) return known;
    const mapped = mapCategories(categories, this.#options.taxonomy ?? arxiv.taxonomy);
    const key = mapped?.join("\n") ?? "";
    const labelling =
      this.#byMapped.get(key) ?? remember(this.#byMapped, key, this.#read(categories));
    return remember(this.#byCategories, categories, labelling);
  }

  #read(categories: string): Labelling | undefined {
    const record = { id: "-", title: "-", authors_parsed: null, categories };
    const outcome = readRecord(record, this.#options);
    if (outcome.type !== "paper") return undefined;
    return { labels: outcome.paper.labels, crossLists: outcome.crossLists };
  }
}

function remember(known: Map<string, Labelling>, key: string, labelling: Labelling | undefined) {
  if (known.size === MOST_REMEMBERED) known.clear();
  if (labelling && key.length <= LONGEST_REMEMBERED) known.set(key, labelling);
  return labelling;
}
