import { ledgerKey } from "../../../shared/features.js";
import { murmur3Text } from "../../../shared/murmur.js";
import { OTHER } from "../strays.js";
import type { TitleStore } from "./title-store.js";
import type { Placement, Topic } from "./types.js";

export interface Page {
  /** By default, all. */
  limit?: number;
  /** The last id of the page before. */
  after?: string;
}

export interface TopicPaper {
  id: string;
  title: string;
}

/** The papers of a topic, or the strays for `OTHER`, in order of id hash. It scans the store. */
export async function papersOfTopic(
  store: TitleStore,
  topics: ReadonlyMap<number, Topic>,
  topic: string,
  { limit = Number.POSITIVE_INFINITY, after }: Page = {},
): Promise<TopicPaper[]> {
  const belongs = (place: Placement) =>
    topic === OTHER
      ? place.alone || topics.get(place.topic)?.size === 1
      : String(place.topic) === topic;
  const isNew = (id: string) => after === undefined || ledgerKey(id).compare(ledgerKey(after)) > 0;
  const papers: TopicPaper[] = [];
  for await (const { id, entry } of store.papers(after === undefined ? 0 : murmur3Text(after))) {
    if (papers.length >= limit) break;
    if (entry.place && belongs(entry.place) && isNew(id)) papers.push({ id, title: entry.title! });
  }
  return papers;
}
