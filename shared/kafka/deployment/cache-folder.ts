import { rm } from "node:fs/promises";
import { join } from "node:path";
import { PapersortError } from "../../errors.js";
import { pause } from "../client/outage.js";
import type { Session } from "./sessions.js";

const LOCK_TIMEOUT_MS = 3000;
const LOCK_POLL_MS = 100;

/** Opens the session's RocksDB folder, or a spare one beside it if that stays locked. */
export async function openCacheFolder<Cache>(
  { context, partition, signal }: Session,
  open: (folder: string) => Promise<Cache>,
): Promise<Cache> {
  const deadline = Date.now() + LOCK_TIMEOUT_MS;
  const name = `${context.service}-${partition}`;
  for (let spare = 0; ; ) {
    try {
      return await open(join(context.cacheFolder, spare === 0 ? name : `${name}.${spare}`));
    } catch (error) {
      if (!hasCode(error, "locked")) throw error;
    }
    // The last owner on this machine is still closing the folder, or is frozen and never will.
    if (Date.now() < deadline) await pause(LOCK_POLL_MS, signal);
    else spare++;
    signal.throwIfAborted();
  }
}

export async function discardStore({ log }: Session, folder: string, reason: string) {
  log.warn({ folder }, `Rebuilding the store from Kafka, because ${reason}.`);
  await rm(folder, { recursive: true, force: true });
}

export function hasCode(error: unknown, code: PapersortError["code"]): boolean {
  return error instanceof PapersortError && error.code === code;
}
