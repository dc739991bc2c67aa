// A page asks about the same model again and again, and it may have 100,000 labels.

import { type Model, type Status, statusOf } from "../../shared/model/model.js";
import { compareText, foldLabel } from "../../shared/paper.js";

export function oncePer<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new WeakMap<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key)!;
  };
}

export const heldStatus = oncePer(statusOf);

export const largestLabels = oncePer(({ labels }: Status) =>
  Object.entries(labels).sort(([a, many], [b, more]) => more - many || compareText(a, b)),
);

/** The very name first, then those that begin so, then those that hold it. */
export function findLabels(model: Model, search: string, limit: number) {
  const wanted = foldLabel(search);
  const ranks: [string, number][][] = [[], [], []];
  for (const entry of largestLabels(heldStatus(model))) {
    const name = foldLabel(entry[0]);
    const at = name.indexOf(wanted);
    if (at >= 0) ranks[name === wanted ? 0 : at === 0 ? 1 : 2]!.push(entry);
  }
  const found = ranks.flat();
  const labels = found.slice(0, limit).map(([label, papers]) => ({ label, papers }));
  return { total: found.length, labels };
}
