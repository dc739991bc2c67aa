import { z } from "zod";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { readRecord } from "../../services/ingest/formats/record.js";
import { option, PapersortError } from "../../shared/errors.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { statusOf } from "../../shared/model/model.js";
import type { Paper } from "../../shared/paper.js";
import { backfillState } from "../backfill/embedded/steps.js";
import { Engine } from "../engine/engine.js";
import { Labeller } from "../engine/labeller.js";
import { loadStandIn } from "../engine/models.js";
import { DEFAULT_STATE } from "../engine/options.js";
import { learnInput } from "../engine/streams.js";
import type { Answer } from "../reading/batch.js";
import { withTaxonomy } from "../reading/features.js";
import { readRecords } from "../reading/reader.js";
import type { AnnotateOptions } from "./annotate.js";
import { replayFiles, replayOptionsSchema } from "./backfill.js";
import {
  callback,
  checkOptions,
  classifyOptionsSchema,
  isIterable,
  readStart,
  stateOptionsSchema,
} from "./options.js";
import type {
  BackfillOptions,
  ClassifyAllOptions,
  LearnResult,
  OpenOptions,
  Sorter,
} from "./sorter.js";
import { itemsOf, type Papers, type Source, sourceOptionsSchema, toInput } from "./source.js";
import { Tally } from "./tally.js";

const openOptionsSchema = stateOptionsSchema.extend({
  readOnly: z.boolean().optional(),
  model: z.string().min(1).optional(),
});

const classifyAllOptionsSchema = sourceOptionsSchema
  .omit({ taxonomy: true })
  .extend(classifyOptionsSchema.shape);

const backfillOptionsSchema = replayOptionsSchema.extend({
  ...classifyOptionsSchema.shape,
  onEvent: callback<(event: LabelEvent | RetractionEvent) => unknown>(),
});

/** Opens or creates a state folder, or opens a saved model. */
export async function open(options: OpenOptions = {}): Promise<Sorter> {
  const { model, readOnly, state, ...given } = checkOptions(openOptionsSchema, options, "open");
  const asked = { ...given, ...(await readStart(given)) };
  if (model !== undefined && state === undefined && asked.from !== undefined) {
    throw usage(
      `${option("from")} starts a state; give ${option("state")}, or leave out ${option("model")}.`,
    );
  }
  const standIn = model === undefined ? undefined : await loadStandIn(model, asked, asked.labels);
  const labeller = new Labeller(standIn);
  if (model !== undefined && state === undefined) return new EngineSorter(labeller);
  const engine = await Engine.open(
    { state: state ?? DEFAULT_STATE, ...asked },
    { readOnly, labeller },
  );
  return new EngineSorter(labeller, engine, readOnly);
}

class EngineSorter implements Sorter {
  readonly #labeller: Labeller;
  readonly #engine: Engine | undefined;
  readonly #readOnly: boolean;
  readonly #underWay = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(labeller: Labeller, engine?: Engine, readOnly = false) {
    this.#labeller = labeller;
    this.#engine = engine;
    this.#readOnly = readOnly;
  }

  learn(papers: Papers): Promise<LearnResult> {
    return this.#call(async () => {
      const engine = this.#writable();
      if (!isIterable(papers)) throw usage("learn() takes papers in an iterable, such as [paper].");
      const tally = new Tally();
      for await (const done of learnInput(engine, { paths: [], records: papers, read: {} })) {
        for (const batch of done.batches) tally.addBatch(batch);
        tally.addEffects(done.effects);
      }
      const { learned, replaced, retracted } = tally;
      return { ...tally.result, learned, replaced, retracted };
    });
  }

  classify(paper: Paper, options: ClassifyOptions = {}): Promise<LabelEvent> {
    return this.#call(async () => {
      const checked = checkOptions(classifyOptionsSchema, options, "classify");
      const outcome = readRecord(paper, withTaxonomy({}, this.#labeller.model.settings));
      if (outcome.type !== "paper") {
        const reason = outcome.type === "retraction" ? "it is a retraction" : outcome.reason;
        throw new PapersortError("input", `Cannot classify this record: ${reason}.`);
      }
      await this.#engine?.refresh("answering");
      return this.#labeller.classify(outcome.paper, checked);
    });
  }

  async *classifyAll(source: Source, options: ClassifyAllOptions = {}) {
    const checked = checkOptions(classifyAllOptionsSchema, options, "classifyAll");
    const input = toInput(
      source,
      withTaxonomy(checked, this.#labeller.model.settings),
      "classifyAll",
    );
    for await (const records of itemsOf(readRecords(input), checked)) {
      yield* await this.#call(async () => {
        await this.#engine?.refresh("answering");
        return mapInSlices(records, (record) =>
          record.type === "paper" ? this.#labeller.classify(record.paper, checked) : record,
        );
      });
    }
  }

  annotate(file: string, options: AnnotateOptions = {}) {
    return this.#call(async () => {
      const { annotateWith } = await import("./annotate.js");
      return annotateWith(this.#labeller, this.#engine, file, options);
    });
  }

  rename(old: string, name: string) {
    return this.#call(async () => {
      if (typeof old === "string" && typeof name === "string")
        return this.#writable().rename(old, name);
      throw usage("rename() takes the old name and the new, as text.");
    });
  }

  async forget(ids: string | Iterable<string>): Promise<number> {
    if (typeof ids !== "string" && !isIterable(ids)) throw usage("forget() takes an id, or ids.");
    const list = typeof ids === "string" ? [ids] : [...ids];
    const { retracted } = await this.learn(list.map((id) => ({ id, deleted: true })));
    return retracted;
  }

  backfill(files: string | readonly string[], options: BackfillOptions = {}) {
    return this.#call(async () => {
      const engine = this.#writable();
      const checked = checkOptions(backfillOptionsSchema, options, "backfill");
      const {
        onEvent,
        step = onEvent ? undefined : "learn",
        method,
        top,
        minConfidence,
        explain,
      } = checked;
      async function write(answers: Answer[]) {
        for (const { event } of answers) await onEvent?.(event);
      }
      const job = {
        step,
        classify: { method, top, minConfidence, explain },
        output: async () => write,
      };
      return replayFiles(files, checked, (history, watcher) =>
        backfillState(engine, history, { ...job, watcher }),
      );
    });
  }

  status() {
    return this.#call(async () => this.#engine?.status() ?? statusOf(this.#labeller.model));
  }

  close(): Promise<void> {
    this.#closing ??= Promise.allSettled(this.#underWay).then(() => this.#engine?.close());
    return this.#closing;
  }

  /** Runs a call that `close` waits for. */
  async #call<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#closing) throw usage("This sorter is closed; call open() again.");
    const call = work();
    this.#underWay.add(call);
    return call.finally(() => this.#underWay.delete(call));
  }

  #writable(): Engine {
    if (!this.#engine) throw usage(`A saved model cannot learn; give open() ${option("state")}.`);
    if (this.#readOnly) throw usage(`This sorter is read-only; leave out ${option("readOnly")}.`);
    return this.#engine;
  }
}

function usage(message: string): PapersortError {
  return new PapersortError("usage", message);
}
