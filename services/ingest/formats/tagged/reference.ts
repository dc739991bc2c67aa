import { MAX_ID_LENGTH } from "../../input/limits.js";
import type { ReadOptions } from "../../input/options.js";
import type { Outcome } from "../../outcome.js";
import { finish } from "../finish.js";
import { splitAtSemicolons, splitKeywords } from "../lists.js";
import { withLacks } from "../named.js";
import { type Dialect, foldTag, splitTagged, type TaggedDraft, type Tags } from "./dialects.js";

type Values = Map<string, string[]>;

/** Reads one reference of tagged text. It has a label only if `labelColumn` names a tag. */
export function readReference(
  text: string,
  dialect: Dialect,
  options: ReadOptions,
): Outcome | undefined {
  const values = parseTags(text, dialect);
  const { opens, closes, tags } = dialect;
  if (closes !== undefined && !values.has(closes)) {
    // Ovid puts a few more tags after the end of each reference.
    const content = `${opens.join(" ")} ${tags.title} ${tags.abstract} ${tags.authors}`;
    if (!content.split(/[ +]/).some((tag) => values.has(tag))) return undefined;
    const reason = `the reference does not end with its ${closes} line; it may be cut short`;
    return { type: "reject", reason };
  }
  const named = (name: string | undefined) =>
    name === undefined ? undefined : values.get(foldTag(name.replace(/^%/, "")))?.filter(Boolean);
  const given = {
    labelColumn: named(options.labelColumn),
    titleColumn: named(options.titleColumn),
    idColumn: named(options.idColumn),
    authorColumn: named(options.authorColumn),
    venueColumn: named(options.venueColumn),
  };
  // What the user named has that one use. Above all, a label must not also be a feature.
  for (const name of [options.labelColumn, options.titleColumn]) {
    if (name !== undefined) values.delete(foldTag(name.replace(/^%/, "")));
  }

  const draft = draftOf(values, tags);
  dialect.tidy?.(draft);
  draft.labels = given.labelColumn?.join(";");
  draft.title = given.titleColumn?.[0] ?? draft.title;
  // Rayyan runs the next line into the DOI's.
  if (draft.id && draft.id.length > MAX_ID_LENGTH) draft.id = draft.id.split(/\s/)[0];
  if (options.idColumn !== undefined) draft.id = given.idColumn?.[0];
  else if (dialect.key && values.get(dialect.key)?.some(Boolean)) {
    draft.key = { doi: values.get("DO")?.[0] };
  }
  const spare = draftOf(values, dialect.mended ?? {});
  draft.mended = {
    title: draft.title ? undefined : spare.title,
    authors: given.authorColumn,
    venue: given.venueColumn?.[0] ?? (draft.venue ? undefined : spare.venue),
    keywords: draft.keywords?.flatMap(splitAtSemicolons),
  };
  return withLacks(finish(draft, options), options, given);
}

function draftOf(values: Values, tags: Tags): TaggedDraft {
  const all = (field: keyof Tags) =>
    tags[field]
      ?.split(" ")
      .map((group) => group.split("+").flatMap((tag) => values.get(tag)?.filter(Boolean) ?? []))
      .find((found) => found.length > 0);
  const keywords = all("keywords");
  const title = all("title")?.[0];
  return {
    id: all("id")?.[0],
    title,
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
