import { FieldFault, isObject, type JsonObject, kindOf } from "./draft.js";

/** Trimmed text, or undefined for a missing value. */
export function textOf(value: unknown, field: string): string | undefined {
  if (typeof value === "string") return value.trim() || undefined;
  if (value === undefined || value === null) return undefined;
  throw new FieldFault(field, `must be text, not ${kindOf(value)}`);
}

const NAME_KEYS = ["name", "display_name", "raw", "literal", "name_d", "label", "keyword"];

/** A name given as text, as an object with a name, or as a person's name in parts. */
export function nameOf(value: unknown, field: string): string | undefined {
  if (!isObject(value)) return textOf(value, field);
  for (const key of NAME_KEYS) {
    const name = textOf(value[key], field);
    if (name) return name;
  }
  return joinName(value, field);
}

function joinName(person: JsonObject, field: string): string | undefined {
  const given = person.given ?? person.first ?? person.firstName ?? person.first_name;
  const family = person.family ?? person.last ?? person.lastName ?? person.last_name;
  const parts = [given, person.middle, person["non-dropping-particle"], family].flat();
  return parts.flatMap((part) => textOf(part, field) ?? []).join(" ") || undefined;
}

/** A list of names, or one string that `split` makes a list of. Empty lists are undefined. */
export function listOf(
  value: unknown,
  field: string,
  split: (text: string) => string[],
  item: typeof nameOf = nameOf,
): string[] | undefined {
  if (value === undefined || value === null) return undefined;
  const entries: unknown = typeof value === "string" ? split(value) : value;
  if (!Array.isArray(entries)) {
    throw new FieldFault(field, `must be a list or text, not ${kindOf(value)}`);
  }
  const names: string[] = [];
  for (const entry of entries) {
    const name = item(entry, field);
    if (name) names.push(name);
  }
  return names.length > 0 ? names : undefined;
}

/** A year, also out of a date. Text without one, such as "in press", is no year. */
export function yearOf(value: unknown): number | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === "number")
    return Number.isInteger(value) && value > 0 && value < 10_000 ? value : undefined;
  if (typeof value !== "string")
    throw new FieldFault("year", `must be a number, not ${kindOf(value)}`);
  const digits = /(?<!\d)[12]\d{3}(?!\d)/.exec(
    value.replace(/^\s*([12])[,.' \u00a0\u202f](?=\d{3}\b)/, "$1"),
  );
  return digits ? Number(digits[0]) : undefined;
}

const YES = /^(?:true|yes|y|1|x|wahr|vrai)$/i;
const NO = /^(?:false|no|n|0|falsch|faux|)$/i;

export function flagOf(value: unknown, field: string): boolean {
  if (value === undefined || value === null) return false;
  const text = typeof value === "object" ? kindOf(value) : String(value).trim();
  if (YES.test(text)) return true;
  if (NO.test(text)) return false;
  throw new FieldFault(field, "must be true or false");
}

/** Names by falling weight, without those of weight 0. Entries that have none keep their order. */
export function byWeight(entries: unknown, weightKey: string): unknown {
  if (!Array.isArray(entries)) return entries;
  const weightOf = (entry: unknown) => Number((isObject(entry) ? entry[weightKey] : 1) ?? 1);
  return entries.filter((entry) => weightOf(entry) > 0).sort((a, b) => weightOf(b) - weightOf(a));
}

/** The text of an inverted index, which maps each word to its positions. */
export function uninvert(index: unknown): string | undefined {
  if (!isObject(index)) return undefined;
  const placed: [position: number, word: string][] = [];
  for (const word of Object.keys(index)) {
    const positions = index[word];
    if (!Array.isArray(positions)) continue;
    for (const position of positions)
      if (typeof position === "number") placed.push([position, word]);
  }
  // Sorted and not indexed, so that a position of a billion costs nothing.
  return placed
    .sort((a, b) => a[0] - b[0])
    .map(([, word]) => word)
    .join(" ");
}
