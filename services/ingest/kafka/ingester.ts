import type { Batch } from "../../../shared/kafka/client/reader.js";
import { MAX_RECORD_BYTES, sizeOf } from "../../../shared/kafka/client/wire/batch-layout.js";
import type { Output } from "../../../shared/kafka/client/writer.js";
import { featureOutputs } from "../../../shared/kafka/deployment/feature-records.js";
import { toJson } from "../../../shared/kafka/deployment/public-records.js";
import type { Processed, Processor } from "../../../shared/kafka/deployment/runner.js";
import type { ServiceContext } from "../../../shared/kafka/deployment/service-context.js";
import { Featurizer } from "../features/featurizer.js";
import { PlainReader } from "../formats/plain.js";
import { type MessageSource, messageReader } from "./read-message.js";
import { rejectEvent } from "./reject-event.js";

const TOO_LARGE = { reason: "its title, labels and features together pass the limit of 1 MB" };

/** Each record of `papers` becomes features, becomes a reject, or is skipped and counted. */
export function ingester(context: ServiceContext, source: MessageSource): Processor {
  const { topics, partitions, metrics } = context;
  const featurizer = new Featurizer(context.settings);
  const plain = PlainReader.of(featurizer, source.read);
  const lane = { topic: topics.features, partitions: partitions.features };
  const rejected = metrics.counter("records_rejected_total", "Records written to rejects.");
  const skipped = metrics.counter("records_skipped_total", "Records left out by a filter.", [
    "reason",
  ]);

  return async (batch: Batch): Promise<Processed> => {
    const read = messageReader(source, plain);
    const outputs: Output[] = [];
    const rejects: Output[] = [];
    const skips: string[] = [];
    const rejectsPlace = { topic: topics.rejects, partition: batch.partition % partitions.rejects };

    for (const message of batch.records) {
      const reject = (fault: { reason: string }) =>
        rejects.push({
          ...rejectsPlace,
          key: null,
          value: toJson(rejectEvent(batch, message, fault)),
        });
      const outcome = await read(message);
      if (outcome.type === "skip") {
        skips.push(outcome.reason);
      } else if (outcome.type === "reject") {
        reject(outcome);
      } else {
        const record = outcome.type === "paper" ? featurizer.of(outcome) : outcome;
        const made = featureOutputs(record, lane, message.timestamp);
        if (sizeOf(made.at(-1)!) > MAX_RECORD_BYTES) reject(TOO_LARGE);
        else outputs.push(...made);
      }
    }
    return {
      outputs: outputs.concat(rejects),
      committed() {
        rejected.inc(rejects.length);
        for (const reason of skips) skipped.inc({ reason });
      },
    };
  };
}
