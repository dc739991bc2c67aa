import type { Taxonomy } from "../../../shared/taxonomy.js";
import type { ReadOptions } from "../input/options.js";

export type JsonObject = Record<string, unknown>;

/** A record under our field names, with values as loose as the source had them. */
export interface Fields {
  id?: unknown;
  title?: unknown;
  abstract?: unknown;
  authors?: unknown;
  venue?: unknown;
  keywords?: unknown;
  year?: unknown;
  lang?: unknown;
  labels?: unknown;
  deleted?: unknown;
}

export interface Draft extends Fields {
  /**
   * Better values, which take the others' place once the id is settled. Stored states hold ids
   * that were made of the plain fields, so whatever a reader learns to read later must go here.
   * Its presence also marks an export, whose authors' names are respelled.
   */
  mended?: Fields;
  /** The keywords with those of `annotate`, if the reader has taken some out. */
  taggedKeywords?: unknown;
  /** How many further labels the source has, which were left out of `labels`. */
  crossLists?: number;
  /** Set if the id is a key that is unique only within one tool's library. */
  key?: { doi: string | undefined };
}

/** One outside shape of JSON record. An adapter only renames and rearranges; `finish` checks. */
export interface Adapter {
  /** The taxonomy of its labels, unless the user names another. */
  taxonomy: Taxonomy;
  recognises(record: JsonObject): boolean;
  draft(record: JsonObject, taxonomy: Taxonomy, options: ReadOptions): Draft;
}

/** A field whose value cannot be used. It becomes the record's reject. */
export class FieldFault extends Error {
  readonly field: string;

  constructor(field: string, fault: string) {
    super(`"${field}" ${fault}`);
    this.field = field;
  }
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The value at a path of keys, or undefined if the path breaks off. */
export function valueAt(root: unknown, ...path: (string | number)[]): unknown {
  let value = root;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonObject)[key];
  }
  return value;
}

export function kindOf(value: unknown): string {
  if (value === null || typeof value === "boolean" || value === undefined) return String(value);
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return "text";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
