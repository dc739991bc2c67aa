import { PapersortError } from "./errors.js";

/**
 * The newest version of everything that papersort stores. It writes that one, and reads it and all
 * before it. Each codec draws its layout, and says what each version added.
 */
export const FORMAT_VERSIONS = {
  recipe: 1,
  state: 2,
  segment: 2,
  modelFile: 2,
  batchModelFile: 1,
  clusters: 1,
  backfillPosition: 1,
  featureRecord: 1,
  piece: 1,
  sample: 2,
  attachment: 1,
  manifest: 2,
  settingsNote: 2,
  /** Every other kind of note. */
  controlNote: 1,
  collection: 1,
} as const;

/** Refuses a version that is newer than this release. `what` names the stored thing. */
export function checkVersion(what: string, found: unknown, newest: number): void {
  if (typeof found === "number" && found >= 1 && found <= newest) return;
  throw new PapersortError(
    "version",
    `${what} has format version ${found}, and this papersort reads up to version ${newest}; upgrade papersort.`,
  );
}
