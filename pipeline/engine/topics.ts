import { type FileHandle, open } from "node:fs/promises";
import { join } from "node:path";
import type { StreamSettings } from "../../services/clusterer/settings.js";
import type { Clusterer } from "../../services/clusterer/stream/clusterer.js";
import type { ClusterReport } from "../../services/clusterer/stream/report.js";
import type { Page, TopicPaper } from "../../services/clusterer/stream/topic-papers.js";
import type { LaneEvent, TitleRecord } from "../../services/clusterer/stream/types.js";
import { fileError } from "../../shared/files.js";
import { Store } from "../../shared/store/store.js";

export interface TopicOptions {
  /** `live` rebuilds by itself. By default only retractions reach the topics that a state has. */
  clustering?: "live" | "on-request";
  settings?: Partial<StreamSettings>;
  /** Events are appended here as JSON Lines. */
  file?: string;
}

const loadClusterer = () => import("../../services/clusterer/stream/clusterer.js");

/** The clusterer beside a state. Open the state itself first: that checks and locks the folder. */
export class Topics {
  readonly #state: string;
  readonly #options: TopicOptions;
  #clusterer: Clusterer | undefined;
  #output: FileHandle | undefined;

  constructor(state: string, options: TopicOptions = {}) {
    this.#state = state;
    this.#options = options;
  }

  /** One call at a time, until it has resolved once. */
  async open(): Promise<Clusterer> {
    if (this.#clusterer) return this.#clusterer;
    const { clustering, settings, file } = this.#options;
    const failed = (error: unknown) => Promise.reject(fileError("write", file!, error));
    if (file) this.#output ??= await open(file, "a").catch(failed);
    const publish = async (events: LaneEvent[]) => {
      if (!this.#output || events.length === 0) return;
      const lines = events.map(({ event }) => `${JSON.stringify(event)}\n`);
      await this.#output.appendFile(lines.join("")).catch(failed);
    };
    const { Clusterer } = await loadClusterer();
    const options = { settings, publish, rebuildsItself: clustering === "live" };
    this.#clusterer = await Clusterer.open(folderOf(this.#state), options);
    return this.#clusterer;
  }

  async add(records: readonly TitleRecord[]): Promise<void> {
    const isLive = this.#options.clustering === "live";
    const taken = isLive ? records : records.filter(({ type }) => type === "retraction");
    if (taken.length > 0) await (await this.#ifAny())?.add(taken);
  }

  /** Those of the ids that have a title here. */
  async holds(ids: readonly string[]): Promise<Set<string>> {
    return (await this.#ifAny())?.holds(ids) ?? new Set();
  }

  /** The papers of a topic, or of "other". */
  async papersOf(topic: string, page?: Page): Promise<TopicPaper[]> {
    return (await this.#ifAny())?.papersOf(topic, page) ?? [];
  }

  report(): Promise<ClusterReport | undefined> {
    return this.#clusterer?.report() ?? readTopics(this.#state);
  }

  async close(): Promise<void> {
    await this.#clusterer?.close();
    await this.#output?.close();
  }

  async #ifAny(): Promise<Clusterer | undefined> {
    return this.#clusterer || Store.exists(folderOf(this.#state)) ? this.open() : undefined;
  }
}

/** A state's topics, also while another process writes. Undefined if it has never clustered. */
export async function readTopics(state: string): Promise<ClusterReport | undefined> {
  if (!Store.exists(folderOf(state))) return undefined;
  return (await loadClusterer()).readReport(folderOf(state));
}

function folderOf(state: string): string {
  return join(state, "clusters");
}
