import { clusterFolder } from "../../pipeline/clusters/embedded.js";
import type { Accepted } from "../../pipeline/reading/batch.js";
import type { StreamSettings } from "../../services/clusterer/settings.js";
import { Clusterer } from "../../services/clusterer/stream/clusterer.js";
import type { ClusterReport } from "../../services/clusterer/stream/report.js";
import { type Effect, MAX_LABELS } from "../../services/trainer/learning.js";
import { messageOf, PapersortError } from "../../shared/errors.js";
import type { LabelEvent, RetractionEvent } from "../../shared/events.js";
import type { FeatureRecord } from "../../shared/features.js";
import { statusOf } from "../../shared/model/model.js";
import { Serial } from "../../shared/serial.js";
import type { RequestedSettings } from "../../shared/settings.js";
import type { Backend, BackendHost, BackendStatus, OpenBackend } from "../backend.js";
import { mapInSlices } from "../in-slices.js";
import { GroupCommit } from "./group-commit.js";
import { Learner } from "./learner.js";

/** One model labels this share of its own size in new papers, so a young one is renewed often. */
const STEP_GROWTH = 0.05;
const LARGEST_STEP = 500;
/** Under steady writes, the weights are fitted again when this share of the papers has changed. */
const REFIT_GROWTH = 0.25;
/** After this long without a write they are brought up to date, unless a write comes first. */
const QUIET_MS = 1000;

export interface EmbeddedOptions {
  state: string;
  requested?: RequestedSettings;
  topics?: Partial<StreamSettings>;
}

export function embeddedBackend({ state, requested = {}, topics }: EmbeddedOptions): OpenBackend {
  return async (host) => {
    const learner = await Learner.open(state, requested);
    try {
      const options = { settings: topics, publish: () => undefined };
      const clusterer = await Clusterer.open(clusterFolder(state), options);
      host.labeller.follow(() => learner.model);
      return new EmbeddedBackend(learner, clusterer, host);
    } catch (error) {
      await learner.close();
      throw error;
    }
  };
}

class EmbeddedBackend implements Backend {
  readonly mode = "embedded";
  readonly #learner: Learner;
  readonly #clusterer: Clusterer;
  readonly #host: BackendHost;
  readonly #turns = new Serial();
  readonly #writes = new GroupCommit((records: Accepted[]) => this.#run(records), this.#turns);
  #quietTimer: NodeJS.Timeout | undefined;
  #quietFit: AbortController | undefined;

  constructor(learner: Learner, clusterer: Clusterer, host: BackendHost) {
    this.#learner = learner;
    this.#clusterer = clusterer;
    this.#host = host;
  }

  async write(records: readonly Accepted[]): Promise<void> {
    this.#quietFit?.abort();
    const { result, start } = await this.#writes.join(records);
    const effects = result.slice(start, start + records.length);
    const refused = records[effects.indexOf("too-many-labels")];
    if (refused?.type === "paper") throw tooManyLabels(refused.paper.id);
  }

  topics(): Promise<ClusterReport> {
    return this.#clusterer.report();
  }

  async status(): Promise<BackendStatus> {
    return statusOf(this.#learner.model);
  }

  close(): Promise<void> {
    return this.#turns.run(async () => {
      clearTimeout(this.#quietTimer);
      await this.#clusterer
        .close()
        .then(() => this.#learner.refit())
        .finally(() => this.#learner.close());
    });
  }

  async #run(records: Accepted[]): Promise<Effect[]> {
    clearTimeout(this.#quietTimer);
    const effects: Effect[] = [];
    while (effects.length < records.length) {
      const step = records.slice(effects.length, this.#endOfStep(records, effects.length));
      effects.push(...(await this.#runStep(step)));
      if (this.#learner.staleness > REFIT_GROWTH) await this.#learner.refit();
    }
    this.#refitWhenQuiet();
    return effects;
  }

  #endOfStep(records: Accepted[], start: number): number {
    const last = Math.min(records.length, start + LARGEST_STEP);
    let lessons = Math.max(1, Math.floor(this.#learner.papers * STEP_GROWTH));
    let end = start;
    while (end < last && lessons > 0) {
      const record = records[end++]!;
      if (record.type === "retraction" || record.paper.labels) lessons--;
    }
    return end;
  }

  /** Labels, then stores, and only then tells the stream. */
  async #runStep(records: Accepted[]): Promise<Effect[]> {
    const { labeller, activity } = this.#host;
    const events: (LabelEvent | RetractionEvent)[] = [];
    const lessons = await mapInSlices(records, (record): FeatureRecord => {
      if (record.type === "retraction") {
        events.push(record);
        return record;
      }
      const features = labeller.features(record.paper);
      events.push(labeller.classify(record.paper, {}, features));
      return features;
    });
    const effects = await this.#store(lessons);
    activity.addRecords(records);
    activity.addEvents(events);
    return effects;
  }

  async #store(records: FeatureRecord[]): Promise<Effect[]> {
    try {
      const effects = await this.#learner.learn(records);
      await this.#clusterer.add(records);
      return effects;
    } catch (error) {
      // A store that has failed once refuses all later writes, and only reopening it helps.
      this.#host.fail(error);
      throw error;
    }
  }

  #refitWhenQuiet(): void {
    this.#quietTimer = setTimeout(() => {
      this.#quietFit = new AbortController();
      const { signal } = this.#quietFit;
      this.#turns
        .run(() => this.#learner.refit(signal))
        .catch((error) => this.#host.log.warn({}, `The refit failed: ${messageOf(error)}`));
    }, QUIET_MS);
  }
}

function tooManyLabels(id: string): PapersortError {
  return new PapersortError(
    "limit",
    `Paper ${id} was not learned, as its label would be one more than the ${MAX_LABELS} that a model may have; send categories as labels.`,
  );
}
