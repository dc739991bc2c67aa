import { murmur3Text } from "../../../shared/murmur.js";
import { standsAlone } from "../names/empty-words.js";
import { TELLING_WORDS } from "../names/telling-words.js";
import {
  type ClusterSettings,
  PRESET_SETTINGS,
  STREAM_SETTINGS,
  withChoices,
} from "../settings.js";
import { titleWords } from "../title-words.js";
import { Placer } from "./placer.js";
import { RECENT_PAPERS } from "./report.js";
import { type Head, TitleStore } from "./title-store.js";
import { TopicList } from "./topic-list.js";
import {
  type Entry,
  HASH_RANGE,
  type Lane,
  type LaneEvent,
  type Placement,
  type Progress,
  type Totals,
} from "./types.js";

/**
 * The entries and all that follows from them: totals, topics, recent papers and the placer's
 * counts. Every change goes through `replace`, which keeps those in step. One call at a time.
 */
export class ClusterState {
  readonly store: TitleStore;
  readonly topics: TopicList;
  readonly progress: Progress;
  readonly totals: Totals;
  readonly positions: Record<string, unknown>;
  /** Counted from the store when first needed: retracting and restoring do without it. */
  placer: Placer | undefined;

  private constructor(store: TitleStore, head: Head, topics: TopicList) {
    this.store = store;
    this.topics = topics;
    this.progress = head.progress;
    this.totals = head.totals;
    this.positions = head.positions;
  }

  static async open(folder: string): Promise<ClusterState> {
    const store = await TitleStore.open(folder);
    try {
      const head = (await store.head()) ?? emptyHead();
      return new ClusterState(store, head, new TopicList(await store.topics()));
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  get settings(): ClusterSettings {
    return withChoices(PRESET_SETTINGS.topics, this.progress.settings);
  }

  async loadPlacer(): Promise<void> {
    if (this.placer) return;
    const placer = new Placer(this.settings);
    const { papers, waiting } = this.totals;
    const end = papers > waiting.live + waiting.backfill ? this.progress.boundary : 0;
    for await (const { entry } of this.store.papers(0, end)) {
      if (entry.place) placer.count(titleWords(entry.title!), entry.place.topic, 1);
    }
    this.placer = placer;
  }

  /** Where a title belongs that is not counted at present. A lone title keeps its `last` topic. */
  place(id: string, title: string, last?: Placement): Placement {
    const words = titleWords(title);
    const group = this.placer!.groupOf(words);
    const rankOf = (topic: number) => this.topics.all.get(topic)?.rank ?? HASH_RANGE;
    const topic = this.placer!.topicOf(words, rankOf);
    if (topic !== undefined) return { group, topic };
    const isFree = last !== undefined && !this.topics.holdsOthers(last.topic, id);
    const own = { group, topic: isFree ? last.topic : this.progress.nextTopic++ };
    return words.length > 0 && this.#isSampled(id) ? own : { ...own, alone: true };
  }

  replace(id: string, old: Entry | undefined, next: Entry | undefined): void {
    if (old?.place && next?.place && old.title === next.title) {
      const [from, to] = [old.place.topic, next.place.topic];
      if (from !== to && this.#isSampled(id)) this.placer?.move(titleWords(old.title!), from, to);
      if (from !== to || old.place.alone !== next.place.alone) {
        this.#list(id, old, -1);
        this.#list(id, next, 1);
      }
    } else {
      this.#count(id, old, -1);
      this.#count(id, next, 1);
    }
    this.store.setEntry(id, next);
  }

  eventFor(id: string, lane: Lane, title: string, place: Placement): LaneEvent {
    const { group, topic, alone } = place;
    const words = alone
      ? [...new Set(titleWords(title))].filter(standsAlone).slice(0, TELLING_WORDS)
      : this.topics.wordsOf(topic, () => this.placer?.describe(topic));
    return { lane, title, event: { type: "cluster", id, group, topic: String(topic), words } };
  }

  async commit(): Promise<void> {
    const { store, progress, totals, positions } = this;
    this.topics.saveTo(store);
    await store.commit({ progress, totals, positions });
    if (totals.recent <= 2 * RECENT_PAPERS) return;
    const recent = await store.recent(totals.recentFrom);
    const oldest = recent.at(-RECENT_PAPERS)!.arrival;
    // Papers can share a timestamp, and enough of them must go to make this scan rare.
    const from = recent.at(-1.5 * RECENT_PAPERS)!.arrival < oldest ? oldest : oldest + 1;
    store.dropRecent(totals.recentFrom, from);
    totals.recentFrom = from;
    totals.recent = recent.filter(({ arrival }) => arrival >= from).length;
    await store.commit({ progress, totals, positions });
  }

  #isSampled(id: string): boolean {
    return murmur3Text(id) < this.progress.boundary;
  }

  #count(id: string, entry: Entry | undefined, change: 1 | -1): void {
    if (entry?.title === undefined) return;
    this.totals.papers += change;
    if (!entry.place) {
      this.totals.waiting[entry.lane] += change;
      return;
    }
    if (this.#isSampled(id)) this.placer?.count(titleWords(entry.title), entry.place.topic, change);
    this.#list(id, entry, change);
  }

  #list(id: string, { title, place, arrival }: Entry, change: 1 | -1): void {
    const { topic, alone } = place!;
    if (alone) return;
    if (change > 0) this.topics.join(topic, { id, title: title! });
    else this.topics.leave(topic, id);
    if (arrival === undefined || arrival < this.totals.recentFrom) return;
    this.store.setRecent(id, arrival, change > 0 ? topic : undefined);
    this.totals.recent += change;
  }
}

function emptyHead(): Head {
  const perLane = () => ({ live: 0, backfill: 0 });
  return {
    progress: {
      settings: { ...STREAM_SETTINGS },
      commit: 0,
      nextTopic: 1,
      boundary: HASH_RANGE,
      rebuilds: 0,
      rebuiltPapers: 0,
      changes: perLane(),
    },
    totals: { papers: 0, waiting: perLane(), lastArrival: 0, recentFrom: 0, recent: 0 },
    positions: {},
  };
}
