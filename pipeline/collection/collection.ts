import { randomUUID } from "node:crypto";
import type { TopicRow } from "../../services/clusterer/strays.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { PapersortError } from "../../shared/errors.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { Serial } from "../../shared/serial.js";
import type { Engine } from "../engine/engine.js";
import type { Renamed } from "../engine/rename.js";
import { withTaxonomy } from "../reading/features.js";
import { type DownloadSetup, downloadOf } from "./download.js";
import { type Check, checkOf, estimateAccuracy, FEWEST_CHECKS, MOST_CHECKS } from "./estimate.js";
import { COLLECTION_LIMITS, type HeldFile, papersOf, readFileContent } from "./file-content.js";
import { Folder, type StoredFile } from "./folder.js";
import { type Lesson, Lessons } from "./lessons.js";
import { type Row, sameLabels } from "./row.js";
import { checkRoom, type ReadFile, reusesIds, Shelf } from "./shelf.js";
import type { CollectedPaper, Filter, Order, Overview } from "./types.js";

export interface Listing extends Filter {
  order?: Order;
  offset?: number;
  limit?: number;
}

/** It is for the papers with these ids, or for all that pass the filter. */
export type Correction = ({ ids: string[] } | { where: Filter }) & {
  /** Without it, each paper's guess is accepted. An empty list takes corrections back. */
  labels?: string[];
  /** The answer to a question of the review, whether or not the guess was right. */
  reviewed?: boolean;
};

const MOST_UNDOABLE = 100;
/** The share of a file's labels that first tests the model, and only then teaches it. */
const HELD_BACK = 0.2;

