import {
  covers,
  endsOf,
  lanePartitions,
  notesPlace,
  notesReader,
  offsetName,
  REBUILT,
  REFUSALS,
  REPORTS,
  REQUESTS,
} from "../../services/clusterer/kafka/notes.js";
import { type ClusterReport, completeReport } from "../../services/clusterer/stream/report.js";
import { PapersortError } from "../../shared/errors.js";
import { withLink } from "../../shared/kafka/client/link.js";
import { lagOf } from "../../shared/kafka/client/offsets.js";
import { outlast } from "../../shared/kafka/client/outage.js";
import { Writer } from "../../shared/kafka/client/writer.js";
import { readConfig, sourceOf } from "../../shared/kafka/deployment/deployment.js";
import type { DeploymentLink } from "../../shared/kafka/deployment/options.js";
import { groupName } from "../../shared/kafka/deployment/topics.js";
import { briefly, type Client } from "../kafka/patience.js";

const POLL_MS = 1000;
/** How long a clusterer that was at work may be away, as when it restarts. */
const ABSENCE_MS = 60_000;

/** The clusterer's latest report, and the offsets that it lacks. Undefined if none has ever run. */
export async function fetchClusterReport(
  link: DeploymentLink,
): Promise<{ report: ClusterReport; lag: number } | undefined> {
  const source = await clusterSource(link);
  const note = source && REPORTS.latest(await notesReader(link).readAvailable(), source);
  if (!note) return undefined;
  let lag = 0;
  for (const place of await lanePartitions(link, "features")) {
    lag += await lagOf(link, place, note.offsets[offsetName(place)]);
  }
  return { report: completeReport(note.report), lag };
}

/**
 * Asks for a rebuild over all that `features` holds now, and waits until its events are written.
 * Gives false if no clusterer runs; the next one to start finds the request.
 */
export async function recluster(client: Client): Promise<boolean> {
  const { kafka, signal } = client;
  const request = await briefly(client, async (link) => {
    const source = await clusterSource(link);
    if (!source) return undefined;
    const note = { source, offsets: await endsOf(link, "features") };
    const [end] = await (await Writer.open(link)).send([REQUESTS.output(kafka.prefix, note)]);
    return { ...note, end: end! };
  });
  if (!request || Object.values(request.offsets).every((end) => end === 0)) return !!request;

  let seenAt = Number.NEGATIVE_INFINITY;
  return outlast(client, () =>
    withLink(kafka, signal, async (link) => {
      const reader = notesReader(link);
      for (;;) {
        const { records, lag } = await reader.read(POLL_MS);
        const done = REBUILT.latest(records, request.source);
        if (done && covers(done.offsets, request.offsets)) return true;
        const since = records.filter(({ offset }) => offset >= request.end);
        const refusal = REFUSALS.latest(since, request.source);
        if (refusal)
          throw new PapersortError(refusal.code, `${refusal.message} Then run this again.`);
        if (lag > 0) continue;
        if (await hasClusterer(link)) seenAt = Date.now();
        else if (Date.now() - seenAt > ABSENCE_MS) return false;
      }
    }),
  );
}

async function clusterSource(link: DeploymentLink): Promise<string | undefined> {
  if (!(await link.partitionCount(notesPlace(link.options.prefix).topic))) return undefined;
  const config = await readConfig(link);
  return config && sourceOf(link, config.id);
}

async function hasClusterer(link: DeploymentLink): Promise<boolean> {
  const group = groupName(link.options.prefix, "clusterer");
  const { groups } = await link.askCoordinator("group", group, (broker) =>
    broker.describeGroups({ groupIds: [group] }),
  );
  return groups.some(({ members }) => members.length > 0);
}
