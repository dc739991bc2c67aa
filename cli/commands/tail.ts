import { Argument, Option } from "commander";
import type { Start } from "../../pipeline/kafka/subscription.js";
import { topicNames } from "../../shared/kafka/deployment/topics.js";
import { defineCommand, type OutputFlags, outputFlags } from "../flags.js";
import { commandClient } from "../kafka-client.js";
import { type KafkaFlags, kafkaFlags, kafkaOptions } from "../kafka-flags.js";
import { nonEmpty, wholeNumber } from "../parsers.js";
import { isPipeClosed, stopSignal } from "../stop.js";

const STREAMS = {
  labels: "labels",
  clusters: "clusters",
  rejects: "rejects",
  "labels.backfill": "labelsBackfill",
  "clusters.backfill": "clustersBackfill",
} as const;

type Flags = KafkaFlags & OutputFlags & Start & { count?: number };

export const command = defineCommand({
  name: "tail",
  description: "print a stream's events as they come",
  flags: [
    new Option("--from-beginning", "start at the oldest event, not at the next"),
    new Option("--count <n>", "exit after this many events").argParser(wholeNumber(1)),
    new Option("--group <name>", "go on where this consumer group stopped").argParser(nonEmpty),
    kafkaFlags(),
    outputFlags(),
  ],
  examples: [
    "papersort tail labels --brokers localhost:9092",
    "papersort tail rejects --brokers localhost:9092 --from-beginning --count 10",
  ],
})
  .addArgument(new Argument("<stream>", "the stream").choices(Object.keys(STREAMS)))
  .action(tail);

async function tail(stream: keyof typeof STREAMS, flags: Flags) {
  const client = commandClient(kafkaOptions(flags), stopSignal());
  const { readEvents } = await import("../../pipeline/kafka/events.js");
  const { streamWriter } = await import("../output/stream-events.js");
  const write = await streamWriter(flags, stream);
  const topic = topicNames(flags.prefix)[STREAMS[stream]];
  const { group, fromBeginning } = flags;
  let left = flags.count ?? Number.POSITIVE_INFINITY;

  for await (const batch of readEvents(client, topic, { group, fromBeginning }).batches) {
    const taken = batch.events.slice(0, left);
    await write(taken.map(({ event }) => event));
    if (isPipeClosed()) return;
    batch.handled(taken.at(-1)!.next);
    left -= taken.length;
    if (left === 0) return;
  }
}
