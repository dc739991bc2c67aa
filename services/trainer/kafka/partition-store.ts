import {
  discardStore,
  hasCode,
  openCacheFolder,
} from "../../../shared/kafka/deployment/cache-folder.js";
import type { Session } from "../../../shared/kafka/deployment/sessions.js";
import type { Lane } from "../../../shared/kafka/deployment/topics.js";
import { chosenTaxonomy } from "../../../shared/settings.js";
import { Trainer } from "../trainer.js";

const WRITE_BUFFER_BYTES = 16 * 2 ** 20;
export const PROGRESS = "kafka";

/** Stored with each batch. */
export interface Progress {
  source: string;
  positions: Record<Lane, number>;
  /** The leader epochs at those offsets, which show a log that has been cut back since. */
  epochs?: Partial<Record<Lane, number>>;
}

export interface PartitionStore {
  trainer: Trainer;
  folder: string;
  positions: Record<Lane, number>;
  epochs: Partial<Record<Lane, number>>;
}

/** Opens a partition's RocksDB folder. It is only a cache, so one that cannot serve is emptied. */
export function openPartitionStore(session: Session): Promise<PartitionStore> {
  return openCacheFolder(session, (folder) => openOrReplace(session, folder));
}

async function openOrReplace(session: Session, folder: string): Promise<PartitionStore> {
  const { settings, source } = session.context;
  const requested = {
    ...settings,
    taxonomy: chosenTaxonomy(settings),
    project: settings.project ?? undefined,
  };
  // The limit on labels is applied to the sum, since no partition knows the others' labels.
  const options = {
    bulk: true,
    writeBufferBytes: WRITE_BUFFER_BYTES,
    mostLabels: Number.POSITIVE_INFINITY,
  };
  const open = () => Trainer.open(folder, requested, options);
  const start = { live: 0, backfill: 0 };

  let trainer: Trainer | undefined;
  let reason = "it was built from topics that have since been recreated";
  try {
    trainer = await open();
    const progress = await trainer.position<Progress>(PROGRESS);
    if (!progress || progress.source === source) {
      return {
        trainer,
        folder,
        positions: progress?.positions ?? start,
        epochs: progress?.epochs ?? {},
      };
    }
  } catch (error) {
    await trainer?.close();
    trainer = undefined;
    if (hasCode(error, "damaged")) reason = "it is damaged";
    else if (!hasCode(error, "settings")) throw error;
  }
  await trainer?.close();
  await discardStore(session, folder, reason);
  return { trainer: await open(), folder, positions: start, epochs: {} };
}
