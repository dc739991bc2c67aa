import type { Evidence } from "../../shared/events.js";
import { KINDS, type PaperFeatures } from "../../shared/features.js";
import type { FeaturePart } from "./scorers/scorer.js";

/** A smaller prior is only rounding. */
const LEAST_PRIOR = 1e-12;

/** One item for each feature and each word's meaning, strongest support first, and last the prior. */
export function evidenceOf(
  { features, texts }: PaperFeatures,
  parts: readonly FeaturePart[],
  answer: { label: string; score: number; lent: number },
): Evidence[] {
  const items = new Map<string, Evidence>();
  for (const { isMeaning, index, weight } of parts) {
    const kind = isMeaning ? "meaning" : KINDS.findLast((_, kind) => features[kind]! <= index)!;
    const text = texts?.[index] ?? `#${features[index]}`;
    const name = isMeaning ? `meaning ${text}` : `${index}`;
    items.set(name, { kind, text, weight: weight + (items.get(name)?.weight ?? 0) });
  }
  const evidence = [...items.values()].sort((a, b) => b.weight - a.weight);
  if (answer.lent !== 0) evidence.push({ kind: "path", text: answer.label, weight: answer.lent });
  const prior = evidence.reduce((rest, { weight }) => rest - weight, answer.score);
  if (Math.abs(prior) > LEAST_PRIOR) {
    evidence.push({ kind: "prior", text: answer.label, weight: prior });
  }
  return evidence;
}
