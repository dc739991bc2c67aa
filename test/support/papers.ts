import { readFileSync } from "node:fs";
import fc from "fast-check";
import { Featurizer } from "../../services/ingest/features/featurizer.js";
import { hashesOf, joinKinds, KINDS } from "../../shared/features.js";
import { FIELD_BITS } from "../../shared/model/blend/fields.js";
import { DEFAULT_SETTINGS } from "../../shared/settings.js";
import { parseJsonLines } from "./scratch.js";

export const SAMPLE_FILE = "sample/papers.jsonl";
export const samplePapers = parseJsonLines(readFileSync(SAMPLE_FILE, "utf8"));

const WORDS = "quark graph gene market proof neural trial acid théorie 量子力学 the of".split(" ");
const NAMES = ["A. Vorane", "Kelovic, B.", "C. Tamholt", "D. Briari", "É. Oskesk"];

const text = fc
  .array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 6 })
  .map((words) => words.join(" "));

export const anyLabel = fc.constantFrom("Physics", "physics", "Biology", "Art", "Économie");

/** Papers from a small vocabulary, so that their features overlap. */
export const anyPaper = fc.record(
  {
    title: text,
    abstract: text,
    venue: text,
    authors: fc.subarray(NAMES),
    labels: fc.array(anyLabel, { minLength: 1, maxLength: 2 }),
  },
  { requiredKeys: ["title", "labels"] },
);

export const distinctPapers = fc
  .array(anyPaper, { minLength: 1, maxLength: 30, size: "max" })
  .map((papers) => papers.map((paper, i) => ({ id: `p${i}`, ...paper })));

const featurizer = new Featurizer(DEFAULT_SETTINGS);

export function featuresOf(paper) {
  return featurizer.extract({ id: "paper", ...paper }, true);
}

/** A record's features as plain objects. */
export function listFeatures({ features, texts }) {
  return KINDS.flatMap((kind, k) =>
    Array.from(features.subarray(features[k], features[k + 1]), (hash, i) => ({
      kind,
      hash,
      text: texts?.[features[k] + i],
    })),
  );
}

/** The features that the paper would have had without these fields. */
export function withoutFields(features, fields) {
  return joinKinds(FIELD_BITS.map((bit, kind) => (bit & fields ? [] : hashesOf(features, kind))));
}
