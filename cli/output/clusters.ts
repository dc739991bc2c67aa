import type { ClusteredTitle, Overview } from "../../pipeline/clusters/batch.js";
import type { ClusterStatus } from "../../pipeline/clusters/status.js";
import type { Preset } from "../../services/clusterer/settings.js";
import { OTHER, type TopicRow, withOther } from "../../services/clusterer/strays.js";
import type { OutputFlags } from "../flags.js";
import { counted, formatCount } from "./text.js";
import { type Column, createWriter, type Writer } from "./writer.js";

const COLUMNS: Column<ClusteredTitle>[] = [
  { heading: "id", value: ({ event }) => event.id },
  { heading: "topic", value: ({ event }) => event.topic },
  { heading: "words", value: ({ event }) => event.words.join(" ") },
  { heading: "group", value: ({ event }) => event.group },
  { heading: "title", value: ({ title }) => title },
];
const NAME_COLUMN: Column<ClusteredTitle> = { heading: "name", value: ({ name }) => name };

export function clusterWriter(flags: OutputFlags, preset: Preset): Promise<Writer<ClusteredTitle>> {
  const columns = preset === "paper" ? COLUMNS : [...COLUMNS, NAME_COLUMN];
  return createWriter(flags, { json: ({ event }) => event, csv: columns, table: columns });
}

/** Prints the `top` topics as a table: each with its name, and under it its most central title. */
export async function printTopics({ largest, strays }: Overview, top: number, preset: Preset) {
  const isPaper = preset === "paper";
  const columns: Column<TopicRow>[] = [
    { heading: "topic", value: ({ topic }) => topic, width: 6, align: "right" },
    { heading: "papers", value: ({ size }) => formatCount(size), width: 10, align: "right" },
    {
      heading: `${isPaper ? "words" : "name"}, and the most central title`,
      value: ({ topic, name }) => (topic === OTHER ? "Titles that fit no topic" : name),
    },
  ];
  const details = ({ title }: TopicRow) => (title === null ? [] : [title]);
  const write = await createWriter<TopicRow>(
    { format: "table" },
    { json: (topic) => topic, csv: columns, table: columns, details },
  );
  await write(isPaper ? largest.slice(0, top) : withOther(largest, strays, top));
}

/** What `cluster` found, in a few words. */
export function describeOverview({ papers, topicCount, strays }: Overview, preset: Preset): string {
  const titles = counted(papers, "title");
  if (preset === "paper") return `${counted(topicCount, "cluster")} in ${titles}`;
  const other = strays.papers > 0 ? `, and no topic for ${formatCount(strays.papers)} of them` : "";
  return `${counted(topicCount - strays.topics, "topic")} in ${titles}${other}`;
}

/** Rows for `describeStatus`. */
export function describeClusters({ clusters, emerging = [] }: ClusterStatus): string[][] {
  if (!clusters) return [];
  const { papers, topics, waiting } = clusters;
  const unplaced = waiting > 0 ? `, of which ${formatCount(waiting)} wait for a rebuild` : "";
  return [
    ["topics", `${formatCount(topics)} over ${formatCount(papers)} papers${unplaced}`],
    ...emerging.map(({ topic, name, growth, recent }, i) => [
      i === 0 ? "emerging" : "",
      `${growth.toFixed(1)}× with ${formatCount(recent)} recent papers: ${name} (topic ${topic})`,
    ]),
  ];
}