/** A user's files, kept in a state while she sorts their papers. Calls may overlap. */
export class Collection {
  readonly #engine: Engine;
  readonly #folder: Folder;
  readonly #lessons: Lessons;
  readonly #turns = new Serial();
  /** Read at first use, so that a server starts quickly. */
  #shelf: Shelf | undefined;
  #edition = "";
  #checks: Check[] = [];
  /** For each correction, the lessons that reverse it. */
  #undoable: Lesson[][] = [];

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#folder = new Folder(engine.state.folder);
    this.#lessons = new Lessons(engine);
  }

  /** Keeps a file, in place of any other of its name, and learns its labels. */
  addFile(name: string, bytes: Uint8Array, read: ReadOptions = {}): Promise<void> {
    return this.#turn(async (before) => {
      const others = before.files.filter((file) => file.name !== name);
      let shelf: Shelf;
      try {
        let file = await this.#read(await this.#folder.put(name, bytes, read));
        if (reusesIds(file, others)) {
          file = await this.#read({ ...file, read: { ...read, idPrefix: `${name}:` } });
        }
        checkRoom(file, others);
        shelf = await this.#keep([...others, file]);
      } finally {
        await this.#folder.keepOnly(this.#shelf!.files);
      }
      const news = shelf.table.shuffled.filter((row) =>
        isNews(row, before.table.get(row.paper.id)),
      );
      this.#dropChecks(news);
      await this.#learnGiven(news);
      await this.#save();
    });
  }

  /** What its papers taught stays in the model. Tells whether there was such a file. */
  removeFile(name: string): Promise<boolean> {
    return this.#turn(async ({ files }) => {
      const others = files.filter((file) => file.name !== name);
      if (others.length === files.length) return false;
      await this.#keep(others);
      await this.#folder.keepOnly(others);
      return true;
    });
  }

  /** Deletes all of its text, even if that is damaged. With `forget`, its papers leave the model. */
  delete({ forget = false } = {}): Promise<void> {
    return this.#turns.run(async () => {
      if (forget) {
        const learned = (await this.#open()).table.rows.filter((row) => row.learned.length > 0);
        await this.#lessons.teach(learned.map((row) => ({ row, labels: [] })));
      }
      await this.#folder.keepOnly([]);
      this.#shelve(undefined);
    });
  }

  async overview(): Promise<Overview> {
    const { files, table, guesses } = await this.#current();
    await guesses.follow({ forAll: false });
    const { meanConfidence, ...tally } = table.tally();
    return {
      files: files.map(({ name, papers, leftOut }) => ({ name, papers: papers.length, leftOut })),
      papers: table.rows.length,
      ...tally,
      estimate:
        guesses.version && tally.sources.model > 0
          ? estimateAccuracy(meanConfidence, this.#checks)
          : null,
      undoable: this.#undoable.length,
      edition: this.#edition,
      version: [this.#edition, this.#engine.state.model.version, guesses.version].join(" "),
      following: !guesses.areCurrent,
    };
  }

  async list({ order, offset = 0, limit = 50, ...filter }: Listing = {}) {
    const rows = await (await this.#current()).select(filter, order);
    const papers = rows.slice(offset, offset + limit).map((row) => this.#view(row));
    return { total: rows.length, papers };
  }

  paper(id: string): Promise<CollectedPaper | undefined> {
    return this.#turn(({ table }) => {
      const row = table.get(id);
      return row && this.#view(row);
    });
  }

  async topics(): Promise<TopicRow[]> {
    const shelf = await this.#current();
    // A change of files cancels the search, and calls for another.
    const again = (error: unknown) =>
      this.#shelf === shelf ? Promise.reject(error) : this.topics();
    return shelf.topics().then(({ list }) => list, again);
  }

  /** The papers whose labels would teach the model most, and among them a few that check it. */
  review(limit: number, skipped: readonly number[] = []): Promise<CollectedPaper[]> {
    return this.#turn(async ({ review }) =>
      (await review.next(limit, new Set(skipped))).map((row) => row.view()),
    );
  }

  /** Teaches the model, as one step to undo. Gives the number of papers that changed. */
  correct(correction: Correction): Promise<number> {
    return this.#turn(async (shelf) => {
      const rows = await chosenRows(shelf, correction);
      // The guess to accept or to check is the one last shown, if there was one.
      const unseen = rows.filter((row) => !row.hasBeenGuessed);
      await mapInSlices(unseen, (row) => row.follow(this.#engine.labeller));
      const lessons = rows
        .map((row) => ({ row, labels: labelsAfter(row, correction) }))
        .filter(({ row, labels }) => !sameLabels(labels, row.learned));
      if (lessons.length === 0) return 0;
      const checks = lessons
        .filter(({ row }) => correction.reviewed && shelf.review.wasDrawn(row))
        .flatMap((lesson) => checkOf(lesson, this.#engine.labeller.model));
      const reverse = lessons.map(({ row }) => ({ row, labels: row.learned }));
      this.#undoable = [...this.#undoable, reverse].slice(-MOST_UNDOABLE);
      await this.#lessons.teach(lessons);
      this.#checks.push(...checks);
      if (checks.length > 0) await this.#save();
      return lessons.length;
    });
  }

  /** Reverses the latest correction that is left. Gives the number of papers that changed. */
  undo(): Promise<number> {
    return this.#turn(async () => {
      const lessons = this.#undoable.pop();
      if (!lessons) return 0;
      await this.#lessons.teach(lessons);
      this.#dropChecks(lessons.map(({ row }) => row).filter((row) => row.isOpen));
      await this.#save();
      return lessons.length;
    });
  }

  /** It ends undoing, which would bring the old name back. */
  rename(old: string, name: string): Promise<Renamed> {
    return this.#turns.run(async () => {
      const renamed = await this.#engine.rename(old, name);
      this.#undoable = [];
      return renamed;
    });
  }

  /** The file with its labels added. Undefined if there is no such file. */
  download(name: string, setup: Pick<DownloadSetup, "withTopics" | "word"> = {}) {
    return this.#turn(async ({ files }) => {
      const file = files.find((each) => each.name === name);
      if (!file) return undefined;
      const { labeller, state } = this.#engine;
      await this.#engine.refresh("exact");
      return downloadOf(this.#held(file), { ...setup, labeller, lookUp: state.trainer.lookUp });
    });
  }

  /** Waits for the calls under way. */
  close(): Promise<void> {
    return this.#turns.run(() => this.#shelf?.close());
  }

  #turn<Result>(work: (shelf: Shelf) => Result | Promise<Result>): Promise<Result> {
    return this.#turns.run(async () => work(await this.#open()));
  }

  /** For readers, who must not keep a correction waiting. */
  #current(): Promise<Shelf> {
    return this.#turn((shelf) => shelf);
  }

  async #open(): Promise<Shelf> {
    if (!this.#shelf) {
      const { files, checks } = await this.#folder.read();
      const read: ReadFile[] = [];
      for (const file of files) read.push(await this.#read(file));
      this.#shelve(await Shelf.of(read, this.#engine.labeller));
      this.#checks = checks;
    }
    await this.#lessons.recall(this.#shelf!.table.rows);
    return this.#shelf!;
  }

  async #keep(files: ReadFile[]): Promise<Shelf> {
    const shelf = await Shelf.of(files, this.#engine.labeller);
    if (files.length === 0) this.#checks = [];
    await this.#save(files);
    this.#shelve(shelf);
    return this.#open();
  }

  #shelve(shelf: Shelf | undefined): void {
    this.#shelf?.close();
    this.#shelf = shelf;
    this.#edition = randomUUID().slice(0, 8);
    this.#undoable = [];
  }

  #save(files = this.#shelf!.files): Promise<void> {
    this.#checks = this.#checks.slice(-MOST_CHECKS);
    const stored = files.map(({ name, stored, read }) => ({ name, stored, read }));
    return this.#folder.write({ files: stored, checks: this.#checks });
  }

  async #read(file: StoredFile): Promise<ReadFile> {
    const content = await readFileContent(this.#held(file), COLLECTION_LIMITS);
    const { records, rejects, skipped } = content;
    const papers = papersOf(content);
    const skips = Object.values(skipped).reduce((sum, count) => sum + count, 0);
    return { ...file, papers, leftOut: records.length - papers.length + rejects.length + skips };
  }

  #held(file: StoredFile): HeldFile {
    const read = withTaxonomy(file.read, this.#engine.state.settings);
    return { path: this.#folder.pathOf(file), name: file.name, read };
  }

  /** `rows` are in an order of chance. */
  async #learnGiven(rows: readonly Row[]): Promise<void> {
    const unseen = rows.filter(({ learned }) => learned.length === 0);
    const count = Math.min(MOST_CHECKS, Math.floor(HELD_BACK * unseen.length));
    const heldBack = new Set(count >= FEWEST_CHECKS ? unseen.slice(0, count) : []);
    const asGiven = (row: Row) => ({ row, labels: row.given });
    await this.#lessons.teach(rows.filter((row) => !heldBack.has(row)).map(asGiven));
    const lessons = [...heldBack].map(asGiven);
    const { labeller } = this.#engine;
    for (const row of heldBack) row.guess(labeller);
    this.#checks.push(...lessons.flatMap((lesson) => checkOf(lesson, labeller.model)));
    await this.#lessons.teach(lessons);
  }

  #dropChecks(rows: readonly Row[]): void {
    const ids = new Set(rows.map(({ paper }) => paper.id));
    this.#checks = this.#checks.filter(({ id }) => !ids.has(id));
  }

  #view(row: Row): CollectedPaper {
    return row.follow(this.#engine.labeller).view();
  }
}

async function chosenRows(shelf: Shelf, correction: Correction): Promise<Row[]> {
  if ("where" in correction) return shelf.select(correction.where);
  return [...new Set(correction.ids)].map((id) => {
    const row = shelf.table.get(id);
    if (row) return row;
    throw new PapersortError("input", `The collection has no paper ${id}; check the id.`, { id });
  });
}

/** Whether the model must hear what a file now says. The same label again overrules no correction. */
function isNews({ given, learned }: Row, before: Row | undefined): boolean {
  if (given.length === 0) return before?.source === "given" && learned.length > 0;
  return learned.length === 0 || !sameLabels(given, before?.given ?? []);
}

function labelsAfter(row: Row, { labels = row.labels }: Correction): string[] {
  return labels.length > 0 ? labels : row.given;
}
