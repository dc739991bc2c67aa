import type { Client } from "../pipeline/kafka/patience.js";
import type { KafkaOptions } from "../shared/kafka/deployment/options.js";
import { warningsTo } from "../shared/log.js";
import { note } from "./output/progress.js";

/** A command's view of Kafka: warnings go to standard error. */
export function commandClient(kafka: KafkaOptions, signal?: AbortSignal): Client {
  return { kafka, log: warningsTo(note), signal };
}
