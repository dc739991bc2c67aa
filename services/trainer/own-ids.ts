import {
  FEATURES_START,
  type FeatureRecord,
  type Features,
  kindNumber,
  type PaperFeatures,
} from "../../shared/features.js";
import { murmur3Text } from "../../shared/murmur.js";
import type { Effect } from "./learning.js";
import type { LedgerPage } from "./ledger.js";

const UNTITLED = murmur3Text("");
const TELLING_KINDS = [kindNumber("stem"), kindNumber("author")];
/** The share of title words and authors that a corrected paper has in common with its old self. */
const CORRECTION_OVERLAP = 0.6;

/** Every id under which the ledger may hold these records. */
export function idsToLookUp(records: readonly FeatureRecord[]): string[] {
  const ids: string[] = [];
  for (const record of records) {
    ids.push(record.id);
    const other = record.type === "paper" ? record.otherId : undefined;
    if (other) ids.push("spare" in other ? other.spare : other.former);
  }
  return ids;
}

/** Learns a batch so that a paper whose tool reuses keys replaces itself, and no other. */
export function takeUnderOwnIds(
  records: readonly FeatureRecord[],
  page: LedgerPage,
  take: (record: FeatureRecord) => Effect,
): Effect[] {
  const held = (id: string) => page.get(id)?.paper;
  const holds = (id: string, { title }: PaperFeatures) =>
    [murmur3Text(title), UNTITLED].includes(held(id)?.titleHash ?? Number.NaN);

  /** Keys that hold a paper which comes again, unchanged, under its spare id. */
  const claimed = new Set<string>();
  for (const record of records) {
    if (record.type !== "paper" || !record.otherId || !("former" in record.otherId)) continue;
    if (holds(record.otherId.former, record)) claimed.add(record.otherId.former);
  }

  /** A title that is read for the first time is no sign of two papers under one id. */
  function takeAsSame(record: FeatureRecord): Effect {
    const gainsTitle = held(record.id)?.titleHash === UNTITLED;
    const effect = take(record);
    return effect === "retitled" && gainsTitle ? "replaced" : effect;
  }

  return records.map((record) => {
    if (record.type !== "paper" || !record.otherId) return take(record);
    const { id, otherId, features } = record;
    const old = held(id);
    if ("former" in otherId) {
      return takeAsSame(
        !old && holds(otherId.former, record) ? { ...record, id: otherId.former } : record,
      );
    }
    const isSame =
      old && (holds(id, record) || (!claimed.has(id) && isCorrection(old.features, features)));
    if (!held(otherId.spare) && (!old || isSame)) return takeAsSame(record);
    const effect = take({ ...record, id: otherId.spare });
    return effect === "added" ? "rekeyed" : effect;
  });
}

function isCorrection(old: Features, now: Features): boolean {
  const before = new Set(tellingHashes(old));
  const after = tellingHashes(now);
  const shared = after.filter((hash) => before.has(hash)).length;
  return 2 * shared >= CORRECTION_OVERLAP * (before.size + after.length);
}

/** Those of the title and the authors, or all if the settings leave these out. */
function tellingHashes(features: Features): number[] {
  const telling = TELLING_KINDS.flatMap((kind) => [
    ...features.subarray(features[kind], features[kind + 1]),
  ]);
  return telling.length > 0 ? telling : [...features.subarray(FEATURES_START)];
}
