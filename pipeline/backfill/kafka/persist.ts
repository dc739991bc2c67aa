import { PapersortError } from "../../../shared/errors.js";
import { withLink } from "../../../shared/kafka/client/link.js";
import { Outage, outlast } from "../../../shared/kafka/client/outage.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import { type Client, OUTAGE_MS } from "../../kafka/patience.js";

/**
 * Runs a long job again from what is committed after each outage. Its time limit starts afresh
 * whenever the job calls `heard`, since a backfill may meet its first outage hours in.
 */
export function persist<Result>(
  { kafka, log, signal }: Client,
  job: (link: DeploymentLink, heard: () => void) => Promise<Result>,
): Promise<Result> {
  let heardAt = Date.now();
  const heard = () => {
    heardAt = Date.now();
  };
  return outlast({ log, signal }, () =>
    withLink(kafka, signal, (link) => job(link, heard)).catch((error) => {
      const isHopeless = error instanceof Outage && Date.now() - heardAt > OUTAGE_MS;
      throw isHopeless ? new PapersortError("unavailable", error.message) : error;
    }),
  );
}
