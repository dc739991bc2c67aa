import { z } from "zod";
import { Classifier } from "../../services/classifier/classifier.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { Featurizer } from "../../services/ingest/features/featurizer.js";
import { readRecord } from "../../services/ingest/formats/record.js";
import type { ReadOptions } from "../../services/ingest/input/options.js";
import { PapersortError } from "../../shared/errors.js";
import type { LabelEvent } from "../../shared/events.js";
import type { FeatureRecord } from "../../shared/features.js";
import { inBatches } from "../../shared/in-batches.js";
import { type Status, statusOf } from "../../shared/model/model.js";
import type { Paper, Retraction } from "../../shared/paper.js";
import { Serial } from "../../shared/serial.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { DEFAULT_STATE } from "../embedded/default-state.js";
import { learnLive } from "../embedded/learn.js";
import { State } from "../embedded/state.js";
import { toRecord, withTaxonomy } from "../reading/features.js";
import { Summary } from "../summary.js";
import {
  checkOptions,
  classifyOptionsSchema,
  isIterable,
  MOST_REJECTS_LISTED,
  requestedSettingsSchema,
} from "./options.js";

export interface OpenOptions extends RequestedSettings {
  /** The RocksDB folder. Default `.papersort`. */
  state?: string;
  /** A frozen view for classifying, which may be opened while another process learns. */
  readOnly?: boolean;
}

export interface LearnResult {
  read: number;
  /** Papers with a label, repeats and replacements included. */
  learned: number;
  replaced: number;
  retracted: number;
  /** By reason. */
  skipped: Record<string, number>;
  rejected: number;
  /** The first thousand records that could not be read, by their place in the input, from 0. */
  rejects: { index: number; reason: string }[];
}

export interface Sorter {
  /** Learns, corrects and retracts. Bad records are reported in the result, and the rest go on. */
  learn(
    papers: Iterable<Paper | Retraction> | AsyncIterable<Paper | Retraction>,
  ): Promise<LearnResult>;
  classify(paper: Paper, options?: ClassifyOptions): Promise<LabelEvent>;
  /** Retracts papers, and gives how many of them had been learned. */
  forget(ids: string | Iterable<string>): Promise<number>;
  status(): Promise<Status>;
  /** Waits for the calls under way, and releases the folder. */
  close(): Promise<void>;
}

const openOptionsSchema = requestedSettingsSchema.extend({
  state: z.string().min(1).optional(),
  readOnly: z.boolean().optional(),
});

/** So that a loop of learning one paper and classifying another does not refit every time. */
const REFIT_GROWTH = 0.005;

/** Opens a state folder, or creates it. */
export async function open(options: OpenOptions = {}): Promise<Sorter> {
  const checked = checkOptions(openOptionsSchema, options, "open");
  const { state = DEFAULT_STATE, readOnly = false, ...requested } = checked;
  return new EmbeddedSorter(await State.open(state, requested, { readOnly }), readOnly);
}

class EmbeddedSorter implements Sorter {
  readonly #state: State;
  readonly #readOnly: boolean;
  readonly #read: ReadOptions;
  readonly #featurizer: Featurizer;
  readonly #steps = new Serial();
  readonly #learning = new Set<Promise<unknown>>();
  #classifier: Classifier | undefined;
  #closing: Promise<void> | undefined;

  constructor(state: State, readOnly: boolean) {
    this.#state = state;
    this.#readOnly = readOnly;
    this.#read = withTaxonomy({}, state.settings);
    this.#featurizer = new Featurizer(state.settings);
  }

  async learn(papers: Iterable<unknown> | AsyncIterable<unknown>): Promise<LearnResult> {
    this.#checkOpen();
    if (this.#readOnly) throw usage("This sorter is read-only; open it without `readOnly`.");
    if (!isIterable(papers)) throw usage("learn() takes papers in an iterable, such as [paper].");
    const learning = this.#learnAll(papers);
    this.#learning.add(learning);
    return learning.finally(() => this.#learning.delete(learning));
  }

  async classify(paper: Paper, options: ClassifyOptions = {}): Promise<LabelEvent> {
    this.#checkOpen();
    const checked = checkOptions(classifyOptionsSchema, options, "classify");
    const outcome = readRecord(paper, this.#read);
    if (outcome.type !== "paper") {
      const reason = outcome.type === "retraction" ? "it is a retraction" : outcome.reason;
      throw new PapersortError("input", `Cannot classify this record: ${reason}.`);
    }
    const features = this.#featurizer.extract(outcome.paper, checked.explain);
    return this.#steps.run(async () => {
      this.#classifier ??= new Classifier(await this.#state.model(REFIT_GROWTH));
      return this.#classifier.classify(features, checked);
    });
  }

  async forget(ids: string | Iterable<string>): Promise<number> {
    if (typeof ids !== "string" && !isIterable(ids)) throw usage("forget() takes an id, or ids.");
    const list = typeof ids === "string" ? [ids] : [...ids];
    const { retracted } = await this.learn(list.map((id) => ({ id, deleted: true })));
    return retracted;
  }

  async status(): Promise<Status> {
    this.#checkOpen();
    return this.#steps.run(async () => {
      this.#classifier = new Classifier(await this.#state.model());
      return statusOf(this.#classifier.model);
    });
  }

  close(): Promise<void> {
    this.#closing ??= Promise.allSettled(this.#learning)
      .then(() => this.#steps.run(() => this.#state.settle()))
      .then(() => undefined)
      .finally(() => this.#state.close());
    return this.#closing;
  }

  async #learnAll(papers: Iterable<unknown> | AsyncIterable<unknown>): Promise<LearnResult> {
    const summary = new Summary();
    const rejects: LearnResult["rejects"] = [];
    for await (const records of inBatches(this.#accept(papers, summary, rejects))) {
      await this.#steps.run(async () => {
        this.#classifier = undefined;
        summary.addEffects(await learnLive(this.#state, records));
      });
    }
    const { read, learned, replaced, retracted, skipped, rejected } = summary;
    return { read, learned, replaced, retracted, skipped, rejected, rejects };
  }

  /** Reads each paper as it arrives, since its owner may change or reuse the object afterwards. */
  async *#accept(
    papers: Iterable<unknown> | AsyncIterable<unknown>,
    summary: Summary,
    rejects: LearnResult["rejects"],
  ): AsyncGenerator<FeatureRecord> {
    for await (const paper of papers) {
      const index = summary.read++;
      const outcome = readRecord(paper, this.#read);
      if (outcome.type === "skip") summary.skip(outcome.reason);
      else if (outcome.type !== "reject") yield toRecord(outcome, this.#featurizer);
      else if (++summary.rejected <= MOST_REJECTS_LISTED) {
        rejects.push({ index, reason: outcome.reason });
      }
    }
  }

  #checkOpen(): void {
    if (this.#closing) throw usage("This sorter is closed; call open() again.");
  }
}

function usage(message: string): PapersortError {
  return new PapersortError("usage", message);
}
