import { checkVersion, FORMAT_VERSIONS } from "../../shared/formats.js";
import type { HistoryFile } from "./files.js";

const VERSION = FORMAT_VERSIONS.backfillPosition;

/** How far a file has been replayed. */
export interface Place {
  version: number;
  /** Records passed, as the reader cuts them and through all members of an archive. */
  records: number;
  /** Bytes on disk passed, for progress only. */
  bytes: number;
  done: boolean;
}

export const START: Place = { version: VERSION, records: 0, bytes: 0, done: false };

/** A stored place, checked. Where none is stored, the start. */
export function placeOr(stored: Place | undefined): Place {
  if (stored) checkVersion("A backfill position", stored.version, VERSION);
  return stored ?? START;
}

export function positionName({ key }: HistoryFile): string {
  return `backfill/${key}`;
}

/** What a store keeps with a batch. */
export function positionsOf(file: HistoryFile, place: Place): Record<string, Place> {
  return file.key ? { [positionName(file)]: place } : {};
}
