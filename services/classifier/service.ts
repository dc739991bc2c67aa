import { outlast } from "../../shared/kafka/client/outage.js";
import { openRegistry, publicOutput } from "../../shared/kafka/deployment/public-records.js";
import { processPartition } from "../../shared/kafka/deployment/runner.js";
import type { ServiceContext } from "../../shared/kafka/deployment/service-context.js";
import { runSessions } from "../../shared/kafka/deployment/sessions.js";
import { together } from "../../shared/tasks.js";
import { serveBackfill } from "./kafka/backfill-lane.js";
import { labeller } from "./kafka/labeller.js";
import { LiveClassifier } from "./kafka/live-classifier.js";
import type { ClassifyOptions } from "./options.js";

/** `features` and the model to `labels`. */
export async function runClassifier(
  context: ServiceContext,
  options: ClassifyOptions,
  signal: AbortSignal,
): Promise<void> {
  const { topics, log, waiting, service } = context;
  const live = new LiveClassifier(context, options);

  async function label(signal: AbortSignal) {
    waiting.set(service, "the Schema Registry");
    const registry = await openRegistry(context.kafka);
    const toOutput = await outlast({ log, signal }, () =>
      publicOutput(registry, { topic: topics.labels, schema: "label-event" }),
    );
    const process = labeller(context, live, toOutput);

    // It joins the group only with a model, so a new process holds up no partition while it loads.
    waiting.set(
      service,
      "a first model, which takes a trainer and one labelled paper or declared label",
    );
    await live.ready(signal);
    await runSessions(context, { topics: [topics.features] }, signal, (session) =>
      together(session.signal, [
        (signal) => processPartition(session, topics.features, process, { signal }),
        (signal) => serveBackfill({ ...session, signal }, live, registry),
      ]),
    );
  }

  await together(signal, [(signal) => live.follower.run(signal), label]);
}
