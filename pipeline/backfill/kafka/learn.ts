import { randomUUID } from "node:crypto";
import { option, PapersortError } from "../../../shared/errors.js";
import { withLink } from "../../../shared/kafka/client/link.js";
import { isKafkaError, Outage } from "../../../shared/kafka/client/outage.js";
import { TransactionalWriter } from "../../../shared/kafka/client/transactions.js";
import { BackfillNotes } from "../../../shared/kafka/deployment/backfill-notes.js";
import { checkSameTopics, type Deployment } from "../../../shared/kafka/deployment/deployment.js";
import type { DeploymentLink } from "../../../shared/kafka/deployment/options.js";
import { groupName } from "../../../shared/kafka/deployment/topics.js";
import { briefly, type Client } from "../../kafka/patience.js";
import type { Input } from "../../reading/input.js";
import type { HistoryFile } from "../files.js";
import { type Place, placeOr } from "../place.js";
import { type History, replay, type StepWatcher } from "../replay.js";
import { readLaneRecords, unpack } from "./lane-records.js";
import { persist } from "./persist.js";

/**
 * Writes the files to `features.backfill`, each batch in one transaction with its file's position.
 * A file has a transactional id of its own, so processes can share out files but never one file.
 */
export async function writeHistory(
  client: Client,
  deployment: Deployment,
  history: History,
  watcher: StepWatcher & { written(records: number): void },
): Promise<void> {
  const { kafka, topics } = deployment;
  /** With `restart`, an outage must not send a file back to its start once more. */
  const begun = new Set<HistoryFile>();
  const once = reportingOnce(watcher);
  let pipeWasRead = false;

  async function write(link: DeploymentLink, notes: BackfillNotes<Place>, heard: () => void) {
    const writers = new Map<HistoryFile, TransactionalWriter>();
    const stored = (file: HistoryFile) =>
      file.key && (!history.restart || begun.has(file)) ? notes.get("file", file.key) : undefined;

    async function claim(file: HistoryFile) {
      const id = `${groupName(kafka.prefix, "backfill")}.${file.key ?? randomUUID()}`;
      writers.set(file, await TransactionalWriter.fence(link, id));
      await notes.readToEnd();
      pipeWasRead ||= !file.key;
      return stored(file);
    }

    await checkSameTopics(link, deployment);
    await notes.refresh(0);
    const parse = (input: Input) => readLaneRecords(input, deployment);
    const options = { watcher: once, stored, claim, parse };
    const batches = replay({ ...history, restart: false }, options);
    for await (const { batch, file, place } of batches) {
      const packed = batch.items[0]!;
      const outputs = unpack(packed, topics.featuresBackfill);
      if (file.key) outputs.push(notes.output("file", place, file.key));
      await writers
        .get(file)!
        .commit(outputs)
        .catch((error) => {
          throw isKafkaError(error, "FENCED") ? takenOver(file) : error;
        });
      begun.add(file);
      if (place.done) writers.delete(file);
      watcher.written(packed.accepted);
      heard();
    }
  }

  // A stop closes only the link that waits for notes, so the batch under way is committed.
  await persist(client, (reading, heard) =>
    withLink(kafka, undefined, (link) =>
      write(link, new BackfillNotes(reading, deployment), heard),
    ).catch((error) => {
      throw pipeWasRead && error instanceof Outage ? pipeBroken(error) : error;
    }),
  );
}

/** Classifiers label what the lane holds, so a file that is not all there would be passed over. */
export function requireWritten(client: Client, deployment: Deployment, files: HistoryFile[]) {
  return briefly(client, async (link) => {
    const notes = new BackfillNotes<Place>(link, deployment);
    await notes.readToEnd();
    const missing = files.find(({ key }) => !key || !placeOr(notes.get("file", key)).done);
    if (!missing) return;
    throw new PapersortError(
      "usage",
      `${missing.path} has not been learned to its end with these reading options; run ${option("step")} learn on it first.`,
    );
  });
}

/** The batch that an outage interrupted is read again, and must not be counted again. */
function reportingOnce(watcher: StepWatcher): StepWatcher {
  const reported = new Map<HistoryFile, number>();
  return {
    progress: watcher.progress,
    read(batch, file, place) {
      if (place.records <= (reported.get(file) ?? 0)) return;
      reported.set(file, place.records);
      watcher.read(batch, file, place);
    },
  };
}

function takenOver({ path }: HistoryFile): PapersortError {
  return new PapersortError(
    "locked",
    `Another backfill took over ${path}, or this one stalled for a minute; give each process files of its own, and run this again.`,
  );
}

function pipeBroken({ message }: Outage): PapersortError {
  const remedy = "A pipe cannot be resumed; send it again, or save it as a file.";
  return new PapersortError("unavailable", `${message} ${remedy}`);
}
