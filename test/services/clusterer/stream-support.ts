import { onTestFinished } from "vitest";
import { ClusterJob } from "../../../pipeline/clusters/batch.js";
import { PRESET_SETTINGS } from "../../../services/clusterer/settings.js";
import { Clusterer } from "../../../services/clusterer/stream/clusterer.js";
import { scratchFolder } from "../../support/scratch.js";
import { inventedTitles, latestEvents, SUBJECTS } from "../../support/titles.js";

export const papers = inventedTitles(900, SUBJECTS);
export const paper = (id, title) => ({ type: "paper", id, title });
export const retraction = (id) => ({ type: "retraction", id });

export async function open({ folder = scratchFolder(), events = [], onPublish, ...options } = {}) {
  const publish = async (batch) => {
    await onPublish?.(batch);
    events.push(...batch.map(({ event, lane }) => ({ ...event, lane })));
  };
  const clusterer = await Clusterer.open(folder, { rebuildsItself: false, publish, ...options });
  onTestFinished(() => clusterer.close());
  return { clusterer, events, folder };
}

export async function rebuilt(records = papers, options = {}) {
  const stream = await open(options);
  await stream.clusterer.add(records);
  await stream.clusterer.rebuild();
  return stream;
}

export async function batchEvents(records, sample = 1_000_000) {
  const events = [];
  const job = new ClusterJob(PRESET_SETTINGS.topics, sample, (titles) => {
    events.push(...titles.map(({ event }) => event));
  });
  await job.add(records);
  await job.run({}).finally(() => job.close());
  return events;
}

export function sizesOf(events) {
  const sizes = {};
  for (const { topic, group } of latestEvents(events).values()) {
    if (group !== "") sizes[topic] = (sizes[topic] ?? 0) + 1;
  }
  return sizes;
}

export const reportedSizes = ({ topics }) =>
  Object.fromEntries(topics.map((t) => [t.topic, t.size]));
