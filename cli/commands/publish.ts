import { PapersortError } from "../../shared/errors.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import { isAbort } from "../../shared/tasks.js";
import {
  defineCommand,
  type ReadingFlags,
  readingFlags,
  requestedSettings,
  type SettingsFlags,
  settingsFlags,
} from "../flags.js";
import { commandClient } from "../kafka-client.js";
import { type KafkaFlags, kafkaFlags, kafkaOptions, layoutFlags } from "../kafka-flags.js";

export const command = defineCommand({
  name: "publish",
  description: "write papers to Kafka, and exit once the brokers have them all",
  flags: [
    kafkaFlags(),
    layoutFlags(),
    settingsFlags(),
    readingFlags().filter((flag) => flag.name() !== "jobs"),
  ],
  examples: ["papersort publish papers.jsonl.gz --brokers localhost:9092"],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(publish);

async function publish(
  files: string[],
  flags: KafkaFlags & TopicLayout & SettingsFlags & ReadingFlags,
) {
  const kafka = kafkaOptions(flags);
  const [{ withReporter }, { Publisher }, { publishInput }] = await Promise.all([
    import("../reporter.js"),
    import("../../pipeline/kafka/publisher.js"),
    import("../../pipeline/kafka/publish-input.js"),
  ]);
  await withReporter(files, flags, async (reporter) => {
    const client = commandClient(kafka, reporter.input.signal);
    try {
      const publisher = await Publisher.open(client, flags, requestedSettings(flags));
      await publishInput(publisher, reporter.input, (report, published) => {
        reporter.summary.published += published;
        reporter.addBatch(report);
      }).finally(() => publisher.close());
    } catch (error) {
      if (!isAbort(error)) throw error;
      const message = "Stopped before the brokers had every record; publish the input again.";
      throw new PapersortError("unavailable", message);
    }
  });
}
