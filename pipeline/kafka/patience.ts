import { withLink } from "../../shared/kafka/client/link.js";
import { outlast } from "../../shared/kafka/client/outage.js";
import type { DeploymentLink, KafkaOptions } from "../../shared/kafka/deployment/options.js";
import { type Log, warningsTo } from "../../shared/log.js";

/** A command or library call, unlike a service, gives up on a broker that it cannot reach. */
export const FIRST_CONTACT_MS = 5000;
/** Once under way, it sits out a broker's restart. */
export const OUTAGE_MS = 120_000;

export interface Client {
  kafka: KafkaOptions;
  log: Log;
  signal?: AbortSignal;
}

/** Runs a short job that is safe to repeat, on a link of its own. */
export function briefly<T>(client: Client, job: (link: DeploymentLink) => Promise<T>): Promise<T> {
  const { kafka, signal } = client;
  return outlast({ log: warningsTo(), signal, giveUpAfterMs: FIRST_CONTACT_MS }, () =>
    withLink(kafka, signal, job),
  );
}
