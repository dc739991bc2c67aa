import { rm } from "node:fs/promises";
import { join } from "node:path";
import { PapersortError } from "../../../shared/errors.js";
import { pause } from "../../../shared/kafka/outage.js";
import type { Session } from "../../../shared/kafka/sessions.js";
import type { Lane } from "../../../shared/kafka/topics.js";
import { chosenTaxonomy } from "../../../shared/settings.js";
import { Trainer } from "../trainer.js";

const WRITE_BUFFER_BYTES = 16 * 2 ** 20;
const LOCK_PATIENCE_MS = 3000;
const LOCK_POLL_MS = 100;
export const PROGRESS = "kafka";

/** Stored with each batch. */
export interface Progress {
  source: string;
  positions: Record<Lane, number>;
}

export interface PartitionStore {
  trainer: Trainer;
  folder: string;
  positions: Record<Lane, number>;
}

/** Opens a partition's RocksDB folder. It is only a cache, so one that cannot serve is emptied. */
export async function openPartitionStore(session: Session): Promise<PartitionStore> {
  const { context, partition, signal } = session;
  const deadline = Date.now() + LOCK_PATIENCE_MS;
  for (let spare = 0; ; ) {
    const name = spare === 0 ? `trainer-${partition}` : `trainer-${partition}.${spare}`;
    try {
      return await openOrReplace(session, join(context.cacheFolder, name));
    } catch (error) {
      if (!hasCode(error, "locked")) throw error;
    }
    // The last owner on this machine is still closing the folder, or is frozen and never will.
    if (Date.now() < deadline) await pause(LOCK_POLL_MS, signal);
    else spare++;
    signal.throwIfAborted();
  }
}

async function openOrReplace(session: Session, folder: string): Promise<PartitionStore> {
  const { settings, source } = session.context;
  const requested = {
    ...settings,
    taxonomy: chosenTaxonomy(settings),
    project: settings.project ?? undefined,
  };
  const open = () => Trainer.open(folder, requested, { writeBufferBytes: WRITE_BUFFER_BYTES });
  const start = { live: 0, backfill: 0 };

  let trainer: Trainer | undefined;
  let reason = "it was built from topics that have since been recreated";
  try {
    trainer = await open();
    const progress = await trainer.position<Progress>(PROGRESS);
    if (!progress || progress.source === source) {
      return { trainer, folder, positions: progress?.positions ?? start };
    }
  } catch (error) {
    if (hasCode(error, "damaged")) reason = "it is damaged";
    else if (!hasCode(error, "settings")) throw error;
  }
  await trainer?.close();
  await discardStore(session, folder, reason);
  return { trainer: await open(), folder, positions: start };
}

export async function discardStore({ log }: Session, folder: string, reason: string) {
  log.warn({ folder }, `Rebuilding the store from Kafka, because ${reason}.`);
  await rm(folder, { recursive: true, force: true });
}

export function hasCode(error: unknown, code: PapersortError["code"]): boolean {
  return error instanceof PapersortError && error.code === code;
}
