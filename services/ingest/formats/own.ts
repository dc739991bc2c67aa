import { FIELD_NAMES, type Field, foldName } from "./columns.js";
import type { Draft, JsonObject } from "./draft.js";

interface Meaning {
  field: Field;
  /** Lower is better. Our own name for the field is 0. */
  rank: number;
}

const MEANINGS = new Map<string, Meaning>(
  FIELD_NAMES.flatMap(([field, names]) =>
    names.map((name, rank) => [name, { field, rank }] as const),
  ),
);
// On Kafka a record without an id goes by its key, so nothing that merely may be an id counts.
for (const name of ["key", "doi", "pmid", "eid"]) MEANINGS.delete(name);

const CACHE_SIZE = 1000;
const meaningsOfKeys = new Map<string, Meaning | null>();

function meaningOf(key: string): Meaning | null {
  let meaning = meaningsOfKeys.get(key);
  if (meaning === undefined) {
    if (key.length > 100) return null;
    meaning = MEANINGS.get(foldName(key)) ?? null;
    if (meaningsOfKeys.size < CACHE_SIZE) meaningsOfKeys.set(key, meaning);
  }
  return meaning;
}

/** Our own shape. Where one of its keys is absent, a table's usual names for it serve too. */
export function ownDraft(record: JsonObject): Draft {
  const { id, title, abstract, authors, venue, keywords, year, lang, labels, deleted } = record;
  const draft: Draft = {
    id,
    title,
    abstract,
    authors,
    venue,
    keywords,
    year,
    lang,
    labels,
    deleted,
  };
  let ranks: Partial<Record<Field, number>> | undefined;
  for (const key in record) {
    const meaning = meaningOf(key);
    if (!meaning || key === meaning.field || record[meaning.field] != null) continue;
    const { field, rank } = meaning;
    const value = record[key];
    ranks ??= {};
    if (fits(field, value) && rank < (ranks[field] ?? Number.POSITIVE_INFINITY)) {
      draft[field] = value;
      ranks[field] = rank;
    }
  }
  return draft;
}

/** A key that is not ours may mean something else, so a value of another type is passed over. */
function fits(field: Field, value: unknown): boolean {
  if (typeof value === "string") return value !== "";
  if (field === "labels" || field === "deleted") return value != null;
  if (Array.isArray(value)) return field === "authors" || field === "keywords";
  return typeof value === "number" && (field === "id" || field === "year");
}
