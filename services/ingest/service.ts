import { openRegistry, outlastRegistry } from "../../shared/kafka/deployment/public-records.js";
import { processPartition } from "../../shared/kafka/deployment/runner.js";
import type { ServiceContext } from "../../shared/kafka/deployment/service-context.js";
import { runSessions } from "../../shared/kafka/deployment/sessions.js";
import { chosenTaxonomy } from "../../shared/settings.js";
import type { ReadOptions } from "./input/options.js";
import { ingester } from "./kafka/ingester.js";

/** A transaction costs the same at any size, so a backlog is taken in large fetches. */
const FETCH_BYTES = 4 * 2 ** 20;

/** `papers` to `features` and `rejects`. */
export async function runIngest(
  context: ServiceContext,
  read: ReadOptions,
  signal: AbortSignal,
): Promise<void> {
  const { settings } = context;
  const topic = context.topics.papers;
  const ingest = ingester(context, {
    topic,
    read: { ...read, taxonomy: chosenTaxonomy(settings), multiLabel: settings.multiLabel },
    registry: await openRegistry(context.kafka),
  });
  await runSessions(context, { topics: [topic] }, signal, (session) =>
    // A registry outage holds the batch here, with no transaction open.
    processPartition(session, topic, (batch) => outlastRegistry(session, () => ingest(batch)), {
      fetchBytes: FETCH_BYTES,
    }),
  );
}
