import { foldName } from "../../services/ingest/formats/columns.js";
import { option, PapersortError } from "../../shared/errors.js";
import { type IdentifiedPaper, otherIdOf } from "../../shared/paper.js";
import { childController } from "../../shared/tasks.js";
import { formatCount } from "../../shared/text/counted.js";
import type { Labeller } from "../engine/labeller.js";
import { COLLECTION_LIMITS } from "./file-content.js";
import type { StoredFile } from "./folder.js";
import { Guesses } from "./guesses.js";
import { Review } from "./review.js";
import type { Row } from "./row.js";
import { Table } from "./table.js";
import { type CollectionTopics, findTopics } from "./topics.js";
import type { Filter, Order } from "./types.js";

export interface ReadFile extends StoredFile {
  papers: IdentifiedPaper[];
  leftOut: number;
}

/** All that follows from one set of files, in memory. */
export class Shelf {
  readonly files: readonly ReadFile[];
  readonly table: Table;
  readonly guesses: Guesses;
  readonly review: Review;
  readonly #stop = childController();
  #topics: Promise<CollectionTopics> | undefined;

  private constructor(files: readonly ReadFile[], table: Table, labeller: Labeller) {
    this.files = files;
    this.table = table;
    this.guesses = new Guesses(table.rows, labeller, this.#stop.signal);
    this.review = new Review(table.shuffled, labeller);
  }

  static async of(files: readonly ReadFile[], labeller: Labeller): Promise<Shelf> {
    const papers = files.flatMap((file) => file.papers);
    return new Shelf(files, await Table.of(papers, labeller.learned.settings), labeller);
  }

  topics(): Promise<CollectionTopics> {
    this.#topics ??= findTopics(this.table.rows, this.#stop.signal);
    return this.#topics;
  }

  async select(filter: Filter, order?: Order): Promise<Row[]> {
    const byGuess = filter.label ?? (filter.source === "open" ? undefined : filter.source);
    await this.guesses.follow({ forAll: byGuess !== undefined || order === "doubt" });
    if (filter.topic === undefined) return this.table.select(filter, order);
    const { topicOf } = await this.topics();
    return this.table.select(filter, order).filter((row) => topicOf(row) === filter.topic);
  }

  close(): void {
    this.#stop.abort();
  }
}

export function checkRoom({ name, papers }: ReadFile, others: readonly ReadFile[]): void {
  if (papers.length === 0) {
    const remedy = `check the file, or name its titles' column with ${option("titleColumn")}`;
    throw new PapersortError("input", `${name} holds no paper that can be read; ${remedy}.`);
  }
  const total = others.reduce((sum, file) => sum + file.papers.length, papers.length);
  if (total <= COLLECTION_LIMITS.records) return;
  const fact = `The collection would pass its limit of ${formatCount(COLLECTION_LIMITS.records)} papers`;
  throw new PapersortError("limit", `${fact}; remove a file first.`);
}

/** Whether it has other papers under the ids of those here, as two sheets do that count from 1. */
export function reusesIds({ papers }: ReadFile, others: readonly ReadFile[]): boolean {
  const titles = new Map(others.flatMap((file) => file.papers.map(({ id, title }) => [id, title])));
  const shared = papers.filter((paper) => titles.has(paper.id) && !otherIdOf(paper));
  const isOther = ({ id, title = "" }: IdentifiedPaper) =>
    foldName(title) !== foldName(titles.get(id) ?? "");
  return shared.filter(isOther).length > shared.length / 2;
}
