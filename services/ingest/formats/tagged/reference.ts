import { MAX_ID_LENGTH } from "../../input/limits.js";
import type { ReadOptions } from "../../input/options.js";
import type { Outcome } from "../../outcome.js";
import { ownKeywords } from "../annotations.js";
import { finish } from "../finish.js";
import { splitAtSemicolons, splitKeywords } from "../lists.js";
import { namedValues, withLacks } from "../named.js";
import { type Dialect, foldTag, splitTagged, type TaggedDraft, type Tags } from "./dialects.js";

type Values = Map<string, string[]>;

/** Reads one reference of tagged text. It has a label only if `labelColumn` names a tag. */
export function readReference(
  text: string,
  dialect: Dialect,
  options: ReadOptions,
): Outcome | undefined {
  const values = parseTags(text, dialect);
  const allKeywords = values.get("KW");
  if (allKeywords) values.set("KW", ownKeywords(allKeywords) ?? []);
  const { opens, closes, tags } = dialect;
  if (closes !== undefined && !values.has(closes)) {
    // Ovid puts a few more tags after the end of each reference.
    const content = `${opens.join(" ")} ${tags.title} ${tags.abstract} ${tags.authors}`;
    if (!content.split(/[ +]/).some((tag) => values.has(tag))) return undefined;
    const reason = `the reference does not end with its ${closes} line; it may be cut short`;
    return { type: "reject", reason };
  }
  const given = namedValues(options, (name) => values.get(tagNamed(name))?.filter(Boolean));
  // What the user named has that one use. Above all, a label must not also be a feature.
  for (const name of [options.labelColumn, options.titleColumn]) {
    if (name !== undefined) values.delete(tagNamed(name));
  }

  const draft = draftOf(values, tags);
  dialect.tidy?.(draft);
  if (allKeywords && values.has("KW") && values.get("KW") !== allKeywords) {
    draft.taggedKeywords = draftOf(new Map(values).set("KW", allKeywords), tags).keywords;
  }
  draft.labels = given.labelColumn?.join(";");
  draft.title = given.titleColumn?.[0] ?? draft.title;
  // Rayyan runs the next line into the DOI's.
  if (draft.id && draft.id.length > MAX_ID_LENGTH) draft.id = draft.id.split(/\s/)[0];
  if (options.idColumn !== undefined) draft.id = given.idColumn?.[0];
  else if (dialect.key && values.get(dialect.key)?.some(Boolean)) {
    draft.key = { doi: values.get("DO")?.[0] };
  }
  const { mended } = dialect;
  draft.mended = {
    title: draft.title ?? valuesOf(values, mended?.title)?.[0],
    authors: given.authorColumn,
    venue: given.venueColumn?.[0] ?? draft.venue ?? valuesOf(values, mended?.venue)?.[0],
    keywords: draft.keywords?.flatMap(splitAtSemicolons),
  };
  return withLacks(finish(draft, options), options, given);
}

/** EndNote's tags may be named with their percent sign. */
const tagNamed = (name: string) => foldTag(name.replace(/^%/, ""));

/** The entries of the dialects' tables, split once. */
const choices = new Map<string, string[][]>();

/** The values of the first of these tags that has any. */
function valuesOf(values: Values, tags: string | undefined): string[] | undefined {
  if (tags === undefined) return undefined;
  if (!choices.has(tags))
    choices.set(
      tags,
      tags.split(" ").map((group) => group.split("+")),
    );
  for (const group of choices.get(tags)!) {
    const found: string[] = [];
    for (const tag of group)
      for (const value of values.get(tag) ?? []) if (value) found.push(value);
    if (found.length > 0) return found;
  }
  return undefined;
}

function draftOf(values: Values, tags: Tags): TaggedDraft {
  const all = (field: keyof Tags) => valuesOf(values, tags[field]);
  const keywords = all("keywords");
  return {
    id: all("id")?.[0],
    title: all("title")?.[0],
    abstract: all("abstract")?.[0],
    authors: all("authors"),
    venue: all("venue")?.[0],
    // A lone line may hold them all. Among several, a comma belongs to its keyword.
    keywords: keywords?.length === 1 ? splitKeywords(keywords[0]!) : keywords,
    year: all("year")?.[0],
    lang: all("lang")?.[0],
  };
}

function parseTags(text: string, dialect: Dialect): Values {
  const values: Values = new Map();
  let current: string[] = [];
  let isList = false;
  for (const line of text.split("\n")) {
    const tagged = splitTagged(line, dialect);
    const rest = line.trim();
    if (tagged) {
      const [tag, value] = tagged;
      current = values.get(tag) ?? [];
      values.set(tag, current);
      current.push(value);
      isList = dialect.lists?.includes(tag) ?? false;
    } else if (rest !== "" && !rest.startsWith("```")) {
      const before = isList ? "" : current.pop();
      current.push(before ? `${before} ${rest}` : rest);
    }
  }
  return values;
}
