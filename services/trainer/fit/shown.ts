import { type Example, FEATURES_START, type Features } from "../../../shared/features.js";
import {
  ALL_FIELDS,
  absentFields,
  FIELDS,
  type Field,
} from "../../../shared/model/blend/fields.js";
import { mix32 } from "../../../shared/murmur.js";

/** A sample paper as the fit sees it, which may be with some of its fields hidden. */
export interface Shown {
  example: Example;
  /** A set of fields. */
  hidden: number;
  /** What it counts for in the loss. */
  weight: number;
}

/** How often a paper that is not shown whole keeps each field. */
const KEPT: Record<Field, number> = { title: 0.85, abstract: 0.4, authors: 0.4, venue: 0.5 };

/**
 * Shows half of the papers whole and hides fields of the rest, so that one fit serves any mix of
 * them. Where there is room to, every paper is shown both ways.
 */
export function show(sample: readonly Example[], room: number, weight: number): Shown[] {
  const isTwice = 2 * sample.length <= room;
  const shown: Shown[] = [];
  for (const example of sample.slice(0, room)) {
    const seed = seedOf(example.features);
    const hidden = !isTwice && seed & 1 ? 0 : fieldsToHide(example.features, seed);
    const share = isTwice && hidden !== 0 ? weight / 2 : weight;
    if (share < weight) shown.push({ example, hidden: 0, weight: share });
    shown.push({ example, hidden, weight: share });
  }
  return shown;
}

/** From the content, as papers that a saved model carries have no ids. */
function seedOf(features: Features): number {
  let sum = 0;
  for (let i = FEATURES_START; i < features.length; i++) sum = (sum + features[i]!) | 0;
  return mix32(sum);
}

/** Gives none where that would be all that the paper has. */
function fieldsToHide(features: Features, seed: number): number {
  const present = ~absentFields(features) & ALL_FIELDS;
  let drawn = 0;
  for (let i = 0; i < FIELDS.length; i++) {
    if (mix32(seed + i + 1) / 2 ** 32 >= KEPT[FIELDS[i]!]) drawn |= 1 << i;
  }
  return (drawn & present) === present ? 0 : drawn & present;
}
