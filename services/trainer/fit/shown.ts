import { type Example, FEATURES_START, type Features } from "../../../shared/features.js";
import {
  ALL_FIELDS,
  absentFields,
  FIELDS,
  type Field,
  fieldBit,
  withoutFields,
} from "../../../shared/model/blend/fields.js";
import { mix32 } from "../../../shared/murmur.js";

/** A sample paper as the fit sees it, which may be with some of its fields hidden. */
export interface Shown {
  example: Example;
  features: Features;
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
  return sample.slice(0, room).flatMap((example) => {
    const whole = { example, features: example.features, weight };
    const seed = seedOf(example.features);
    if (!isTwice && seed & 1) return [whole];
    const features = hideFields(example.features, seed);
    if (!features) return [whole];
    if (!isTwice) return [{ ...whole, features }];
    const half = { ...whole, weight: weight / 2 };
    return [half, { ...half, features }];
  });
}

/** From the content, as papers that a saved model carries have no ids. */
function seedOf(features: Features): number {
  let sum = 0;
  for (let i = FEATURES_START; i < features.length; i++) sum = (sum + features[i]!) | 0;
  return mix32(sum);
}

/** Gives undefined if that would hide nothing, or everything. */
function hideFields(features: Features, seed: number): Features | undefined {
  const present = ~absentFields(features) & ALL_FIELDS;
  const drawn = FIELDS.filter((field, i) => mix32(seed + i + 1) / 2 ** 32 >= KEPT[field]);
  const hidden = drawn.reduce((bits, field) => bits | fieldBit(field), 0) & present;
  return hidden === 0 || hidden === present ? undefined : withoutFields(features, hidden);
}
