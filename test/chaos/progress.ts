import { latestManifest } from "../../pipeline/kafka/status.js";
import { committedOffset, offsetOf, partitionsOf } from "../../shared/kafka/client/offsets.js";
import type { TestDeployment } from "../support/deployment.js";

// These wait for all that is in `papers` now, in every partition, while more may flow.

export async function untilLabelled(deployment: TestDeployment): Promise<void> {
  const { prefix, topics } = deployment;
  const inputs = { ingest: topics.papers, classifier: topics.features };
  for (const [service, topic] of Object.entries(inputs)) {
    await untilPassed(deployment, service, topic, (link, place) =>
      committedOffset(link, `${prefix}.${service}`, place),
    );
  }
}

/** After `untilLabelled`. */
export function untilLearned(deployment: TestDeployment): Promise<void> {
  const covered = async (link, { partition }) =>
    (await latestManifest(link)).manifest?.cuts[partition].positions.live;
  return untilPassed(deployment, "the model", deployment.topics.features, covered);
}

async function untilPassed(deployment: TestDeployment, who: string, topic: string, positionOf) {
  const ends = await deployment.ask(async (link) => {
    const places = await partitionsOf(link, topic);
    return Promise.all(places.map((place) => offsetOf(link, place, "end")));
  });
  const hasPassed = async (link) => {
    const positions = ends.map((_, partition) => positionOf(link, { topic, partition }));
    return (await Promise.all(positions)).every((position = 0, i) => position >= ends[i]);
  };
  await deployment.until(
    `${who} to pass ${ends} in ${topic}`,
    () => deployment.ask(hasPassed),
    500,
  );
}
