import { option, PapersortError } from "../../shared/errors.js";
import type { FeatureRecord } from "../../shared/features.js";
import { MAX_LABELS } from "../../shared/model/counts/labels.js";

const MOST_ECHOES = 2000;

/** The wrong column is an easy slip, and the limit on labels is too high to catch it in time. */
export function refuseEchoes(records: readonly FeatureRecord[]): void {
  const echoes = records.filter(
    (record) =>
      record.type === "paper" &&
      (record.labels[0] === record.id || record.labels[0] === record.title),
  );
  if (echoes.length <= MOST_ECHOES) return;
  throw new PapersortError(
    "limit",
    `More than ${MOST_ECHOES} papers have their own id or title as their label; check that ${option("labelColumn")} names a column of categories.`,
    { id: echoes[0]!.id },
  );
}

export function tooManyLabels(id: string): PapersortError {
  return new PapersortError(
    "limit",
    `Paper ${id} brings one label more than the ${MAX_LABELS} that a model may have; check that ${option("labelColumn")} names a column of categories.`,
    { id },
  );
}
