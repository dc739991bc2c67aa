import type { ClusteredTitle, Overview } from "../../pipeline/clusters/batch.js";
import type { ClusterStatus } from "../../pipeline/clusters/status.js";
import type { OutputFlags } from "../flags.js";
import { formatCount } from "./text.js";
import { type Column, createWriter, type Writer } from "./writer.js";

type Topic = Overview["largest"][number];

const COLUMNS: Column<ClusteredTitle>[] = [
  { heading: "id", value: ({ event }) => event.id },
  { heading: "topic", value: ({ event }) => event.topic },
  { heading: "words", value: ({ event }) => event.words.join(" ") },
  { heading: "group", value: ({ event }) => event.group },
  { heading: "title", value: ({ title }) => title },
];

export function clusterWriter(flags: OutputFlags): Promise<Writer<ClusteredTitle>> {
  return createWriter(flags, { json: ({ event }) => event, csv: COLUMNS, table: COLUMNS });
}

/** Prints topics as a table: each with its words, and under them its most central title. */
export async function printTopics(topics: readonly Topic[]): Promise<void> {
  const columns: Column<Topic>[] = [
    { heading: "topic", value: ({ topic }) => topic, width: 6, align: "right" },
    { heading: "papers", value: ({ size }) => formatCount(size), width: 10, align: "right" },
    { heading: "words, and the most central title", value: ({ words }) => words.join(", ") },
  ];
  const write = await createWriter<Topic>(
    { format: "table" },
    { json: (topic) => topic, csv: columns, table: columns, details: ({ title }) => [title ?? ""] },
  );
  await write(topics);
}

/** Rows for `describeStatus`. */
export function describeClusters({ clusters, emerging = [] }: ClusterStatus): string[][] {
  if (!clusters) return [];
  const { papers, topics, waiting } = clusters;
  const unplaced = waiting > 0 ? `, of which ${formatCount(waiting)} wait for a rebuild` : "";
  return [
    ["topics", `${formatCount(topics)} over ${formatCount(papers)} papers${unplaced}`],
    ...emerging.map(({ topic, words, growth, recent }, i) => [
      i === 0 ? "emerging" : "",
      `${growth.toFixed(1)}× with ${formatCount(recent)} recent papers: ${words.join(", ")} (topic ${topic})`,
    ]),
  ];
}
