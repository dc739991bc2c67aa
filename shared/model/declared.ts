import { compareText, foldLabel } from "../paper.js";

/** A label that exists before any paper has it. */
export interface DeclaredLabel {
  label: string;
  /** What the label is about, which then stands for it in place of its name. */
  description?: string;
}

/**
 * Each label once, ordered by name. A later declaration replaces an earlier one, but a bare name
 * does not take a description away.
 */
export function mergeDeclared(...lists: (readonly DeclaredLabel[])[]): DeclaredLabel[] {
  const byKey = new Map<string, DeclaredLabel>();
  for (const { label, description } of lists.flat()) {
    const key = foldLabel(label);
    const kept = description || byKey.get(key)?.description;
    byKey.set(key, { label: label.trim(), ...(kept && { description: kept }) });
  }
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, label]) => label);
}
