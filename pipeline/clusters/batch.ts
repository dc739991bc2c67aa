import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describeTopic } from "../../services/clusterer/batch/cluster-titles.js";
import { clusterInThread, type Watch } from "../../services/clusterer/batch/in-thread.js";
import {
  type ClusterSettings,
  PRESET_SETTINGS,
  withChoices,
} from "../../services/clusterer/settings.js";
import { OTHER, type Strays, type TopicRow } from "../../services/clusterer/strays.js";
import type { Clusterer } from "../../services/clusterer/stream/clusterer.js";
import type { TitleRecord } from "../../services/clusterer/stream/types.js";
import { option, PapersortError } from "../../shared/errors.js";
import type { ClusterEvent } from "../../shared/events.js";
import { fileError } from "../../shared/files.js";

export interface ClusteredTitle {
  event: ClusterEvent;
  /** Of its topic, or "other" for a stray. */
  name: string;
  title: string;
}

export interface Overview {
  papers: number;
  topicCount: number;
  strays: Strays;
  /** Largest first. */
  largest: TopicRow[];
}

type Emit = (titles: ClusteredTitle[]) => Promise<void> | void;

const PAGE = 2000;
const LARGEST_KEPT = 1000;

/** A preset's settings with those chosen. It refuses a choice that would have no effect. */
export function clusterSettings(chosen: Partial<ClusterSettings>): ClusterSettings {
  const settings = withChoices(PRESET_SETTINGS[chosen.preset ?? "topics"], chosen);
  const idle = (name: string, remedy: string) =>
    new PapersortError("usage", `There is no part for ${option(name)} in ${remedy}.`);
  if (chosen.threshold !== undefined && settings.preset !== "paper") {
    throw idle("threshold", `topics; add ${option("preset")} paper`);
  }
  if (chosen.topics !== undefined && settings.preset === "paper") {
    throw idle("topics", `paper; leave out ${option("preset")}`);
  }
  if (chosen.alpha !== undefined && settings.weighting !== "tpidf") {
    throw idle("alpha", `tfidf; add ${option("weighting")} tpidf`);
  }
  return settings;
}

/**
 * Gathers titles, then clusters them. A later record replaces an earlier one with its id. Up to
 * `sample` titles stay in memory; beyond that they go to a stream's state in a temporary folder.
 */
export class ClusterJob {
  /** Of the records that met an earlier one in memory. */
  readonly met = { repeated: 0, retitled: 0 };
  readonly #settings: ClusterSettings;
  readonly #sample: number;
  readonly #emit: Emit;
  readonly #titles = new Map<string, string>();
  #folder: string | undefined;
  #onDisk: Clusterer | undefined;

  constructor(settings: ClusterSettings, sample: number, emit: Emit) {
    this.#settings = settings;
    this.#sample = sample;
    this.#emit = emit;
  }

  async add(records: readonly TitleRecord[]): Promise<void> {
    if (this.#onDisk) return this.#onDisk.add(records, "backfill");
    for (const record of records) {
      if (record.type === "retraction") {
        this.#titles.delete(record.id);
        continue;
      }
      const earlier = this.#titles.get(record.id);
      if (earlier !== undefined) this.met[earlier === record.title ? "repeated" : "retitled"]++;
      this.#titles.set(record.id, record.title);
    }
    if (this.#titles.size > this.#sample) await this.#moveToDisk();
  }

  /** Emits one event a paper: in input order from memory, in order of id hash from disk. */
  async run(watch: Watch): Promise<Overview> {
    if (!this.#onDisk) return this.#runInMemory(watch);
    await this.#onDisk.rebuild(watch);
    const { papers, topicCount, strays, topics } = await this.#onDisk.report();
    return { papers, topicCount, strays, largest: topics };
  }

  async close(): Promise<void> {
    await this.#onDisk?.close();
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true });
  }

  async #runInMemory(watch: Watch): Promise<Overview> {
    const ids = [...this.#titles.keys()];
    const titles = [...this.#titles.values()];
    const fit = await clusterInThread(titles, this.#settings, watch);
    const describe = (topic: number) => ({
      topic: String(topic + 1),
      ...describeTopic(fit, topic),
    });
    for (let start = 0; start < ids.length && !watch.signal?.aborted; start += PAGE) {
      const page = ids.slice(start, start + PAGE).map((id, offset): ClusteredTitle => {
        const i = start + offset;
        const group = fit.groupNames[fit.groups[i]!]!;
        const { topic, name, words } = describe(fit.topics[i]!);
        return {
          event: { type: "cluster", id, group, topic, words },
          name: fit.sizes[fit.topics[i]!] === 1 ? OTHER : name,
          title: titles[i]!,
        };
      });
      await this.#emit(page);
    }
    const largest = Array.from(fit.sizes.subarray(0, LARGEST_KEPT), (size, topic) => ({
      ...describe(topic),
      size,
      title: titles[fit.centres[topic]!]!,
    }));
    const lone = fit.sizes.filter((size) => size === 1).length;
    const strays = { papers: lone, topics: lone };
    return { papers: ids.length, topicCount: fit.sizes.length, strays, largest };
  }

  async #moveToDisk(): Promise<void> {
    if (this.#settings.preset === "paper") {
      throw new PapersortError(
        "limit",
        `The preset "paper" compares all titles in memory, and there are more than ${this.#sample}; raise ${option("clusterSample")}.`,
      );
    }
    const { Clusterer } = await import("../../services/clusterer/stream/clusterer.js");
    this.#folder = await mkdtemp(join(tmpdir(), "papersort-cluster-")).catch((error) => {
      throw fileError("write", tmpdir(), error);
    });
    this.#onDisk = await Clusterer.open(this.#folder, {
      settings: { ...this.#settings, sample: this.#sample },
      rebuildsItself: false,
      publish: (events, { topics }) => {
        const titles = events.flatMap(({ event, title = "" }) =>
          event.type === "cluster"
            ? { event, name: topics.nameOf(Number(event.topic)), title }
            : [],
        );
        return this.#emit(titles);
      },
    });
    const page: TitleRecord[] = [];
    for (const [id, title] of this.#titles) {
      if (page.push({ type: "paper", id, title }) === PAGE) await this.add(page.splice(0));
    }
    await this.add(page);
    this.#titles.clear();
  }
}
