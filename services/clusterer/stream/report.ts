import { nameFromTitle } from "../names/topic-name.js";
import type { Strays, TopicRow } from "../strays.js";
import type { Head, TitleStore } from "./title-store.js";
import type { Topic } from "./types.js";

/** The recent papers are the last fifth to arrive live, and at most this many. */
export const RECENT_PAPERS = 10_000;
const RECENT_SHARE = 0.2;
const MOST_TOPICS = 1000;
const MOST_EMERGING = 10;
const LONGEST_TITLE = 300;
/** A G statistic this large comes by chance once in ten thousand topics. */
const SIGNIFICANT = 15;

export interface TopicSummary extends TopicRow {
  /** The id of the central title. Both are null from its retraction until another paper joins. */
  paper: string | null;
  /** How many of the recent papers it has. */
  recent: number;
  /** Its share of the recent papers over its share of the earlier ones; 1 is steady. */
  growth: number;
}

export interface ClusterReport {
  papers: number;
  /** Backfilled papers that have no topic until the next rebuild. */
  waiting: number;
  topicCount: number;
  strays: Strays;
  rebuilds: number;
  /** Titles added, corrected or retracted since the last. At 0 the topics are those of `cluster`. */
  changes: number;
  recentPapers: number;
  /** The largest thousand, largest first. */
  topics: TopicSummary[];
  /** The topics that grow fastest, and by more than chance explains. */
  emerging: TopicSummary[];
}

export async function buildReport(
  store: TitleStore,
  { progress, totals }: Pick<Head, "progress" | "totals">,
  topics: ReadonlyMap<number, Topic>,
): Promise<ClusterReport> {
  let listed = 0;
  let lone = 0;
  for (const { size } of topics.values()) {
    listed += size;
    if (size === 1) lone++;
  }
  const waiting = totals.waiting.live + totals.waiting.backfill;
  const arrivals = await store.recent(totals.recentFrom);
  const window = Math.min(arrivals.length, RECENT_PAPERS, Math.floor(listed * RECENT_SHARE));
  const recentOf = new Map<number, number>();
  for (const { topic } of arrivals.slice(arrivals.length - window)) {
    recentOf.set(topic, (recentOf.get(topic) ?? 0) + 1);
  }

  const summaries = [...topics]
    .sort(([a, { size: sizeA }], [b, { size: sizeB }]) => sizeB - sizeA || a - b)
    .map(([id, { name, size, words, centre }]): TopicSummary => {
      const recent = recentOf.get(id) ?? 0;
      const title = centre ? [...centre.title].slice(0, LONGEST_TITLE).join("") : null;
      return {
        topic: String(id),
        name: name ?? nameFromTitle(title, words),
        size,
        words,
        title,
        paper: centre?.id ?? null,
        recent,
        growth: growthOf(recent, size, window / listed),
      };
    });
  const emerging = summaries
    .filter(({ recent, size }) => surprise(recent, size, window / listed) >= SIGNIFICANT)
    .sort((a, b) => b.growth - a.growth);
  return {
    papers: totals.papers,
    waiting,
    topicCount: topics.size,
    strays: { papers: lone + totals.papers - waiting - listed, topics: lone },
    rebuilds: progress.rebuilds,
    changes: progress.changes.live + progress.changes.backfill,
    recentPapers: window,
    topics: summaries.slice(0, MOST_TOPICS),
    emerging: emerging.slice(0, MOST_EMERGING),
  };
}

/** A report from Kafka may have been written before topics had names, and strays were counted. */
export function completeReport(report: ClusterReport): ClusterReport {
  if (report.strays) return report;
  const named = (topic: TopicSummary) => ({
    ...topic,
    name: nameFromTitle(topic.title, topic.words),
  });
  const lone = report.topics.filter(({ size }) => size === 1).length;
  return {
    ...report,
    strays: { papers: lone, topics: lone },
    topics: report.topics.map(named),
    emerging: report.emerging.map(named),
  };
}

/** One steady paper is added to the topic, so that a new one has a finite growth. */
function growthOf(recent: number, size: number, share: number): number {
  if (share === 0) return 1;
  const growth = (recent + share) / share / ((size - recent + 1 - share) / (1 - share));
  return Math.round(growth * 100) / 100;
}

/** The G statistic for `recent` of `size` papers being recent, or 0 if that is no excess. */
function surprise(recent: number, size: number, share: number): number {
  if (recent < 3 || recent <= size * share) return 0;
  const term = (seen: number, expected: number) => (seen ? seen * Math.log(seen / expected) : 0);
  return 2 * (term(recent, size * share) + term(size - recent, size * (1 - share)));
}
