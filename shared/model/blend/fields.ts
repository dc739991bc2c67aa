import { type Features, KINDS, type Kind } from "../../features.js";

/** The parts of a record that a paper may lack. A set of them is a bit for each, in this order. */
export const FIELDS = ["title", "abstract", "authors", "venue"] as const;
export type Field = (typeof FIELDS)[number];

export const ALL_FIELDS = (1 << FIELDS.length) - 1;

const FIELD_OF_KIND: Record<Kind, Field | undefined> = {
  keyword: "title",
  author: "authors",
  pair: "authors",
  venue: "venue",
  abstract: "abstract",
  bigram: "title",
  stem: "title",
  "venue-word": "venue",
  dimension: undefined,
};

export function fieldBit(field: Field | undefined): number {
  return field ? 1 << FIELDS.indexOf(field) : 0;
}

/** By kind, the field that gives it. */
export const FIELD_BITS = KINDS.map((kind) => fieldBit(FIELD_OF_KIND[kind]));

/** The fields that gave the paper no feature. */
export function absentFields(features: Features): number {
  let absent = ALL_FIELDS;
  for (let kind = 0; kind < KINDS.length; kind++) {
    if (features[kind + 1]! > features[kind]!) absent &= ~FIELD_BITS[kind]!;
  }
  return absent;
}
