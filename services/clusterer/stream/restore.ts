import type { ClusterState } from "./cluster-state.js";
import type { TopicSummary } from "./report.js";
import type { LaneEvent, Placement } from "./types.js";

/** Puts papers where events that were published earlier say that they are. */
export async function adoptEvents(state: ClusterState, events: readonly LaneEvent[]) {
  const { progress, topics } = state;
  const entries = await state.store.entries(events.map(({ event }) => event.id));
  for (const { lane, event } of events) {
    const entry = entries.get(event.id);
    let place: Placement | undefined;
    if (event.type === "cluster") {
      place = { group: event.group, topic: Number(event.topic) };
      if (event.group === "") place.alone = true;
      progress.nextTopic = Math.max(progress.nextTopic, place.topic + 1);
    }
    if (entry?.title === undefined || entry.lane !== lane) continue;
    const next = { ...entry, place };
    state.replace(event.id, entry, next);
    entries.set(event.id, next);
    if (event.type === "cluster") topics.update(Number(event.topic), { words: event.words });
  }
}

/** Takes over the names, words and central titles of a report, where those papers have not moved. */
export async function adoptDescriptions(state: ClusterState, summaries: readonly TopicSummary[]) {
  const entries = await state.store.entries(summaries.flatMap(({ paper }) => paper ?? []));
  for (const { topic, size, name, words, paper } of summaries) {
    const id = Number(topic);
    state.topics.update(id, { name, words, describedAt: size });
    const entry = paper === null ? undefined : entries.get(paper);
    if (entry?.place?.topic !== id) continue;
    state.topics.update(id, { centre: { id: paper!, title: entry.title! } });
  }
}
