import { readFeatureRecords } from "../../../shared/kafka/deployment/feature-records.js";
import type { ToOutput } from "../../../shared/kafka/deployment/public-records.js";
import type { Processor } from "../../../shared/kafka/deployment/runner.js";
import type { ServiceContext } from "../../../shared/kafka/deployment/service-context.js";
import { RunningAccuracy } from "../running-accuracy.js";
import type { LiveClassifier } from "./live-classifier.js";

/** Each live paper or retraction becomes one event. A batch is scored by one model version. */
export function labeller(
  context: ServiceContext,
  live: LiveClassifier,
  toOutput: ToOutput,
): Processor {
  const { metrics, log } = context;
  const accuracy = new RunningAccuracy();
  const latency = metrics.timer(
    "label_latency_seconds",
    "From a paper's timestamp to its label's commit.",
  );
  const judged = metrics.counter(
    "accuracy_papers_total",
    "Labelled papers scored before being learned.",
  );
  const recent = metrics.gauge("running_accuracy", "Accuracy on the last 1,000 of those papers.");
  metrics.onScrape(() => recent.set(accuracy.recent ?? Number.NaN));

  return (batch) =>
    live.with((classifier, manifest) => {
      const received = readFeatureRecords(batch, log);
      const events = received.map(({ record }) => classifier.answer(record));
      // Only papers that this model has not learned say anything about its accuracy.
      const learnedUpTo = manifest.cuts[batch.partition]!.positions.live;
      return {
        outputs: events.map(toOutput),
        committed() {
          const now = Date.now();
          const judgedBefore = accuracy.judged;
          for (const [i, { offset, publishedAt }] of received.entries()) {
            const event = events[i]!;
            if (event.type === "label" && offset >= learnedUpTo) accuracy.add(event);
            latency.observe(Math.max(0, now - publishedAt) / 1000);
          }
          judged.inc(accuracy.judged - judgedBefore);
        },
      };
    });
}
