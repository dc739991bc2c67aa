import { mapInSlices } from "../../shared/in-slices.js";
import { murmur3Text } from "../../shared/murmur.js";
import { foldLabel, type IdentifiedPaper, otherIdOf } from "../../shared/paper.js";
import type { FeatureSettings } from "../../shared/settings.js";
import { countLabels, foldText, Row } from "./row.js";
import { type Filter, type Order, type Source, SURE } from "./types.js";

const LISTED_LABELS = 100;

/** The rows of a collection's files, each paper once. A change of files makes a new table. */
export class Table {
  readonly rows: readonly Row[];
  /** In an order that is as good as chance, and the same after a restart. */
  readonly shuffled: readonly Row[];
  readonly #byId: Map<string, Row>;

  private constructor(rows: Row[]) {
    const hashes = rows.map(({ paper }) => murmur3Text(`draw ${paper.id}`));
    this.rows = rows;
    this.shuffled = rows.toSorted((a, b) => hashes[a.number - 1]! - hashes[b.number - 1]!);
    this.#byId = new Map(rows.map((row) => [row.paper.id, row]));
  }

  static async of(papers: readonly IdentifiedPaper[], settings: FeatureSettings): Promise<Table> {
    const toRow = (paper: IdentifiedPaper, i: number) => new Row(i + 1, paper, settings);
    return new Table(await mapInSlices(distinct(papers), toRow));
  }

  get(id: string): Row | undefined {
    return this.#byId.get(id);
  }

  /** A topic is for the caller to filter by. */
  select({ search = "", label, source, numbers }: Filter, order: Order = "file"): Row[] {
    const words = foldText(search).split(/\s+/).filter(Boolean);
    const key = label === undefined ? undefined : foldLabel(label);
    const named = numbers && [...new Set(numbers)].flatMap((number) => this.rows[number - 1] ?? []);
    const passed = (named ?? this.rows).filter(
      (row) =>
        (source === undefined || row.source === source || (source === "open" && row.isOpen)) &&
        (key === undefined || row.isUnder(key)) &&
        row.hasWords(words),
    );
    return order === "doubt" ? byDoubt(passed) : passed;
  }

  tally() {
    const sources: Record<Source, number> = { given: 0, corrected: 0, model: 0, none: 0 };
    const labels = countLabels(this.rows);
    let toReview = 0;
    let confidence = 0;
    for (const row of this.rows) {
      sources[row.source]++;
      if (row.isOpen) confidence += row.confidence;
      if (row.isOpen && row.confidence < SURE) toReview++;
    }
    return {
      sources,
      toReview,
      meanConfidence: confidence / sources.model,
      labelCount: labels.size,
      labels: [...labels.values()].sort((a, b) => b.papers - a.papers).slice(0, LISTED_LABELS),
    };
  }
}

/** Each key holds a certainty above a place, since bare numbers sort many times faster than rows. */
function byDoubt(rows: readonly Row[]): Row[] {
  const keys = Float64Array.from(
    rows,
    (row, place) => Math.round(certainty(row) * 1e6) * rows.length + place,
  );
  return Array.from(keys.sort(), (key) => rows[key % rows.length]!);
}

/** Guesses come first, then papers of which the model knows nothing, then the user's own. */
function certainty(row: Row): number {
  if (!row.isOpen) return 3;
  return row.source === "none" ? 2 : row.confidence;
}

/** As in learning, a later paper replaces one with its id, unless it lacks that one's labels. */
function distinct(papers: readonly IdentifiedPaper[]): IdentifiedPaper[] {
  const byId = new Map<string, IdentifiedPaper>();
  for (let paper of papers) {
    const otherId = otherIdOf(paper);
    const holder = byId.get(paper.id);
    if (holder && holder.title !== paper.title && otherId && "spare" in otherId) {
      paper = { ...paper, id: otherId.spare };
    }
    if (paper.labels || !byId.get(paper.id)?.labels) byId.set(paper.id, paper);
  }
  return [...byId.values()];
}
